# Runs over the compiler's assembly. After each instruction that moves the stack pointer by a
# register or by 300 bytes or more, it adds the trap CHECK_STACK of layout.h. GCC indents a delay
# slot by one more space, so nothing is added after one.
s/^	(save|add|sub)	%sp, (-[3-9][0-9]{2}|-[0-9]{4}|%[gilo][0-7]), %sp$/&; ta 10/
