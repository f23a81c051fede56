/* Reads printf formats, and converts everything but floating point. */

#include "format.h"

void __aw_emit_repeated(struct output *output, char character, int count) {
  for (; count > 0; count--) emit(output, &character, 1);
}

int __aw_begin_field(struct output *output, const struct conversion *conversion, const char *prefix,
                     int length) {
  int prefix_length = 0;
  while (prefix[prefix_length]) prefix_length++;
  int padding = conversion->width - prefix_length - length;

  if (padding <= 0 || conversion->left) {
    emit(output, prefix, prefix_length);
    return padding;
  }
  if (!conversion->zero_fill) __aw_emit_repeated(output, ' ', padding);
  emit(output, prefix, prefix_length);
  if (conversion->zero_fill) __aw_emit_repeated(output, '0', padding);
  return 0;
}

static void format_text(struct output *output, struct conversion *conversion, const char *text,
                        int length) {
  conversion->zero_fill = false;
  int after = __aw_begin_field(output, conversion, "", length);
  emit(output, text, length);
  __aw_emit_repeated(output, ' ', after);
}

static void format_string(struct output *output, struct conversion *conversion, const char *text) {
  if (!text) text = "(null)";
  int length = 0;
  while (length != conversion->precision && text[length]) length++;
  format_text(output, conversion, text, length);
}

/* Writes backwards from the end, and returns the first digit. Zero has no digits. */
static char *write_digits(char *end, uint64_t value, const struct conversion *conversion) {
  if (conversion->letter == 'x' || conversion->letter == 'o') {
    int bits = conversion->letter == 'x' ? 4 : 3;
    for (; value > 0; value >>= bits) *--end = digit_set(conversion)[value & ((1 << bits) - 1)];
    return end;
  }
  for (; value > UINT32_MAX; value /= 10) *--end = '0' + value % 10;
  for (uint32_t rest = value; rest > 0; rest /= 10) *--end = '0' + rest % 10;
  return end;
}

static void format_integer(struct output *output, struct conversion *conversion, uint64_t magnitude,
                           const char *prefix) {
  char buffer[sizeof "1777777777777777777777"];
  char *end = buffer + sizeof buffer;
  char *digits = write_digits(end, magnitude, conversion);
  int count = end - digits;

  if (conversion->precision >= 0) conversion->zero_fill = false;
  int zeros = (conversion->precision >= 0 ? conversion->precision : 1) - count;
  if (zeros <= 0) zeros = conversion->alternate && conversion->letter == 'o';

  int after = __aw_begin_field(output, conversion, prefix, zeros + count);
  __aw_emit_repeated(output, '0', zeros);
  emit(output, digits, count);
  __aw_emit_repeated(output, ' ', after);
}

static void format_signed(struct output *output, struct conversion *conversion, int64_t value) {
  char sign[] = {value < 0 ? '-' : conversion->sign, '\0'};
  format_integer(output, conversion, value < 0 ? -(uint64_t)value : (uint64_t)value, sign);
}

static void format_unsigned(struct output *output, struct conversion *conversion, uint64_t value) {
  bool marked = conversion->letter == 'x' && conversion->alternate && value != 0;
  format_integer(output, conversion, value, !marked ? "" : conversion->upper_case ? "0X" : "0x");
}

static void format_pointer(struct output *output, struct conversion *conversion, void *pointer) {
  conversion->letter = 'x';
  if (pointer) format_integer(output, conversion, (uintptr_t)pointer, "0x");
  else format_text(output, conversion, "(nil)", 5);
}

static int64_t next_signed(va_list *arguments, size_t size) {
  if (size == sizeof(int64_t)) return va_arg(*arguments, int64_t);
  int unused = 8 * (sizeof(int) - size);
  return (int)(va_arg(*arguments, unsigned) << unused) >> unused;
}

static uint64_t next_unsigned(va_list *arguments, size_t size) {
  if (size == sizeof(uint64_t)) return va_arg(*arguments, uint64_t);
  int unused = 8 * (sizeof(int) - size);
  return va_arg(*arguments, unsigned) << unused >> unused;
}

static void store_length(void *target, size_t size, size_t length) {
  if (size == sizeof(char)) *(char *)target = length;
  else if (size == sizeof(short)) *(short *)target = length;
  else if (size == sizeof(int)) *(int *)target = length;
  else *(long long *)target = length;
}

static const char *parse_flags(const char *format, struct conversion *conversion) {
  for (;; format++) {
    if (*format == '-') conversion->left = true;
    else if (*format == '0') conversion->zero_fill = true;
    else if (*format == '#') conversion->alternate = true;
    else if (*format == '+') conversion->sign = '+';
    else if (*format == ' ') conversion->sign = conversion->sign ? conversion->sign : ' ';
    else if (*format != '\'') return format;
  }
}

static const char *parse_number(const char *format, int *number, va_list *arguments) {
  if (*format == '*') {
    *number = va_arg(*arguments, int);
    return format + 1;
  }
  for (*number = 0; *format >= '0' && *format <= '9'; format++) {
    *number = *number * 10 + (*format - '0');
  }
  return format;
}

/* long, size_t and ptrdiff_t are as wide as int, and long double is as wide as double. */
static const char *parse_size(const char *format, size_t *size) {
  bool doubled = format[0] != '\0' && format[1] == format[0];
  switch (*format) {
  case 'h': *size = doubled ? sizeof(char) : sizeof(short); return format + 1 + doubled;
  case 'l': *size = doubled ? sizeof(long long) : sizeof(long); return format + 1 + doubled;
  case 'j':
  case 'L': *size = sizeof(long long); return format + 1;
  default: *size = sizeof(int); return format + (*format == 'z' || *format == 't');
  }
}

/* Converts the specification that starts at the %, and returns what follows it. */
static const char *convert(struct output *output, const char *percent, va_list *arguments) {
  struct conversion conversion = {.precision = -1};
  size_t size;

  const char *format = parse_flags(percent + 1, &conversion);
  format = parse_number(format, &conversion.width, arguments);
  if (conversion.width < 0) {
    conversion.left = true;
    conversion.width = -conversion.width;
  }
  if (*format == '.') format = parse_number(format + 1, &conversion.precision, arguments);
  format = parse_size(format, &size);
  conversion.upper_case = *format >= 'A' && *format <= 'Z';
  conversion.letter = conversion.upper_case ? *format - 'A' + 'a' : *format;

  switch (conversion.letter) {
  case 'd':
  case 'i': format_signed(output, &conversion, next_signed(arguments, size)); break;
  case 'u':
  case 'o':
  case 'x': format_unsigned(output, &conversion, next_unsigned(arguments, size)); break;
  case 'a':
  case 'e':
  case 'f':
  case 'g': __aw_format_double(output, &conversion, va_arg(*arguments, double)); break;
  case 'c': format_text(output, &conversion, &(char){va_arg(*arguments, int)}, 1); break;
  case 's': format_string(output, &conversion, va_arg(*arguments, const char *)); break;
  case 'p': format_pointer(output, &conversion, va_arg(*arguments, void *)); break;
  case 'n': store_length(va_arg(*arguments, void *), size, output->length); break;
  case '%': emit(output, "%", 1); break;
  case '\0': emit(output, percent, format - percent); return format;
  default: emit(output, percent, format + 1 - percent);
  }
  return format + 1;
}

int __aw_format(struct sink *sink, const char *format, va_list arguments) {
  struct output output = {sink, 0};
  while (*format) {
    const char *text = format;
    while (*format && *format != '%') format++;
    emit(&output, text, format - text);
    if (*format) format = convert(&output, format, &arguments);
  }
  return output.length;
}
