/* Sends text to the host, which assembles each node's lines. */

#include "runtime.h"
#include "stream.h"

void __aw_console_write(struct sink *sink, const char *text, size_t length) {
  struct console *console = (struct console *)sink;
  uint32_t word = console->word;
  uint32_t pending = console->pending;

  for (const char *end = text + length; text < end; text++) {
    word = word << 8 | (uint8_t)*text;
    if (*text == '\n') console->ended_line = true;
    if (++pending == sizeof word) {
      __aw_io_write(console->port, word);
      pending = 0;
    }
  }
  console->word = word;
  console->pending = pending;
}

void __aw_console_close(struct console *console) {
  while (console->pending > 0) {
    __aw_io_write_byte(console->port, console->word >> 8 * --console->pending);
  }
  /* A line printed before a barrier must reach the host ahead of one printed after it. */
  if (console->ended_line) __aw_io_read(AW_REG_HOST_SYNC);
  end_exclusive(console->outside);
}
