/* Output to the host's console and to strings. There are no files, and input is empty. */

#ifndef _STDIO_H
#define _STDIO_H

#include <stddef.h>

typedef struct __aw_stream FILE;

extern FILE *const stdin, *const stdout, *const stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr

#define EOF (-1)
#define BUFSIZ 256
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2

#define __AW_PRINTF(format, first) __attribute__((__format__(__printf__, format, first)))

int printf(const char *__restrict, ...) __AW_PRINTF(1, 2);
int fprintf(FILE *__restrict, const char *__restrict, ...) __AW_PRINTF(2, 3);
int sprintf(char *__restrict, const char *__restrict, ...) __AW_PRINTF(2, 3);
int snprintf(char *__restrict, size_t, const char *__restrict, ...) __AW_PRINTF(3, 4);
int vprintf(const char *__restrict, __builtin_va_list) __AW_PRINTF(1, 0);
int vfprintf(FILE *__restrict, const char *__restrict, __builtin_va_list) __AW_PRINTF(2, 0);
int vsprintf(char *__restrict, const char *__restrict, __builtin_va_list) __AW_PRINTF(2, 0);
int vsnprintf(char *__restrict, size_t, const char *__restrict, __builtin_va_list)
    __AW_PRINTF(3, 0);

int putchar(int);
int putc(int, FILE *);
int fputc(int, FILE *);
int puts(const char *);
int fputs(const char *__restrict, FILE *__restrict);
size_t fwrite(const void *__restrict, size_t, size_t, FILE *__restrict);
void perror(const char *);

int fflush(FILE *);
void setbuf(FILE *__restrict, char *__restrict);
int setvbuf(FILE *__restrict, char *__restrict, int, size_t);
int ferror(FILE *);

int getchar(void);
int getc(FILE *);
int fgetc(FILE *);
char *fgets(char *__restrict, int, FILE *__restrict);
int feof(FILE *);

#endif
