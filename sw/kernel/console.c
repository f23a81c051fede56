/* Each process's output goes to the host a line at a time, after its name. */

#include <stdarg.h>

#include "kernel.h"

static void write_character(uint32_t port, char character) {
  __asm__ volatile("stba %0, [%1] %2" : : "r"(character), "r"(port), "i"(AW_ASI_IO) : "memory");
}

static void write_text(uint32_t port, const char *text) {
  while (*text) write_character(port, *text++);
}

static void write_number(uint32_t port, uint32_t value, uint32_t radix) {
  if (value >= radix) write_number(port, value / radix, radix);
  write_character(port, "0123456789abcdef"[value % radix]);
}

static void end_line(uint32_t port) {
  write_character(port, '\n');
  read_register(AW_REG_HOST_SYNC);
}

static void write_line(struct process *process) {
  write_text(AW_REG_STDOUT, process->image->name);
  write_text(AW_REG_STDOUT, ": ");
  for (uint32_t i = 0; i < process->line_length; i++)
    write_character(AW_REG_STDOUT, process->line[i]);
  end_line(AW_REG_STDOUT);
  process->line_length = 0;
}

void put(struct process *process, char character) {
  if (character == '\n' || process->line_length == LINE_CHARACTERS) write_line(process);
  if (character != '\n') process->line[process->line_length++] = character;
}

void finish_line(struct process *process) {
  if (process->line_length > 0) write_line(process);
}

void report(const char *format, ...) {
  va_list values;
  va_start(values, format);
  write_text(AW_REG_STDERR, "kernel: ");
  for (; *format; format++) {
    if (*format != '%') write_character(AW_REG_STDERR, *format);
    else if (*++format == 's') write_text(AW_REG_STDERR, va_arg(values, const char *));
    else write_number(AW_REG_STDERR, va_arg(values, unsigned), *format == 'x' ? 16 : 10);
  }
  end_line(AW_REG_STDERR);
  va_end(values);
}
