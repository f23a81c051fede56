/* For a program that has no options of its own. */

#include <alewife.h>

#include "runtime.h"

WEAK const aw_options_t aw_options = {0};
