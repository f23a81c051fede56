/* Gives any program its options: -DOPTIONS=.waiting=AW_BLOCK,.threads=4 */

#include <alewife.h>

const aw_options_t aw_options = {OPTIONS};
