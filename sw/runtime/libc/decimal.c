/*
 * Exact binary-to-decimal conversion. A negative power of two is a power of five with the decimal
 * point moved, so either way the digits are those of one big integer.
 */

#include "decimal.h"

#include <stdbool.h>

#include "compiler/divide.h"

#define LIMB_DIGITS 9
#define LIMB_BASE 1000000000

/* The least significant limb is first. */
struct big {
  int count;
  uint32_t limbs[MOST_DIGITS / LIMB_DIGITS];
};

static void multiply_add(struct big *big, uint32_t factor, uint32_t carry) {
  for (int i = 0; i < big->count; i++) {
    uint64_t product = (uint64_t)big->limbs[i] * factor + carry;
    carry = divide_long(product, LIMB_BASE);
    big->limbs[i] = (uint32_t)product - carry * LIMB_BASE;
  }
  for (; carry > 0; carry /= LIMB_BASE) big->limbs[big->count++] = carry % LIMB_BASE;
}

static void multiply_by_power(struct big *big, uint32_t base, int exponent) {
  while (exponent > 0) {
    uint32_t factor = 1;
    for (; exponent > 0 && factor < UINT32_MAX / 5; exponent--) factor *= base;
    multiply_add(big, factor, 0);
  }
}

static void drop_trailing_zeros(struct decimal *decimal) {
  while (decimal->count > 0 && decimal->digits[decimal->count - 1] == '0') decimal->count--;
}

static void write_digits(struct decimal *decimal, const struct big *big) {
  decimal->count = (big->count - 1) * LIMB_DIGITS;
  for (uint32_t top = big->limbs[big->count - 1]; top > 0; top /= 10) decimal->count++;

  char *digit = decimal->digits + decimal->count;
  for (int i = 0; i < big->count; i++) {
    uint32_t limb = big->limbs[i];
    for (int place = 0; place < LIMB_DIGITS && digit > decimal->digits; place++, limb /= 10) {
      *--digit = '0' + limb % 10;
    }
  }
}

void __aw_expand_decimal(struct decimal *decimal, uint64_t significand, int exponent) {
  if (significand == 0) {
    decimal->count = 0;
    decimal->point = 1;
    return;
  }
  for (; exponent < 0 && significand % 2 == 0; exponent++) significand /= 2;

  struct big big;
  big.count = 0;
  for (int shift = 48; shift >= 0; shift -= 16) {
    multiply_add(&big, 1 << 16, (uint16_t)(significand >> shift));
  }
  multiply_by_power(&big, exponent < 0 ? 5 : 2, exponent < 0 ? -exponent : exponent);
  write_digits(decimal, &big);
  decimal->point = decimal->count + (exponent < 0 ? exponent : 0);
  drop_trailing_zeros(decimal);
}

static bool rounds_up(const struct decimal *decimal, int kept) {
  if (kept < 0 || decimal->digits[kept] < '5') return false;
  if (decimal->digits[kept] > '5' || decimal->count > kept + 1) return true;
  return kept > 0 && (decimal->digits[kept - 1] - '0') % 2 == 1;
}

void __aw_round_decimal(struct decimal *decimal, int kept) {
  if (kept >= decimal->count) return;
  bool up = rounds_up(decimal, kept);
  decimal->count = kept > 0 ? kept : 0;
  if (!up) {
    drop_trailing_zeros(decimal);
    return;
  }
  while (decimal->count > 0 && decimal->digits[decimal->count - 1] == '9') decimal->count--;
  if (decimal->count > 0) {
    decimal->digits[decimal->count - 1]++;
  } else {
    decimal->digits[decimal->count++] = '1';
    decimal->point++;
  }
}
