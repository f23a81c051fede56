/* Running out of things, and misusing them. -DENDING says what node 0 does. */

#include <alewife.h>
#include <alloca.h>
#include <stdio.h>
#include <stdlib.h>

AW_SHARED static volatile uint32_t word;
static volatile int zero;

void nothing(void *unused) {}
void wait_for_word(void *unused) { aw_peek(&word); }
void fill_word(void *unused) { aw_put(&word, 1); }

#define RECURSE(name, bytes)                          \
  void name(void *depth) {                            \
    volatile char frame[bytes];                       \
    for (int i = 0; i < bytes; i += 64) frame[i] = 1; \
    if (!zero) name((char *)depth + 1);               \
    zero = frame[0];                                  \
  }

RECURSE(small_frames, 16)
RECURSE(large_frames, 1500)

/* None of these spills a window, and the huge ones would wipe out the program. */

static inline void wipe(volatile char *block, int bytes) {
  while (bytes-- > 0) block[bytes] = 0;
}

void one_large_frame(void *unused) { wipe((char[9000]){0}, 9000); }

void one_huge_frame(void *unused) {
  char frame[47000];
  wipe(frame, sizeof frame);
}

void huge_alloca(void *unused) { wipe(alloca(47000 + zero), 47000); }

void in_thread(void (*function)(void *)) { aw_join(aw_spawn(aw_nodes() - 1, function, NULL)); }

void spawn_many(int count, void (*function)(void *)) {
  while (count-- > 0) aw_spawn(0, function, NULL);
}

/* The consumers take every context before the producer can have one. */
void late_producer(void) {
  spawn_many(8, wait_for_word);
  spawn_many(1, fill_word);
  aw_peek(&word);
}

void spawn_producer(void) { spawn_many(1, fill_word); }

/* The handler interrupts an idle scheduler. */
void spawn_from_handler(void) {
  aw_set_timer(50000, spawn_producer);
  aw_peek(&word);
}

void format_double(void *unused) {
  char text[32];
  snprintf(text, sizeof text, "%f", 1e300 / (zero + 3));
}

static char *volatile main_frame;

void leak(void *unused) {
  for (;;) {
    char *block = malloc(4000);
    if (!block || (main_frame && block + 4000 > main_frame)) exit(1);
  }
}

/* The heap must stop short of main's stack, wherever main is. */
void leak_beneath_main(void) {
  volatile int frame[1500];
  main_frame = (char *)frame;
  aw_join(aw_spawn(0, leak, NULL));
}

int main(void) {
  if (aw_node() != 0) return 0;
  aw_set_empty(&word);
  ENDING;
  puts("survived");
}
