/* Mistakes that would damage memory. -DMISTAKE says which one node 0 makes. */

#include <alewife.h>
#include <alloca.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

struct pair {
  uint32_t first[1000];
  volatile uint32_t last;
  _Atomic uint32_t count;
  _Atomic uint64_t wide;
};

struct pair *volatile null;
void (*volatile no_function)(void);
volatile int zero;
uint32_t words[4];

#define CALLED __attribute__((noinline))

/* Each frame is small and mostly untouched, so only the stack pointer shows how far it has gone. */
CALLED int descend(int depth) {
  volatile char name[200];
  name[0] = depth;
  return depth ? descend(depth - 1) + name[0] : 0;
}

void creep(void *unused) {
  volatile char block[7600];
  block[0] = descend(5);
}

void leaf(void *unused) {
  volatile char block[10000];
  block[zero] = 1;
}

void variable_array(void *unused) {
  volatile char block[10000 + zero];
  block[0] = 1;
}

void many_allocas(void *unused) {
  while (!zero) *(volatile char *)alloca(16 + zero) = 1;
}

void in_thread(void (*function)(void *)) { aw_join(aw_spawn(0, function, NULL)); }

void endless(void) { descend(-1); }
void endless_handler(int from, const uint32_t *received, int count) { endless(); }

/* Another thread takes the heap to just below main, which then has too little left. */
void fill_heap(void *unused) {
  while (malloc(1000 + zero)) zero = 0;
}

char *volatile blocks[3];

void allocate(void) {
  for (int i = 0; i < 3; i++) blocks[i] = calloc(32, 1);
}

void release(int i) { free(blocks[i]); }

/* Makes software trap 0x20 set %o0 to 7. */
int patch(uint32_t *table) {
  static const uint32_t entry[] = {0xb0102007, 0x81c48000, 0x81cca004};
  uint32_t *at = table + 4 * (AW_TRAP_SOFTWARE_BASE + 0x20);
  for (int i = 0; i < 3; i++) {
    at[i] = entry[i];
    __asm__ volatile("flush %0" : : "r"(at + i) : "memory");
  }
  register int result __asm__("o0") = 0;
  __asm__ volatile("ta 0x20" : "+r"(result));
  return result;
}

extern uint32_t __aw_trap_table[];

#define TABLE_IN_USE                               \
  ({                                               \
    uintptr_t base;                                \
    __asm__ volatile("rd %%tbr, %0" : "=r"(base)); \
    (uint32_t *)(base & -4096);                    \
  })

int main(void) {
  if (aw_node() != 0) return 0;
  MISTAKE;
  puts("survived");
}
