/* Stops the run with a message. Every program links this, so it does without printf. */

#include "runtime.h"
#include "stack.h"
#include "stream.h"

static void put_text(struct console *console, const char *text) {
  for (; *text; text++) __aw_console_write(&console->sink, text, 1);
}

static void put_number(struct console *console, uint32_t value, uint32_t base) {
  char buffer[sizeof "4294967295"];
  char *digit = buffer + sizeof buffer;
  *--digit = '\0';
  do *--digit = "0123456789abcdef"[value % base];
  while ((value /= base) > 0);
  put_text(console, digit);
}

static struct console begin_line(void) {
  struct console console = open_console(AW_REG_STDERR);
  put_text(&console, "node ");
  put_number(&console, __aw_io_read(AW_REG_NODE), 10);
  put_text(&console, ": ");
  return console;
}

NORETURN void __aw_fatal(const char *format, ...) {
  struct console console = begin_line();
  va_list arguments;

  va_start(arguments, format);
  for (; *format; format++) {
    if (*format != '%') __aw_console_write(&console.sink, format, 1);
    else if (*++format == 's') put_text(&console, va_arg(arguments, const char *));
    else put_number(&console, va_arg(arguments, unsigned), *format == 'x' ? 16 : 10);
  }
  va_end(arguments);
  put_text(&console, "\n");
  __aw_console_close(&console);
  __aw_halt(ABORT_STATUS);
}

NORETURN void __aw_assert_failed(const char *condition, const char *file, int line,
                                 const char *function) {
  __aw_fatal("%s:%u: %s: assertion failed: %s", file, line, function, condition);
}

/* The report of a trap follows, which names the function. */
void __aw_announce_null_call(void) {
  struct console console = begin_line();
  put_text(&console, "call through a null pointer\n");
  __aw_console_close(&console);
}

NORETURN void __aw_report_stack_overflow(unsigned pc, struct thread *thread) {
  const char *size = thread == &__aw_main_thread ? "memory.privateKiB" : "aw_options.stack_bytes";
  __aw_fatal("stack overflow at 0x%x: use less stack, or raise %s", pc, size);
}
