/* Integers of stated widths. The compiler knows them all. */

#ifndef _STDINT_H
#define _STDINT_H

#include <stdint-gcc.h>

#endif
