/*
 * Floods whose handlers reply, mixed with blocks, LimitLESS traps, context switches and a timer that
 * sends too. Each stream is numbered, so a message that is lost, repeated or overtaken is noticed.
 */

#include <alewife.h>
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef ROUNDS
#define ROUNDS 60
#endif
#ifndef THREADS
#define THREADS 2
#endif
#ifndef TIMER_CYCLES
#define TIMER_CYCLES 1500
#endif
#ifndef MOST_TICKS
#define MOST_TICKS 20
#endif
#define BLOCK_WORDS 70
#define STREAMS (THREADS + 1)
#define TIMER_STREAM THREADS

static struct peer {
  uint32_t sent[STREAMS], handled[STREAMS], answered[STREAMS];
} *peers;
static uint32_t source[BLOCK_WORDS], landing[BLOCK_WORDS + 1];
static volatile uint32_t answers, ticks, in_handler, stopping;
static uint32_t handled_slowly;

/* Every node reads it and handlers write it, so its directory entry keeps overflowing. */
AW_SHARED static volatile uint32_t popular;

static uint32_t mix(uint32_t x) { return (x ^ x >> 7) * 0x9e3779b1u; }
static int words_in(uint32_t number) { return 2 + number % 7 + (number % 5 == 1 ? 0 : number % 5); }
static int has_block(uint32_t number) { return number % 5 == 1; }
static uint32_t block_length(uint32_t number) { return 1 + mix(number) % (BLOCK_WORDS - 3); }

static void check_words(int from, const uint32_t *words, int count) {
  assert(count == words_in(words[1]));
  for (int i = 2; i < count; i++) assert(words[i] == words[1] * i + from);
}

static void answer(int from, const uint32_t *words, int count) {
  assert(!in_handler++);
  check_words(aw_node(), words, count);
  assert(peers[from].answered[words[0]]++ == words[1]);
  answers++;
  in_handler--;
}

static void request(int from, const uint32_t *words, int count) {
  uint32_t number = words[1];
  assert(!in_handler++);
  check_words(from, words, count);
  assert(peers[from].handled[words[0]]++ == number);
  if (has_block(number)) {
    uint32_t length = block_length(number);
    for (uint32_t i = 0; i < length; i++) {
      assert(landing[i] == (from << 16) + i + number % 4);
      landing[i] = 0;
    }
    assert(landing[length] == 0);
  }
  if (number % 11 == 3) {
    __atomic_fetch_add(&popular, 1, __ATOMIC_RELAXED);
    handled_slowly++;
  }
  aw_send(from, answer, words, count);
  in_handler--;
}

static void send_request(int node, uint32_t stream) {
  uint32_t number = peers[node].sent[stream]++, words[AW_MESSAGE_WORDS] = {stream, number};
  int count = words_in(number);
  for (int i = 2; i < count; i++) words[i] = number * i + aw_node();
  if (has_block(number)) {
    aw_start_block(node, landing, source + number % 4, 4 * block_length(number), request, words,
                   count);
  } else {
    aw_send(node, request, words, count);
  }
}

/* Four in a row go to each target, so that each stream has several kinds of message. */
static int target(uint32_t round) {
#ifdef ALL_TO_ONE
  return (void)round, 0;
#else
  return (aw_node() + round / 4) % aw_nodes();
#endif
}

static void tick(void) {
  if (stopping) return;
  send_request(target(ticks), TIMER_STREAM);
  if (++ticks < MOST_TICKS) aw_set_timer(TIMER_CYCLES + mix(ticks) % 64, tick);
}

static void flood(void *stream) {
  for (uint32_t round = 0; round < ROUNDS; round++) {
    send_request(target(round), (uintptr_t)stream);
    if (round % 4 == 0) (void)popular;
    /* No thread runs in the middle of a handler. */
    assert(!in_handler);
  }
}

static uint32_t add(uint32_t a, uint32_t b) { return a + b; }

int main(void) {
  peers = calloc(aw_nodes(), sizeof *peers);
  for (int i = 0; i < BLOCK_WORDS; i++) source[i] = (aw_node() << 16) + i;
  aw_message_barrier();

  aw_set_timer(TIMER_CYCLES, tick);
  aw_thread_t threads[THREADS];
  for (uintptr_t i = 1; i < THREADS; i++) threads[i] = aw_spawn(aw_node(), flood, (void *)i);
  flood(0);
  for (int i = 1; i < THREADS; i++) aw_join(threads[i]);
  stopping = 1;
  uint32_t sent = THREADS * ROUNDS + ticks;
  aw_await(&answers, sent);
  aw_message_barrier();

  uint32_t handled = 0;
  for (int node = 0; node < aw_nodes(); node++) {
    for (int stream = 0; stream < STREAMS; stream++) {
      assert(peers[node].answered[stream] == peers[node].sent[stream]);
      handled += peers[node].handled[stream];
    }
  }
  assert(answers == sent);
  handled = aw_reduce(handled, add);
  assert(handled == aw_reduce(sent, add));
  assert(aw_reduce(handled_slowly, add) == popular);
  if (aw_node() == 0) printf("%u requests\n", (unsigned)handled);
}
