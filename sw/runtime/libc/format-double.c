/* printf's %f, %e, %g and %a. They are exact, and use no floating-point arithmetic. */

#include "decimal.h"
#include "format.h"
#include "math/binary64.h"
#include "math/binary.h"

#define DEFAULT_PRECISION 6
#define HEX_PLACES (FRACTION_BITS / 4)

/* A number as it will be shown: digits around a point, then perhaps an exponent. */
struct layout {
  char prefix[sizeof "-0x"];
  const struct decimal *number;
  /* How many of the number's digits stand before the point. If negative, zeros follow it. */
  int point;
  int places;
  char exponent[sizeof "p-1022"];
  int exponent_length;
};

static int least(int a, int b) { return a < b ? a : b; }

/* Emits the digits at these positions. Zeros lie on either side of the stored ones. */
static void emit_digits(struct output *output, const struct decimal *number, int from, int count) {
  int leading = from < 0 ? least(-from, count) : 0;
  int stored = least(number->count - (from + leading), count - leading);
  if (stored < 0) stored = 0;
  __aw_emit_repeated(output, '0', leading);
  if (stored > 0) emit(output, number->digits + from + leading, stored);
  __aw_emit_repeated(output, '0', count - leading - stored);
}

static void emit_layout(struct output *output, const struct conversion *conversion,
                        const struct layout *layout) {
  int whole = layout->point > 0 ? layout->point : 1;
  bool dot = layout->places > 0 || conversion->alternate;
  int length = whole + dot + layout->places + layout->exponent_length;

  int after = __aw_begin_field(output, conversion, layout->prefix, length);
  emit_digits(output, layout->number, layout->point - whole, whole);
  emit(output, ".", dot);
  emit_digits(output, layout->number, layout->point, layout->places);
  emit(output, layout->exponent, layout->exponent_length);
  __aw_emit_repeated(output, ' ', after);
}

static void set_exponent(struct layout *layout, char letter, int exponent, int least_digits) {
  unsigned magnitude = exponent < 0 ? -exponent : exponent;
  int digits = magnitude >= 1000 ? 4 : magnitude >= 100 ? 3 : magnitude >= 10 ? 2 : least_digits;
  layout->point = 1;
  layout->exponent[0] = letter;
  layout->exponent[1] = exponent < 0 ? '-' : '+';
  layout->exponent_length = 2 + digits;
  for (; digits > 0; digits--, magnitude /= 10) layout->exponent[1 + digits] = '0' + magnitude % 10;
}

static void lay_out_decimal(struct layout *layout, const struct conversion *conversion,
                            struct decimal *number) {
  int places = conversion->precision < 0 ? DEFAULT_PRECISION : conversion->precision;
  bool scientific = conversion->letter == 'e';

  if (conversion->letter == 'g') {
    int significant = places > 0 ? places : 1;
    __aw_round_decimal(number, significant);
    scientific = number->point < -3 || number->point > significant;
    places =
        (conversion->alternate ? significant : number->count) - (scientific ? 1 : number->point);
  } else {
    __aw_round_decimal(number, places + (scientific ? 1 : number->point));
  }
  layout->places = places > 0 ? places : 0;
  layout->point = number->point;
  if (scientific) set_exponent(layout, conversion->upper_case ? 'E' : 'e', number->point - 1, 2);
}

static void lay_out_hexadecimal(struct layout *layout, const struct conversion *conversion,
                                struct decimal *number, uint64_t significand, int exponent) {
  int places = HEX_PLACES;
  if (conversion->precision < 0) {
    for (; places > 0 && significand % 16 == 0; places--) significand /= 16;
  } else if (conversion->precision < places) {
    int dropped = 4 * (places - conversion->precision);
    uint64_t odd = significand >> dropped & 1;
    significand = (significand + (UINT64_C(1) << (dropped - 1)) - 1 + odd) >> dropped;
    places = conversion->precision;
  }
  number->count = places + 1;
  for (int i = places; i >= 0; i--, significand /= 16) {
    number->digits[i] = digit_set(conversion)[significand % 16];
  }
  layout->places = conversion->precision < 0 ? places : conversion->precision;
  set_exponent(layout, conversion->upper_case ? 'P' : 'p', exponent, 1);

  char *mark = layout->prefix + (layout->prefix[0] != '\0');
  mark[0] = '0';
  mark[1] = conversion->upper_case ? 'X' : 'x';
}

void __aw_format_double(struct output *output, struct conversion *conversion, double value) {
  struct decimal number;
  bits_t bits = to_bits(value);
  struct layout layout = {.prefix = {bits & SIGN ? '-' : conversion->sign}, .number = &number};

  if (!is_finite(bits)) {
    conversion->zero_fill = false;
    int after = __aw_begin_field(output, conversion, layout.prefix, 3);
    emit(output, &(conversion->upper_case ? "INFNAN" : "infnan")[is_nan(bits) ? 3 : 0], 3);
    __aw_emit_repeated(output, ' ', after);
    return;
  }
  uint64_t significand = stored_significand(bits);
  int exponent = significand == 0 ? 0 : stored_exponent(bits) - BIAS;
  if (conversion->letter == 'a') {
    lay_out_hexadecimal(&layout, conversion, &number, significand, exponent);
  } else {
    __aw_expand_decimal(&number, significand, exponent - FRACTION_BITS);
    lay_out_decimal(&layout, conversion, &number);
  }
  emit_layout(output, conversion, &layout);
}
