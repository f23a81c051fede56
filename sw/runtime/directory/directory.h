/* The software half of LimitLESS: the sharers that a line's hardware entry has no room for. */

#ifndef _DIRECTORY_H
#define _DIRECTORY_H

#include <alewife/directory.h>
#include <stdbool.h>

#include "runtime.h"

/* A line that has overflowed, but has no record, may be shared by any node. */
struct record {
  struct record *next;
  uint32_t line;
  aw_directory_handler_t handler;
  uint32_t sharers[];
};

/* A request that the home has passed to software. */
struct trapped {
  uint32_t line;
  uint32_t kind;
  uint32_t node;
};

/* All of these need the directory interrupt held back. */

struct record *__aw_find_record(uint32_t line);
/* Returns a record with no sharers, or null if the directory's memory is used up. */
struct record *__aw_add_record(uint32_t line);

/* Serves this trap and any that follow. True if it stopped at one for the program's own handler. */
bool __aw_serve_directory(uint32_t trap);

/* Carries out a trapped read or write, and takes the line out of Write-In-Progress. */
void __aw_resume_request(const struct trapped *);

/* The request whose line has a handler of the program's. */
extern struct trapped __aw_watched_request;

/* Reads a line's entry, and locks it until wudir. */
static inline uint32_t rldir(uint32_t line) {
  uint32_t entry;
  __asm__ volatile("lda [%1] %2, %0" : "=r"(entry) : "r"(line), "i"(AW_ASI_DIRECTORY) : "memory");
  return entry;
}

static inline void wudir(uint32_t line, uint32_t command) {
  __asm__ volatile("sta %0, [%1] %2" : : "r"(command), "r"(line), "i"(AW_ASI_DIRECTORY) : "memory");
}

#define ACTION(name) (AW_DIRECTORY_ACTION_##name << AW_WUDIR_ACTION_SHIFT)
#define SET_MODE(mode) (1 << AW_WUDIR_SET_MODE_SHIFT | (mode) << AW_WUDIR_MODE_SHIFT)

static inline uint32_t sharer_words(uint32_t nodes) { return (nodes + 31) / 32; }

#endif
