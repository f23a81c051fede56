/*
 * Node 0 runs THREADS contexts, each missing on a new remote line after every RUN cycles of work.
 * It prints the cycles taken and the runs made.
 */

#include <alewife.h>
#include <stdio.h>

#define RUNS 200
#define STRIDE AW_LINE_BYTES
#define STRING(x) #x
#define NUMBER(x) STRING(x)

AW_SHARED static char *lines[4];
static volatile uint32_t runs[THREADS];

/* Takes its lines in %o0, its count's address in %o1 and its limit in %o2. It needs no stack. */
void work(char *lines, volatile uint32_t *count, int limit);
__asm__(".text; work: mov 0, %o3\n"
        "1: ld [%o0], %g0; .rept " NUMBER(
            RUN) " - 6; nop; .endr\n"
                 "add %o3, 1, %o3; st %o3, [%o1]; cmp %o3, %o2; bne 1b; add %o0, " NUMBER(
                     STRIDE) ", %o0\n"
                             "retl; nop");

/* The scratch registers carry the arguments across. A trap window's ins are the thread's outs. */
static void park(int context, char *first) {
  __asm__ volatile("wr %1, %%asr28; wr %2, %%asr29; rd %%psr, %%g1; wr %%g1, 0x20, %%psr\n"
                   "wr %0, %%asr25; wr 0xc0, %%psr; set work, %%l1; add %%l1, 4, %%l2\n"
                   "rd %%asr28, %%i0; rd %%asr29, %%i1; mov -1, %%i2\n"
                   "wr 0, %%asr25; wr %%g1, %%psr"
                   :
                   : "r"(context), "r"(first), "r"(&runs[context])
                   : "g1", "memory");
}

static char *lines_of(int thread) { return lines[1 + thread % 3] + thread / 3 * 2 * RUNS * STRIDE; }

int main(void) {
  lines[aw_node()] = aw_shared_alloc(4 * RUNS * STRIDE);
  aw_barrier();
  if (aw_node() != 0) return 0;

  for (int context = 1; context < THREADS; context++) park(context, lines_of(context));
  char *first = lines_of(0);
  uint32_t cycles = aw_cycles(), total = 0;
  __asm__ volatile("wr %0, %%asr26; wr %1, %%asr24"
                   :
                   : "r"(-1 << THREADS), "r"(AW_XCTL_HARDWARE_SWITCH | AW_XCTL_SWITCH_BLOCKING)
                   : "memory");
  work(first, &runs[0], RUNS);
  __asm__ volatile("wr 0, %%asr24" : : : "memory");
  cycles = aw_cycles() - cycles;
  for (int context = 0; context < THREADS; context++) total += runs[context];
  printf("%u,%u\n", (unsigned)cycles, (unsigned)total);
  return 0;
}
