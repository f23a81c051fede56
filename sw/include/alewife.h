/* The parallel machine as a C program sees it. main starts on every node. */

#ifndef _ALEWIFE_H
#define _ALEWIFE_H

#include <alewife/machine.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Gives a static or global variable one copy for the whole machine, homed on node 0.
 *
 * GCC refuses const and writable variables in one named section, except in .persistent, which it
 * always takes as writable. Before it knew that name, each variable needs a section of its own.
 */
#if __GNUC__ >= 11
#define AW_SHARED __attribute__((__section__(".persistent")))
#else
#define __AW_SECTION(n) __attribute__((__section__(".persistent." #n)))
#define __AW_NUMBERED_SECTION(n) __AW_SECTION(n)
#define AW_SHARED __AW_NUMBERED_SECTION(__COUNTER__)
#endif

/* This node's number, from 0 to aw_nodes() - 1. */
int aw_node(void);
int aw_nodes(void);

/* Cycles since reset. The count wraps, so subtract two readings. */
uint32_t aw_cycles(void);

/* Reads one of this node's event counters: AW_COUNTER_INSTRUCTIONS, for example. */
uint32_t aw_counter(unsigned __counter);

/* Zeroed, line-aligned shared memory homed on the caller. Stops the run if there is none left. */
void *aw_shared_alloc(size_t __bytes) __attribute__((__alloc_size__(1)));

/* Returns when every node has called it. */
void aw_barrier(void);

/* Zero is unlocked. A lock must be in shared memory to exclude other nodes. */
typedef volatile uint32_t aw_lock_t;

void aw_lock(aw_lock_t *);
void aw_unlock(aw_lock_t *);

/* Takes the lock if it is free, and returns whether it did. */
int aw_try_lock(aw_lock_t *);

/*
 * Calls the handler once, as an interrupt, after this many cycles. The handler may start the timer
 * again. Zero cycles stops the timer.
 */
void aw_set_timer(uint32_t __cycles, void (*__handler)(void));

#endif
