/*
 * Atomic objects wider than casa, under a lock on their home node. GCC expands the narrower ones
 * itself. It also loads and stores 8 bytes itself, so those must be written with one std here.
 */

#include <stdbool.h>
#include <string.h>

#include "parallel/lock.h"
#include "parallel/slice.h"
#include "runtime.h"

/* Memory is sequentially consistent, so no function here needs its ordering argument. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

/* Declares a function under a name that GCC would not let us define, as it is a built-in. */
#define ENTRY(type, name, ...)                       \
  WEAK type entry##name(__VA_ARGS__) __asm__(#name); \
  type entry##name(__VA_ARGS__)

/* The lock is null for a private object. */
struct hold {
  aw_lock_t *lock;
  uint32_t outside;
};

/* A holder is never interrupted by a handler or another thread, which could want the same lock. */
static struct hold acquire(const volatile void *object) {
  if ((uintptr_t)object < AW_SHARED_BASE) return (struct hold){NULL, begin_exclusive()};
  aw_lock_t *lock = &slice_header(home_of(object))->atomics;
  for (uint32_t delay = FIRST_DELAY;;) {
    uint32_t outside = begin_exclusive();
    if (take_lock(lock)) return (struct hold){lock, outside};
    end_exclusive(outside);
    do back_off(&delay);
    while (*lock != 0);
  }
}

static void release(struct hold hold) {
  if (hold.lock) __atomic_store_n(hold.lock, 0, __ATOMIC_RELEASE);
  end_exclusive(hold.outside);
}

/* Each of these returns the old value. */

static uint64_t compare_and_swap(volatile uint64_t *object, uint64_t expected, uint64_t desired) {
  struct hold hold = acquire(object);
  uint64_t old = *object;
  if (old == expected) *object = desired;
  release(hold);
  return old;
}

#define UPDATE(name, result)                                                   \
  static uint64_t update_##name(volatile uint64_t *object, uint64_t operand) { \
    struct hold hold = acquire(object);                                        \
    uint64_t old = *object;                                                    \
    *object = (result);                                                        \
    release(hold);                                                             \
    return old;                                                                \
  }

#define OPERATION(name, result)                                                               \
  UPDATE(name, result)                                                                        \
  ENTRY(uint64_t, __atomic_fetch_##name##_8, uint64_t *object, uint64_t operand, int order) { \
    return update_##name(object, operand);                                                    \
  }                                                                                           \
  ENTRY(uint64_t, __sync_fetch_and_##name##_8, uint64_t *object, uint64_t operand) {          \
    return update_##name(object, operand);                                                    \
  }                                                                                           \
  ENTRY(uint64_t, __sync_##name##_and_fetch_8, uint64_t *object, uint64_t operand) {          \
    uint64_t old = update_##name(object, operand);                                            \
    return (result);                                                                          \
  }

OPERATION(add, old + operand)
OPERATION(sub, old - operand)
OPERATION(and, old &operand)
OPERATION(or, old | operand)
OPERATION(xor, old ^ operand)
OPERATION(nand, ~(old &operand))
UPDATE(exchange, operand)

ENTRY(uint64_t, __atomic_exchange_8, uint64_t *object, uint64_t value, int order) {
  return update_exchange(object, value);
}

ENTRY(uint64_t, __sync_lock_test_and_set_8, uint64_t *object, uint64_t value) {
  return update_exchange(object, value);
}

ENTRY(uint64_t, __atomic_load_8, volatile uint64_t *object, int order) { return *object; }

ENTRY(void, __atomic_store_8, uint64_t *object, uint64_t value, int order) {
  update_exchange(object, value);
}

ENTRY(bool, __atomic_compare_exchange_8, uint64_t *object, uint64_t *expected, uint64_t desired) {
  uint64_t old = compare_and_swap(object, *expected, desired);
  if (old == *expected) return true;
  *expected = old;
  return false;
}

ENTRY(uint64_t, __sync_val_compare_and_swap_8, uint64_t *object, uint64_t old, uint64_t desired) {
  return compare_and_swap(object, old, desired);
}

ENTRY(bool, __sync_bool_compare_and_swap_8, uint64_t *object, uint64_t old, uint64_t desired) {
  return compare_and_swap(object, old, desired) == old;
}

/* Objects of any size. */

ENTRY(void, __atomic_load, size_t size, void *object, void *result, int order) {
  struct hold hold = acquire(object);
  memcpy(result, object, size);
  release(hold);
}

ENTRY(void, __atomic_store, size_t size, void *object, void *value, int order) {
  struct hold hold = acquire(object);
  memcpy(object, value, size);
  release(hold);
}

ENTRY(void, __atomic_exchange, size_t size, char *object, char *value, char *result, int order) {
  struct hold hold = acquire(object);
  for (size_t i = 0; i < size; i++) {
    char old = object[i];
    object[i] = value[i];
    result[i] = old;
  }
  release(hold);
}

ENTRY(bool, __atomic_compare_exchange, size_t size, void *object, void *expected, void *desired) {
  struct hold hold = acquire(object);
  bool equal = memcmp(object, expected, size) == 0;
  if (equal) memcpy(object, desired, size);
  else memcpy(expected, object, size);
  release(hold);
  return equal;
}

ENTRY(bool, __atomic_is_lock_free, size_t size, void *object) {
  return (size == 1 || size == 2 || size == 4) && (uintptr_t)object % size == 0;
}
