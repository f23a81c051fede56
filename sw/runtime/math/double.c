/* Software floating point for double. */

#include "binary64.h"

#include "arithmetic.h"
#include "compound.h"
#include "conversion.h"
#include "exact.h"
#include "strtod.h"
