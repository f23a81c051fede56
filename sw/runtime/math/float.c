/* Software floating point for float. */

#include "binary32.h"

#include "arithmetic.h"
#include "compound.h"
#include "conversion.h"
#include "exact.h"
#include "strtod.h"
