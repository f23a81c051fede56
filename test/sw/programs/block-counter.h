/* With -fsanitize-coverage=trace-pc, ends a Linux process that runs for too long. */

#define MOST_BLOCKS 200000

__attribute__((weak, no_sanitize_coverage)) void __sanitizer_cov_trace_pc(void) {
  static int blocks;
  if (++blocks > MOST_BLOCKS)
    __asm__ volatile("mov 1, %%g1; mov %0, %%o0; ta 0x10" ::"n"(TOO_LONG));
}
