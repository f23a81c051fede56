/*
 * Radix sort. For each digit, the nodes count their own keys, add the counts up by recursive
 * doubling, and write each key straight to its place in some other node's memory.
 *
 * Change the problem with, for example, --cflags="-DKEYS=8192 -DKEY_BITS=24 -DDIGIT_BITS=6".
 */

#include "kernel.h"

#ifndef KEYS
#define KEYS 512
#endif
#ifndef KEY_BITS
#define KEY_BITS 12
#endif
#ifndef DIGIT_BITS
#define DIGIT_BITS 4
#endif

#define RADIX (1u << DIGIT_BITS)

typedef struct {
  uint32_t of[RADIX];
} counts;

/* Each has two copies: one is read while the other is written. */
static struct spread keys[2], sums[2];

/* Gives this node's first place for each digit: after smaller digits, and after earlier nodes. */
static counts first_places(const counts *own) {
  const uint32_t node = aw_node(), nodes = aw_nodes();
  counts so_far = *own;
  int copy = 0;
  for (uint32_t distance = 1;; distance *= 2, copy = !copy) {
    *ITEM(counts, &sums[copy], node) = so_far;
    aw_barrier();
    if (distance >= nodes) break;
    if (node < distance) continue;
    const counts *earlier = ITEM(counts, &sums[copy], node - distance);
    for (uint32_t digit = 0; digit < RADIX; digit++) so_far.of[digit] += earlier->of[digit];
  }

  const counts *totals = ITEM(counts, &sums[copy], nodes - 1);
  for (uint32_t digit = 0, smaller = 0; digit < RADIX; smaller += totals->of[digit++]) {
    so_far.of[digit] += smaller - own->of[digit];
  }
  return so_far;
}

static void sort_by_digit(const struct spread *from, const struct spread *to, int shift) {
  counts own = {{0}};
  for (uint32_t i = from->first; i < from->end; i++) {
    own.of[(*ITEM(uint32_t, from, i) >> shift) % RADIX]++;
  }
  counts next = first_places(&own);
  for (uint32_t i = from->first; i < from->end; i++) {
    uint32_t key = *ITEM(uint32_t, from, i), place = next.of[(key >> shift) % RADIX]++;
    *ITEM(uint32_t, to, place) = key;
  }
  aw_barrier();
}

/* Whether the two arrays hold the same keys, as far as sums of their hashes can tell. */
static int same_keys(uint32_t own_difference) {
  AW_SHARED static uint32_t difference;
  __atomic_fetch_add(&difference, own_difference, __ATOMIC_SEQ_CST);
  aw_barrier();
  return aw_node() != 0 || difference == 0;
}

int main(void) {
  for (int copy = 0; copy < 2; copy++) {
    spread(&keys[copy], KEYS, sizeof(uint32_t));
    spread(&sums[copy], aw_nodes(), sizeof(counts));
  }
  const uint32_t first = keys[0].first, end = keys[0].end;
  uint32_t difference = 0, wrong = 0, sum = 0;
  for (uint32_t i = first; i < end; i++) {
    difference += scramble(*ITEM(uint32_t, &keys[0], i) = scramble(i) >> (32 - KEY_BITS));
  }

  int copy = 0;
  struct stopwatch start = start_together();
  for (int shift = 0; shift < KEY_BITS; shift += DIGIT_BITS, copy = !copy) {
    sort_by_digit(&keys[copy], &keys[!copy], shift);
  }
  struct stopwatch time = since(start);

  for (uint32_t i = first; i < end; i++) {
    uint32_t key = *ITEM(uint32_t, &keys[copy], i);
    wrong += i > 0 && key < *ITEM(uint32_t, &keys[copy], i - 1);
    difference -= scramble(key);
    sum += key * (2 * i + 1);
  }
  return conclude("Radix sort", time, wrong + !same_keys(difference), sum);
}
