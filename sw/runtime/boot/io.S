/* The node's registers. Start-up and trap code count on these changing no register but %o0. */

#include "assembly.h"

function __aw_io_read, weak
	retl
	 lda	[%o0] AW_ASI_IO, %o0
end __aw_io_read

function __aw_io_write, weak
	retl
	 sta	%o1, [%o0] AW_ASI_IO
end __aw_io_write

function __aw_io_write_byte, weak
	retl
	 stba	%o1, [%o0] AW_ASI_IO
end __aw_io_write_byte
