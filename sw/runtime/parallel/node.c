/* What a node knows about itself. */

#include <alewife.h>

#include "runtime.h"

int aw_node(void) { return __aw_io_read(AW_REG_NODE); }

int aw_nodes(void) { return __aw_io_read(AW_REG_NODES); }

uint32_t aw_cycles(void) { return __aw_io_read(AW_COUNTER_CYCLES); }

uint32_t aw_counter(unsigned counter) { return __aw_io_read(counter); }
