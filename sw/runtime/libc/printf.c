/* The printf family: each joins the formatter to the console or to a string. */

#include <stdio.h>

#include "runtime.h"
#include "stream.h"

struct string {
  struct sink sink;
  char *next;
  size_t room;
};

static void append(struct sink *sink, const char *text, size_t length) {
  struct string *string = (struct string *)sink;
  if (length > string->room) length = string->room;
  string->room -= length;
  while (length-- > 0) *string->next++ = *text++;
}

static int print_to_string(char *buffer, size_t size, const char *format, va_list arguments) {
  struct string string = {{append}, buffer, size > 0 ? size - 1 : 0};
  int length = __aw_format(&string.sink, format, arguments);
  if (size > 0) *string.next = '\0';
  return length;
}

static int print_to_port(uint32_t port, const char *format, va_list arguments) {
  if (port == 0) return EOF;
  struct console console = open_console(port);
  int length = __aw_format(&console.sink, format, arguments);
  __aw_console_close(&console);
  return length;
}

WEAK int vprintf(const char *format, va_list arguments) {
  return print_to_port(AW_REG_STDOUT, format, arguments);
}

WEAK int vfprintf(FILE *stream, const char *format, va_list arguments) {
  return print_to_port(stream->port, format, arguments);
}

WEAK int vsprintf(char *buffer, const char *format, va_list arguments) {
  return print_to_string(buffer, SIZE_MAX, format, arguments);
}

WEAK int vsnprintf(char *buffer, size_t size, const char *format, va_list arguments) {
  return print_to_string(buffer, size, format, arguments);
}

WEAK int printf(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = print_to_port(AW_REG_STDOUT, format, arguments);
  va_end(arguments);
  return length;
}

WEAK int fprintf(FILE *stream, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = print_to_port(stream->port, format, arguments);
  va_end(arguments);
  return length;
}

WEAK int sprintf(char *buffer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = print_to_string(buffer, SIZE_MAX, format, arguments);
  va_end(arguments);
  return length;
}

WEAK int snprintf(char *buffer, size_t size, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = print_to_string(buffer, size, format, arguments);
  va_end(arguments);
  return length;
}
