/* Where formatted text goes. */

#ifndef _LIBC_STREAM_H
#define _LIBC_STREAM_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "runtime.h"

struct sink {
  void (*write)(struct sink *, const char *text, size_t length);
};

/* Returns the length of the output, as printf does. */
int __aw_format(struct sink *, const char *format, va_list arguments);

struct __aw_stream {
  /* The register that takes the stream's bytes, or 0 for input. */
  uint32_t port;
};

/*
 * One output call's way to the host, which packs bytes into words. It lives on the stack and is
 * emptied before the call returns, so no text is lost if the program then stops. While it is open,
 * no other thread or handler of this node can print.
 */
struct console {
  struct sink sink;
  uint32_t port;
  uint32_t outside;
  uint32_t word;
  uint8_t pending;
  bool ended_line;
};

void __aw_console_write(struct sink *, const char *text, size_t length);
void __aw_console_close(struct console *);

static inline struct console open_console(uint32_t port) {
  uint32_t outside = begin_exclusive();
  return (struct console){.sink = {__aw_console_write}, .port = port, .outside = outside};
}

#endif
