/* Random printf conversions, and numbers read back from text. */

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "random.h"

static const char *random_format(const char *flags, const char *size, const char *letters) {
  static char format[32];
  char *next = format;
  *next++ = '%';
  for (; *flags; flags++) {
    if (below(4) == 0) *next++ = *flags;
  }
  if (below(2)) next += sprintf(next, "%u", 1 + below(30));
  if (below(3)) next += sprintf(next, ".%u", below(below(8) ? 18 : 400));
  sprintf(next, "%s%c|", size, letters[below(strlen(letters))]);
  return format;
}

#define SHOW(format, ...)                       \
  do {                                          \
    const char *text = format;                  \
    printf("%s ", text);                        \
    printf(" %d\n", printf(text, __VA_ARGS__)); \
  } while (0)

static void print_numbers(void) {
  for (int i = 0; i < 1500; i++) {
    double real = random_double(), tie = (int)below(20000) / 16.0;
    uint64_t integer = random_integer();
    SHOW(random_format("-+ #0", "", "feEaA"), real);
    SHOW(random_format("-+ 0", "", "gG"), real);
    SHOW(random_format("-+ #0", "", "fFeg"), tie);
    SHOW(random_format("-+ #0", "ll", "diuoxX"), (long long)integer);
    SHOW(random_format("-+ #0", &"hh"[below(3)], "diuoxX"), (int)integer);
    SHOW(random_format("-", "", "s"), "some text of thirty characters");
  }
}

static void print_oddities(void) {
  char buffer[8] = "unused";
  int count;
  SHOW("%*d|%-*d|%*d|%.*f|%.*f", 5, 1, 5, 2, -5, 3, 2, 0.125, -1, 0.5);
  SHOW("%c|%3c|%-3c|%%|%p|%p", 'a', 'b', 'c', (void *)0x1234, (void *)0);
  SHOW("%zu %td %jd %ld %Lf", sizeof count, &buffer[1] - &buffer[5], INTMAX_MIN, -7L, 1.5L);
  printf("%" PRId32 " %" PRIx64 " %" PRIu8 "\n", INT32_MIN, UINT64_MAX, (uint8_t)200);
  SHOW("%g %g %g %g %.0f %.0f %.2f", 1e-5, 0.0001, 999999.5, 1e5, 0.5, 9.5, 0.999);
  SHOW("abc%n", &count);
  printf("%d %d", count, snprintf(buffer, 0, "%d", 12345));
  printf(" %s", buffer);
  printf(" %d", snprintf(buffer, 4, "%s", "truncated"));
  printf(" %s\n", buffer);
  fputs("to stderr", stderr);
  fwrite("a\0b\n", 2, 2, stdout);
  fputc('c', stdout);
  putchar('\xe9');
  puts("");
}

static void read_real(const char *text) {
  char *end;
  unsigned long long bits = double_bits(strtod(text, &end));
  printf("%s: %llx %d %x\n", text, bits, (int)(end - text), (int)float_bits(strtof(text, NULL)));
}

static void read_numbers(void) {
  static const char *const texts[] = {"",
                                      " -",
                                      "0",
                                      "-0",
                                      "  +42z",
                                      "0x",
                                      "0x1F",
                                      "0X.8p1",
                                      "017",
                                      "09",
                                      "zz",
                                      "1e",
                                      "1e+",
                                      ".",
                                      ".5",
                                      "5.e-1",
                                      "0.00120e3",
                                      "-inf",
                                      "INFINITY",
                                      "nan(1)",
                                      "nan(",
                                      "1e999",
                                      "1e-999",
                                      "9007199254740993",
                                      "9007199254740993.0001",
                                      "2.4703282292062327e-324",
                                      "2.4703282292062328e-324",
                                      "1.7976931348623158e308",
                                      "0x1.00000000000008000001p0",
                                      "9223372036854775807",
                                      "9223372036854775808",
                                      "-9223372036854775808",
                                      "-9223372036854775809",
                                      "18446744073709551615",
                                      "18446744073709551616"};
  static const int bases[] = {0, 2, 10, 16, 36};

  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
    read_real(texts[i]);
    for (int j = 0; j < 5; j++) {
      char *end;
      errno = 0;
      long long value = strtoll(texts[i], &end, bases[j]);
      printf("%lld %d %d ", value, (int)(end - texts[i]), errno == ERANGE);
      printf("%llu\n", strtoull(texts[i], NULL, bases[j]));
    }
  }
  for (int i = 0; i < 200; i++) {
    char text[64];
    double real = random_double();
    sprintf(text, i % 4 ? "%.*e" : "%.*a", (int)below(25), real);
    read_real(text);
  }
}

int main(void) {
  print_numbers();
  print_oddities();
  read_numbers();
}
