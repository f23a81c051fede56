/* Character classes, for ASCII. */

#include <ctype.h>

#include "runtime.h"

static int between(int c, int first, int last) { return c >= first && c <= last; }
static int lower(int c) { return between(c, 'a', 'z'); }
static int upper(int c) { return between(c, 'A', 'Z'); }
static int digit(int c) { return between(c, '0', '9'); }
static int alphanumeric(int c) { return lower(c) || upper(c) || digit(c); }

WEAK int isalnum(int c) { return alphanumeric(c); }
WEAK int isalpha(int c) { return lower(c) || upper(c); }
WEAK int isascii(int c) { return between(c, 0, 0x7f); }
WEAK int isblank(int c) { return c == ' ' || c == '\t'; }
WEAK int iscntrl(int c) { return between(c, 0, 0x1f) || c == 0x7f; }
WEAK int isdigit(int c) { return digit(c); }
WEAK int isgraph(int c) { return between(c, '!', '~'); }
WEAK int islower(int c) { return lower(c); }
WEAK int isprint(int c) { return between(c, ' ', '~'); }
WEAK int ispunct(int c) { return between(c, '!', '~') && !alphanumeric(c); }
WEAK int isspace(int c) { return c == ' ' || between(c, '\t', '\r'); }
WEAK int isupper(int c) { return upper(c); }
WEAK int isxdigit(int c) { return digit(c) || between(c, 'a', 'f') || between(c, 'A', 'F'); }
WEAK int tolower(int c) { return upper(c) ? c - 'A' + 'a' : c; }
WEAK int toupper(int c) { return lower(c) ? c - 'a' + 'A' : c; }
