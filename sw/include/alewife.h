/* The parallel machine as a C program sees it. main starts on every node. */

#ifndef _ALEWIFE_H
#define _ALEWIFE_H

#include <alewife/machine.h>
#include <alewife/messages.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Gives a static or global variable one copy for the whole machine, homed on node 0.
 *
 * GCC refuses const and writable variables in one named section, except in .persistent, which it
 * always takes as writable. Before it knew that name, each variable needs a section of its own.
 * So it does with -DAW_SPREAD, which deals the variables out to all the homes.
 */
#if __GNUC__ >= 11 && !defined(AW_SPREAD)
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

/* Full/empty bits. Every word of shared memory starts full, and an ordinary store fills it. */

void aw_set_empty(volatile uint32_t *);
int aw_is_full(const volatile uint32_t *);

/* Waits until the word is full. */
uint32_t aw_peek(volatile uint32_t *);

/* Waits until the word is full, and leaves it empty. */
uint32_t aw_take(volatile uint32_t *);

/* Waits until the word is empty, and leaves it full. */
void aw_put(volatile uint32_t *, uint32_t);

/* Stores without waiting, and leaves the word empty. */
void aw_store_empty(volatile uint32_t *, uint32_t);

/*
 * Any of Sparcle's eight loads and eight stores, as one instruction. The flavour is a constant: 0,
 * or a sum of AW_SYNCHRONISING_MODIFY, _HOLD and _TRAP. One that traps waits, and is tried again.
 */
#define aw_load(word, flavour)                                              \
  (__extension__({                                                          \
    uint32_t __value;                                                       \
    __asm__ __volatile__(".global __aw_flavours; lda [%1] %2, %0"           \
                         : "=r"(__value)                                    \
                         : "r"(word), "n"(AW_ASI_SYNCHRONISING | (flavour)) \
                         : "memory");                                       \
    __value;                                                                \
  }))

#define aw_store(word, value, flavour)                                                            \
  __asm__ __volatile__(".global __aw_flavours; sta %0, [%1] %2"                                   \
                       :                                                                          \
                       : "r"((uint32_t)(value)), "r"(word), "n"(AW_ASI_SYNCHRONISING | (flavour)) \
                       : "memory")

/* Straight after aw_load or aw_store: whether the word was full before it. */
int aw_was_full(void);

/* Start to fetch a shared line, for reading or for writing, and return at once. */
void aw_prefetch(const volatile void *);
void aw_prefetch_for_write(const volatile void *);

/* A J-structure's slots start empty. Reads wait for the one write that each may have. */

volatile uint32_t *aw_j_alloc(size_t __slots);
uint32_t aw_j_read(const volatile uint32_t *);
void aw_j_write(volatile uint32_t *, uint32_t);
void aw_j_reset(volatile uint32_t *);

/* An L-structure's slots start full, of zeros. A read locks its slot until the next write. */

volatile uint32_t *aw_l_alloc(size_t __slots);
uint32_t aw_l_read(volatile uint32_t *);
uint32_t aw_l_peek(const volatile uint32_t *);
void aw_l_write(volatile uint32_t *, uint32_t);

/* Threads. Any thread on any node may join one, any number of times, or never. */

__extension__ typedef uint64_t aw_thread_t;

aw_thread_t aw_spawn(int __node, void (*__function)(void *), void *__argument);
void aw_join(aw_thread_t);

/* Lets the node's other threads run. */
void aw_yield(void);

/* Futures. An odd word is a placeholder for a result, and an even word stands for itself. */

typedef uint32_t aw_future_t;

/* The function runs once: on an idle node, or else in the first thread to need its result. */
aw_future_t aw_future(uint32_t (*__function)(void *), void *__argument);
uint32_t aw_touch(aw_future_t);

/* Touches the future and gives its placeholder back, after which no copy of it may be used. */
uint32_t aw_future_free(aw_future_t);

/* NTADD and NTSUB: one instruction, which traps to touch an operand that is a placeholder. */
uint32_t aw_strict_add(aw_future_t, aw_future_t);
uint32_t aw_strict_sub(aw_future_t, aw_future_t);

/* What a thread does while it waits for a word, a lock, a barrier, a thread or a future. */
typedef enum { AW_TWO_PHASE, AW_SPIN, AW_SWITCH_SPIN, AW_SWITCH_BLOCK, AW_BLOCK } aw_waiting_t;

/* What a miss to another node's memory does. */
typedef enum { AW_SWITCH_IN_HARDWARE, AW_SWITCH_BY_TRAP, AW_STALL } aw_remote_miss_t;

/* How aw_spawn reaches another node. */
typedef enum { AW_SPAWN_BY_MESSAGE, AW_SPAWN_THROUGH_MEMORY } aw_remote_spawn_t;

#define AW_NO_TIME_SLICE 0xffffffffu

/* A program may define aw_options, with designated initialisers. Zero is each member's default. */
typedef struct {
  aw_waiting_t waiting;
  aw_remote_miss_t remote_miss;
  /* The most threads that a node holds besides main, and the size of each one's stack. */
  uint32_t threads;
  uint32_t stack_bytes;
  /* Cycles after which a thread that has not waited must let the others run. */
  uint32_t time_slice;
  /* How often a two-phase waiter looks before it blocks. */
  uint32_t polls;
  /* Makes malloc return null when the heap is full, instead of stopping the run. */
  int malloc_may_fail;
  aw_remote_spawn_t remote_spawn;
  /* Cycles for which a handler may run, or the output be stuck, before arrivals are buffered. */
  uint32_t atomicity_cycles;
  uint32_t congestion_cycles;
  /* The most of the heap that buffered messages may take. */
  uint32_t message_bytes;
} aw_options_t;

extern const aw_options_t aw_options;

#endif
