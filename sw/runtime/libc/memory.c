/* Blocks of memory. They move a word at a time where alignment allows. */

#include <stdbool.h>
#include <string.h>

#include "runtime.h"

#define WORD sizeof(uint32_t)

static bool aligned(const void *pointer) { return (uintptr_t)pointer % WORD == 0; }

static bool aligned_alike(const void *a, const void *b) {
  return ((uintptr_t)a ^ (uintptr_t)b) % WORD == 0;
}

static inline void copy_forwards(char *to, const char *from, size_t length) {
  if (aligned_alike(to, from)) {
    for (; length > 0 && !aligned(to); length--) *to++ = *from++;
    for (; length >= 4 * WORD; length -= 4 * WORD, to += 4 * WORD, from += 4 * WORD) {
      const uint32_t *source = (const uint32_t *)from;
      uint32_t *target = (uint32_t *)to;
      uint32_t a = source[0], b = source[1], c = source[2], d = source[3];
      target[0] = a, target[1] = b, target[2] = c, target[3] = d;
    }
    for (; length >= WORD; length -= WORD, to += WORD, from += WORD) {
      *(uint32_t *)to = *(const uint32_t *)from;
    }
  }
  for (size_t i = 0; i < length; i++) to[i] = from[i];
}

static inline void copy_backwards(char *to, const char *from, size_t length) {
  if (aligned_alike(to, from)) {
    for (; length > 0 && !aligned(to + length); length--) to[length - 1] = from[length - 1];
    for (; length >= WORD; length -= WORD) {
      *(uint32_t *)(to + length - WORD) = *(const uint32_t *)(from + length - WORD);
    }
  }
  for (; length > 0; length--) to[length - 1] = from[length - 1];
}

WEAK void *memcpy(void *to, const void *from, size_t length) {
  copy_forwards(to, from, length);
  return to;
}

WEAK void *mempcpy(void *to, const void *from, size_t length) {
  return (char *)memcpy(to, from, length) + length;
}

WEAK void *memmove(void *to, const void *from, size_t length) {
  if ((uintptr_t)to - (uintptr_t)from >= length) copy_forwards(to, from, length);
  else copy_backwards(to, from, length);
  return to;
}

WEAK void *memset(void *block, int value, size_t length) {
  char *to = block;
  uint32_t word = (uint8_t)value;
  word |= word << 8;
  word |= word << 16;

  for (; length > 0 && !aligned(to); length--) *to++ = value;
  for (; length >= 4 * WORD; length -= 4 * WORD, to += 4 * WORD) {
    uint32_t *target = (uint32_t *)to;
    target[0] = target[1] = target[2] = target[3] = word;
  }
  for (; length >= WORD; length -= WORD, to += WORD) *(uint32_t *)to = word;
  for (; length > 0; length--) *to++ = value;
  return block;
}

WEAK int memcmp(const void *first, const void *second, size_t length) {
  const unsigned char *a = first, *b = second;
  for (size_t i = 0; i < length; i++) {
    if (a[i] != b[i]) return a[i] - b[i];
  }
  return 0;
}

WEAK void *memchr(const void *block, int value, size_t length) {
  for (const unsigned char *byte = block; length > 0; length--, byte++) {
    if (*byte == (unsigned char)value) return (void *)byte;
  }
  return NULL;
}
