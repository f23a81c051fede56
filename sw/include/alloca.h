/* Memory that lasts until the caller returns. */

#ifndef _ALLOCA_H
#define _ALLOCA_H

#include <stddef.h>

#define alloca(bytes) __builtin_alloca(bytes)

#endif
