/* Signed arithmetic under -ftrapv. */

#include "runtime.h"

#define CHECKED(type, name, operation, a, b, ...)                                       \
  WEAK type name(__VA_ARGS__) {                                                         \
    type result;                                                                        \
    if (__builtin_##operation##_overflow(a, b, &result)) __aw_fatal("signed overflow"); \
    return result;                                                                      \
  }

#define CHECKED_OPERATIONS(type, mode)                      \
  CHECKED(type, __addv##mode##3, add, a, b, type a, type b) \
  CHECKED(type, __subv##mode##3, sub, a, b, type a, type b) \
  CHECKED(type, __mulv##mode##3, mul, a, b, type a, type b) \
  CHECKED(type, __negv##mode##2, sub, 0, a, type a)         \
  CHECKED(type, __absv##mode##2, mul, a < 0 ? -1 : 1, a, type a)

CHECKED_OPERATIONS(int32_t, si)
CHECKED_OPERATIONS(int64_t, di)
