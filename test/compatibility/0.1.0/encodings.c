/* Uses registers, ASIs, ASRs, trap types and Sparcle's instructions by number, on the default machine. */

#include <alewife.h>

#define LOAD(asi, address) \
  ({ uint32_t v; __asm__ volatile("lda [%1] " #asi ", %0" : "=r"(v) : "r"(address) : "memory"); v; })
#define STORE(asi, address, value) \
  __asm__ volatile("sta %0, [%1] " #asi ::"r"(value), "r"(address) : "memory")
#define IO(offset) LOAD(0xc0, offset)
#define SET_IO(offset, value) STORE(0xc0, offset, value)
#define ASR(n) ({ uint32_t v; __asm__ volatile("rd %%asr" #n ", %0" : "=r"(v)); v; })
#define SET_ASR(n, value) __asm__ volatile("wr %0, %%asr" #n ::"r"(value))

/* Executes a word of format 3 with rs1 = %o0, rs2 = %g0 and rd = %o2, and gives %o2. */
#define EXECUTE(op, op3, rs1, rd) ({ \
  register uint32_t o0 __asm__("o0") = (uint32_t)(rs1), o2 __asm__("o2") = (rd); \
  __asm__ volatile(".word %2" : "+r"(o2) : "r"(o0), "n"(op << 30 | 10 << 25 | op3 << 19 | 8 << 14) : "memory", "cc"); \
  o2; })

static volatile uint32_t trapped;
#define TRAP_OF(action) ({ trapped = 0; action; trapped; })

/* In front of the runtime's table: notes a trap's type and skips the instruction, or ends the timer's interrupt. */
__asm__(".text; .align 4096; table: .set n, 0; .rept 256\n"
        ".if n == 5 || n == 6; jmp 16 * n; nop\n"
        ".elseif n == 0x1a; ba timer; mov n, %l3\n"
        ".else; ba skip; mov n, %l3; .endif\n"
        "nop; nop; .set n, n + 1; .endr\n"
        "skip: mov %l2, %l1; ba note; add %l2, 4, %l2\n"
        "timer: mov 0x184, %l4; sta %g0, [%l4] 0xc0\n"
        "note: sethi %hi(trapped), %l4; st %l3, [%l4 + %lo(trapped)]; jmp %l1; rett %l2");
extern char table[];

static int failures;

static void say(const char *text) {
  while (*text) __asm__ volatile("stba %0, [%1] 0xc0" ::"r"(*text++), "r"(0x140));
}

#define CHECK(holds) do { if (!(holds)) failures++, say("changed: " #holds "\n"); } while (0)

static void registers(void) {
  CHECK(IO(0x104) == 4);
  CHECK(IO(0x108) == 4);
  CHECK(IO(0x10c) == 8);
  CHECK(IO(0x110) == 1 << 20);
  CHECK(IO(0x114) == 1 << 20);
  CHECK(IO(0x1b0) == 1);
  CHECK(EXECUTE(3, 0x2c, 0x104, 0) == 4);
  EXECUTE(3, 0x2e, 0x0f8, 1234);
  CHECK(IO(0x0f8) == 1234);
  SET_IO(0x0f8, 0);
  CHECK(TRAP_OF(SET_IO(0x100, 1)) == 0x09);
  CHECK(TRAP_OF(IO(0x140)) == 0x09);

  uint32_t cycles = IO(0x200), instructions = IO(0x204), remote = IO(0x224);
  *(volatile uint32_t *)0x80480000;
  CHECK(IO(0x224) == remote + 1);
  CHECK(IO(0x204) > instructions);
  CHECK(IO(0x200) - cycles > 20);

  trapped = 0;
  SET_IO(0x180, 50);
  CHECK(IO(0x180) - 1 < 50);
  for (int i = 0; i < 100 && !trapped; i++) continue;
  CHECK(trapped == 0x1a);
}

static void messages(void) {
  SET_IO(0x0e4, 0);
  CHECK(TRAP_OF(SET_IO(0x040, 1)) == 0x63);
  CHECK(TRAP_OF(SET_IO(0x0c0, 1)) == 0x65);
  CHECK(TRAP_OF(STORE(0xc1, 0x80400000, 1 << 16 | 1)) == 0x64);

  static uint32_t sent[2] = {21, 22}, received[2];
  SET_IO(0x000, 0x20u << 26 | 7 << 18);
  SET_IO(0x004, 20);
  STORE(0xc1, sent, 1 << 16 | 2);
  CHECK(IO(0x044) == (2 << 16 | 0xf));
  SET_IO(0x040, 1 << 5 | 2);
  while (!(IO(0x0cc) & 1)) continue;
  CHECK(IO(0x0c4) == 4);
  CHECK(IO(0x080) == (0x20u << 26 | 7 << 18));
  CHECK(IO(0x084) == 20);
  STORE(0xc2, received, 2 << 16 | 2 << 2 | 1);
  CHECK(IO(0x0c8) == 0);
  CHECK(received[0] == 21 && received[1] == 22);
  CHECK(IO(0x238) == 1 && IO(0x23c) == 1);

  SET_IO(0x0d4, 8);
  CHECK(IO(0x0d0) == 8);
  SET_IO(0x0d8, 8);
  CHECK(IO(0x0d0) == 0);
}

static void full_empty(void) {
  volatile uint32_t *word = (uint32_t *)0x80080000;
  *word = 1;
  CHECK(EXECUTE(3, 0x28, word, 0) == 1 && ASR(27) == 1); /* ldn */
  CHECK(TRAP_OF(EXECUTE(3, 0x3a, word, 2)) == 0x61);     /* stt */
  CHECK(TRAP_OF(EXECUTE(3, 0x2f, word, 2)) == 0x61);     /* swapt */
  CHECK(EXECUTE(3, 0x29, word, 0) == 1);                 /* lden */
  CHECK(TRAP_OF(EXECUTE(3, 0x2a, word, 0)) == 0x61);     /* ldt */
  EXECUTE(3, 0x38, word, 3);                             /* stn */
  CHECK(LOAD(0x80, word) == 3 && ASR(27) == 0);
  EXECUTE(3, 0x3b, word, 4);                             /* stft */
  CHECK(EXECUTE(3, 0x2b, word, 0) == 4);                 /* ldet */
  CHECK(TRAP_OF(LOAD(0x84, word)) == 0x61);
  EXECUTE(3, 0x39, word, 5);                             /* stfn */
  CHECK(LOAD(0x86, word) == 5);
  STORE(0x88, word, 6);
  CHECK(LOAD(0x81, word) == 6 && ASR(27) == 0);
  CHECK(TRAP_OF(LOAD(0x8c, word); LOAD(0x8d, word)) == 0);
  CHECK(TRAP_OF(LOAD(0x80, &failures)) == 0x09);
  /* The directory entry of a line that only its home has had. */
  CHECK(TRAP_OF(LOAD(0x48, word)) == 0);
}

static void processor(void) {
  CHECK(ASR(24) & 1);
  CHECK(ASR(25) == 0);
  SET_ASR(29, 0x1234);
  CHECK(ASR(29) == 0x1234);
  SET_ASR(26, 0xe);
  CHECK(ASR(26) == 0xe && ASR(31) == 0);
  CHECK(EXECUTE(2, 0x3e, 8, 0) == 8); /* nextf, with no other context ready */
  CHECK(EXECUTE(2, 0x3f, 9, 0) == 9); /* prevf */
  CHECK(EXECUTE(2, 0x19, 6, 0) == 6); /* ntadd */
  CHECK(TRAP_OF(EXECUTE(2, 0x19, 7, 0)) == 0x0a);
  SET_ASR(24, 0x05);
  CHECK(TRAP_OF(EXECUTE(2, 0x1d, 7, 0)) == 0x48); /* ntsub */
  SET_ASR(24, 0x01);
  CHECK(TRAP_OF(EXECUTE(3, 0x00, 2, 0)) == 0x07);
  CHECK(TRAP_OF(EXECUTE(2, 0x0e, 1, 0)) == 0x2a);
  CHECK(TRAP_OF(EXECUTE(2, 0x34, 0, 0)) == 0x04);
  CHECK(TRAP_OF(__asm__ volatile(".word 0")) == 0x02);
  CHECK(TRAP_OF(__asm__ volatile("ta 0x33")) == 0xb3);
  CHECK(TRAP_OF(LOAD(0x50, 0); LOAD(0x5c, 0)) == 0); /* The UCU's control and status */
}

int main(void) {
  if (IO(0x100) != 0) return 0;
  __asm__ volatile("wr %0, %%tbr" ::"r"(table));
  registers();
  messages();
  full_empty();
  processor();
  __asm__ volatile("wr %g0, %tbr");
  if (failures == 0) say("all as released\n");
  return failures;
}
