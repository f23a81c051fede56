/* Error numbers and their messages. */

#include <errno.h>
#include <string.h>

#include "runtime.h"

__thread int __aw_errno;

WEAK char *strerror(int error) {
  switch (error) {
  case 0: return "Success";
  case ENOMEM: return "Cannot allocate memory";
  case EINVAL: return "Invalid argument";
  case EDOM: return "Argument out of domain";
  case ERANGE: return "Result out of range";
  case EOVERFLOW: return "Value too large";
  case EILSEQ: return "Invalid character sequence";
  default: return "Unknown error";
  }
}
