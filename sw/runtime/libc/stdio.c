/* The standard streams, and unformatted input and output. */

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "runtime.h"
#include "stream.h"

static FILE streams[] = {{0}, {AW_REG_STDOUT}, {AW_REG_STDERR}};

WEAK FILE *const stdin = &streams[0];
WEAK FILE *const stdout = &streams[1];
WEAK FILE *const stderr = &streams[2];

static bool send(FILE *stream, const char *text, size_t length, bool newline) {
  if (stream->port == 0) return false;
  struct console console = open_console(stream->port);
  __aw_console_write(&console.sink, text, length);
  if (newline) __aw_console_write(&console.sink, "\n", 1);
  __aw_console_close(&console);
  return true;
}

static int send_character(FILE *stream, char character) {
  return send(stream, &character, 1, false) ? (unsigned char)character : EOF;
}

WEAK int putchar(int character) { return send_character(stdout, character); }

WEAK int putc(int character, FILE *stream) { return send_character(stream, character); }

WEAK int fputc(int character, FILE *stream) { return send_character(stream, character); }

WEAK int puts(const char *text) { return send(stdout, text, strlen(text), true) ? 1 : EOF; }

WEAK int fputs(const char *text, FILE *stream) {
  return send(stream, text, strlen(text), false) ? 1 : EOF;
}

WEAK size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
  return size > 0 && send(stream, items, size * count, false) ? count : 0;
}

WEAK void perror(const char *what) {
  if (what && *what) {
    fputs(what, stderr);
    fputs(": ", stderr);
  }
  const char *reason = strerror(errno);
  send(stderr, reason, strlen(reason), true);
}

/* Nothing is buffered, nothing fails and input is always at its end. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

WEAK int fflush(FILE *stream) {
  __aw_io_read(AW_REG_HOST_SYNC);
  return 0;
}

WEAK void setbuf(FILE *stream, char *buffer) {}

WEAK int setvbuf(FILE *stream, char *buffer, int mode, size_t size) { return 0; }

WEAK int ferror(FILE *stream) { return 0; }

WEAK int feof(FILE *stream) { return stream->port == 0; }

WEAK int getchar(void) { return EOF; }

WEAK int getc(FILE *stream) { return EOF; }

WEAK int fgetc(FILE *stream) { return EOF; }

WEAK char *fgets(char *line, int size, FILE *stream) { return NULL; }
