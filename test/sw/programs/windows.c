/* Deep calls, long jumps and interrupts, which between them use every window handler. */

#include <alewife.h>
#include <assert.h>
#include <setjmp.h>
#include <stdio.h>

/* The interrupt controller of QEMU's board. */
#define FORCE_INTERRUPT (*(volatile uint32_t *)0x80000208)
#define INTERRUPT_MASK (*(volatile uint32_t *)0x80000240)

extern void (*__aw_interrupt_handlers[])(void);

static jmp_buf escape;
static volatile int interrupts;
static _Thread_local int counted = 5, zeroed;

static int ackermann(int m, int n) {
  return m == 0 ? n + 1 : ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
}

/* Keeps many registers live across the call, and checks them after it. */
static void descend(int depth, void (*at_bottom)(void)) {
  int a = depth + 1, b = depth + 2, c = depth + 3, d = depth + 4, e = depth + 5, f = depth + 6;
  int g = depth + 7, h = depth + 8, i = depth + 9, j = depth + 10;
  __asm__(""
          : "+r"(a), "+r"(b), "+r"(c), "+r"(d), "+r"(e), "+r"(f), "+r"(g), "+r"(h), "+r"(i),
            "+r"(j));
  if (depth > 0) descend(depth - 1, at_bottom);
  else at_bottom();
  assert(a + b + c + d + e + f + g + h + i + j == 10 * depth + 55);
}

static void nothing(void) {}
static void jump(void) { longjmp(escape, 0); }
static void flush(void) { __asm__ volatile("ta 3" ::: "memory"); }

/* The condition codes must survive a spill and a fill. */
static void compare_across_windows(void) {
  int kept = 0;
  __asm__ volatile("cmp %%g0, 0\n"
                   ".rept 34; save %%sp, -96, %%sp; .endr; .rept 34; restore; .endr\n"
                   "be,a 1f; mov 1, %0; 1:"
                   : "+r"(kept)::"cc");
  assert(kept);
}

static void on_timer(void) {
  descend(interrupts++ % 40, nothing);
  __asm__ volatile("clr %%g1; clr %%g4; wr %%g0, %%y; cmp %%g0, 1" ::: "g1", "g4", "cc");
}

/* The globals, Y and the condition codes must survive an interrupt. */
static void interrupt(void) {
  int before = interrupts, sum = 0;
  __asm__ volatile("mov 1, %%g1; mov 2, %%g4; wr %%g0, 4, %%y; cmp %%g0, 0\n"
                   "st %1, [%2]; ba,a 1f\n"
                   "1: bne 2f; rd %%y, %0; add %0, %%g1, %0; add %0, %%g4, %0; 2:"
                   : "=&r"(sum)
                   : "r"(1 << AW_INTERRUPT_TIMER), "r"(&FORCE_INTERRUPT)
                   : "g1", "g4", "cc", "memory");
  assert(sum == 7 && interrupts == before + 1);
}

static void catch_jump(int depth) {
  int result = setjmp(escape);
  if (result == 0) descend(depth, jump);
  assert(result == 1);
}

int main(void) {
  __aw_interrupt_handlers[AW_INTERRUPT_TIMER] = on_timer;
  INTERRUPT_MASK = 1 << AW_INTERRUPT_TIMER;
  for (int depth = 0; depth < 70; depth++) {
    descend(depth, flush);
    descend(depth, compare_across_windows);
    descend(depth, interrupt);
    catch_jump(depth);
    counted++, zeroed++;
  }
  printf("%d %d %d %d %.3f\n", ackermann(2, 30), interrupts, counted, zeroed, 2.0 / 3);
  return 3;
}
