/* Reads integers from text. */

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#include "runtime.h"
#include "scan.h"

struct integer {
  uint64_t magnitude;
  bool negative, overflowed;
};

static struct integer scan(const char *text, char **end, int base) {
  struct integer result = {0};
  if (end) *end = (char *)text;
  if (base < 0 || base == 1 || base > 36) {
    errno = EINVAL;
    return result;
  }
  text = scan_sign(skip_space(text), &result.negative);
  if ((base == 0 || base == 16) && has_hex_prefix(text) && digit_value(text[2]) < 16) {
    text += 2;
    base = 16;
  }
  if (base == 0) base = *text == '0' ? 8 : 10;

  for (unsigned digit; (digit = digit_value(*text)) < (unsigned)base;) {
    result.overflowed |=
        __builtin_mul_overflow(result.magnitude, (unsigned)base, &result.magnitude);
    result.overflowed |= __builtin_add_overflow(result.magnitude, digit, &result.magnitude);
    text++;
    if (end) *end = (char *)text;
  }
  return result;
}

static uint64_t to_unsigned(struct integer number, uint64_t most) {
  if (number.overflowed || number.magnitude > most) {
    errno = ERANGE;
    return most;
  }
  return number.negative ? -number.magnitude : number.magnitude;
}

static int64_t to_signed(struct integer number, int64_t most) {
  if (number.overflowed || number.magnitude > (uint64_t)most + number.negative) {
    errno = ERANGE;
    return number.negative ? -most - 1 : most;
  }
  return number.negative ? -number.magnitude : number.magnitude;
}

WEAK long strtol(const char *text, char **end, int base) {
  return to_signed(scan(text, end, base), LONG_MAX);
}

WEAK long long strtoll(const char *text, char **end, int base) {
  return to_signed(scan(text, end, base), LLONG_MAX);
}

WEAK intmax_t strtoimax(const char *text, char **end, int base) {
  return to_signed(scan(text, end, base), INTMAX_MAX);
}

WEAK unsigned long strtoul(const char *text, char **end, int base) {
  return to_unsigned(scan(text, end, base), ULONG_MAX);
}

WEAK unsigned long long strtoull(const char *text, char **end, int base) {
  return to_unsigned(scan(text, end, base), ULLONG_MAX);
}

WEAK uintmax_t strtoumax(const char *text, char **end, int base) {
  return to_unsigned(scan(text, end, base), UINTMAX_MAX);
}

WEAK int atoi(const char *text) { return to_signed(scan(text, NULL, 10), INT_MAX); }

WEAK long atol(const char *text) { return to_signed(scan(text, NULL, 10), LONG_MAX); }

WEAK long long atoll(const char *text) { return to_signed(scan(text, NULL, 10), LLONG_MAX); }
