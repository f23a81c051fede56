/*
 * A small multiuser kernel for Fugu. It runs with traps disabled, so it uses no register windows,
 * never touches shared memory, and polls for everything whenever it has to wait.
 */

#ifndef _KERNEL_H
#define _KERNEL_H

#include <stdbool.h>
#include <stdint.h>

#include "directory/directory.h"
#include "kernel-layout.h"
#include "layout.h"

#define MAX_WINDOWS 32
#define LINE_CHARACTERS 200

#define LOAD(asi, address)                                                                  \
  ({                                                                                        \
    uint32_t value_;                                                                        \
    __asm__ volatile("lda [%1] %2, %0" : "=r"(value_) : "r"(address), "i"(asi) : "memory"); \
    value_;                                                                                 \
  })

#define STORE(asi, address, value) \
  __asm__ volatile("sta %0, [%1] %2" : : "r"(value), "r"(address), "i"(asi) : "memory")

/* The windows are here only while the process is not running. */
struct context {
  _Alignas(8) uint32_t psr;
  uint32_t wim, pc, next_pc, y, conditions;
  uint32_t globals[8], outs[8];
  /* The trap window's outs, which may be the oldest window's ins. */
  uint32_t neighbour[8];
  uint32_t windows[MAX_WINDOWS][WINDOW_BYTES / 4];
};

_Static_assert(offsetof(struct context, windows) == CONTEXT_WINDOWS, "kernel-layout.h must agree");

/* What the loader has put in memory: the program's first private and shared pages. */
struct image {
  const char *name;
  uint32_t private_start, private_end, shared_start, shared_end;
};

extern const struct image images[];
extern const uint32_t image_count;

/* One node's part of a program. All the parts have one context ID, and are scheduled together. */
struct process {
  struct context context;
  const struct image *image;
  uint32_t id;
  /* `main` has returned on this node; the whole program is over. */
  bool returned, ended;
  /* Its value of SLIM; and the PC of the instruction that has passed it, or 0. */
  uint32_t stack_limit, overflow_pc;
  uint32_t *page_table;
  /* The frames that this node has given it. */
  uint32_t private_frames, shared_frames;
  /* A question about a shared page has gone to its home, or the answer to a discard has come. */
  bool asking, discarded;

  uint32_t described, descriptor[AW_WINDOW_WORDS], atomicity;
  /* Messages that it could not take as they arrived: each a length, then that many words. */
  uint32_t *buffer, buffer_start, buffer_end;

  uint32_t line_length;
  char line[LINE_CHARACTERS];
};

/* start.c */
extern uint32_t this_node, node_count;
struct process *process_with(uint32_t id);
void skip_instruction(struct process *);
/* For the process that is to run. */
void limit_stack(struct process *, uint32_t limit);
/* Serves the oldest trapped request, if there is one. */
void serve_directory(void);
/* Serves the directory, the secondary network, diverted messages and the timer. */
void poll(void);

/* console.c */
void put(struct process *, char);
void finish_line(struct process *);
/* Prints a line that starts with the kernel's name. It knows only %s, %u and %x. */
void report(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* ring.c */
enum packet_kind {
  SWITCH,
  END,
  RETURNED,
  FAILED,
  FIND_PAGE,
  MAP_PAGE,
  DISCARD,
  UNMAP,
  UNMAPPED,
  DISCARDED
};

struct packet {
  uint32_t destination, source, kind, id, first, second;
};

void start_ring(void);
/* Returns once the destination's station has taken it. Those between two nodes stay in order. */
void tell(uint32_t node, enum packet_kind, const struct process *, uint32_t first, uint32_t second);
bool packet_waits(void);
/* Serves one packet at most, so that a stream of them cannot keep node 0 from its timer. */
void serve_ring(void);

/* memory.c */
void start_memory(void);
void *allocate(uint32_t bytes);
void make_address_space(struct process *);
/* Makes the page ready, or asks its home. Returns false if there can be no such page. */
bool touch(struct process *, uint32_t address);
/* The kernel's address for a private one of the process, or null. */
uint32_t *private_word(struct process *, uint32_t address);
/* Returns true when no node maps the old page any more. Until then, call it again. */
bool discard(struct process *, uint32_t address);
void use_address_space(const struct process *);
void serve_page_packet(struct process *, const struct packet *);

/* messages.c */
void start_messages(void);
void make_message_buffer(struct process *);
/* Moves the message at the head into its owner's buffer. */
void divert(void);
void divert_if_hidden(void);
void leave_network(struct process *);
/* Returns false if the descriptor has no room yet for what the process had described. */
bool join_network(struct process *);
void emulate_dispose(struct process *);

/* schedule.c */
extern struct process *running;
void start_scheduler(void);
void serve_schedule_packet(struct process *, const struct packet *);
void end_slice(void);
void main_returned(struct process *, uint32_t status);
void end_process(struct process *, uint32_t status);
/* Ends it, and says why. */
void kill(struct process *, const char *reason, uint32_t value);
/* Waits until some process can run. */
struct context *choose_context(void);

#endif
