/*
 * Every full/empty flavour, through the caches, the network and memory. One node prepares a line
 * for each trial, node 1 makes the access, and node 2 looks at what it left.
 */

#include <alewife.h>
#include <stdio.h>

#define OLD 0x11223344u
#define NEW 0xaabbccddu
#define BECOME_SUPERVISOR 0x70

typedef volatile uint32_t *word;
static volatile uint32_t trapped;

/* A table in front of the runtime's, in which a full/empty fault is noted and skipped. */
__asm__(".text; .align 4096; table: .set n, 0; .rept 256\n"
        ".if n == 0x61; sethi %hi(trapped), %l3; st %l1, [%l3 + %lo(trapped)]\n"
        ".elseif n == 0xf0; rd %psr, %l0; wr %l0, 0x40, %psr\n"
        ".else; jmp 16 * n; nop; .endif\n"
        "jmp %l2; rett %l2 + 4; .set n, n + 1; .endr");
extern char table[];

enum bit { SAME, FULL, EMPTY, NEVER = SAME };
struct outcome {
  uint32_t loaded, condition;
};

/* %o0 is the address, and %o2 and %o3 start as NEW. */
#define FLAVOURS(X)                                                      \
  /* name, instruction, traps if, leaves, sets CCC, loaded, stored */    \
  X(ld, "ld [%%o0], %%o2", NEVER, SAME, 0, OLD, OLD)                     \
  X(st, "st %%o2, [%%o0]", NEVER, FULL, 0, NEW, NEW)                     \
  X(stb, "stb %%o2, [%%o0]", NEVER, FULL, 0, NEW, 0xdd223344)            \
  X(swap, "swap [%%o0], %%o2", NEVER, FULL, 0, OLD, NEW)                 \
  X(ldn, ".word 0xd5420000", NEVER, SAME, 1, OLD, OLD)                   \
  X(lden, ".word 0xd54a0000", NEVER, EMPTY, 1, OLD, OLD)                 \
  X(ldt, ".word 0xd5520000", EMPTY, SAME, 1, OLD, OLD)                   \
  X(ldet, ".word 0xd55a0000", EMPTY, EMPTY, 1, OLD, OLD)                 \
  X(stn, ".word 0xd5c20000", NEVER, SAME, 1, NEW, NEW)                   \
  X(stfn, ".word 0xd5ca0000", NEVER, FULL, 1, NEW, NEW)                  \
  X(stt, ".word 0xd5d20000", FULL, SAME, 1, NEW, NEW)                    \
  X(stft, ".word 0xd5da0000", FULL, FULL, 1, NEW, NEW)                   \
  X(swapt, ".word 0xd57a0000", FULL, SAME, 1, OLD, NEW)                  \
  X(store_and_empty, "sta %%o2, [%%o0] 0x88", NEVER, EMPTY, 1, NEW, NEW) \
  X(ldet_holding, "lda [%%o0] 0x87, %%o2", EMPTY, EMPTY, 1, OLD, OLD)    \
  X(stn_holding, "sta %%o2, [%%o0] 0x82", NEVER, SAME, 1, NEW, NEW)      \
  X(ldet_byte, "lduba [%%o0] 0x85, %%o2", EMPTY, EMPTY, 1, 0x11, OLD)    \
  X(stft_half, "stha %%o2, [%%o0] 0x85", FULL, FULL, 1, NEW, 0xccdd3344) \
  X(ldet_double, "ldda [%%o0] 0x85, %%o2", EMPTY, EMPTY, 1, OLD, OLD)    \
  X(stft_double, "stda %%o2, [%%o0] 0x85", FULL, FULL, 1, NEW, NEW)      \
  X(prefetch_read, "lda [%%o0] 0x8c, %%g0", NEVER, SAME, 0, NEW, OLD)    \
  X(prefetch_write, "lda [%%o0] 0x8d, %%g0", NEVER, SAME, 0, NEW, OLD)

#define DEFINE(name, instruction, ...)                                             \
  static void name(word at, struct outcome *outcome) {                             \
    __asm__ volatile("mov %2, %%o0; mov %3, %%o2; mov %3, %%o3\n" instruction "\n" \
                     "cb13 1f; mov 1, %1; mov 0, %1; 1: mov %%o2, %0"              \
                     : "=&r"(outcome->loaded), "=&r"(outcome->condition)           \
                     : "r"(at), "r"(NEW)                                           \
                     : "o0", "o2", "o3", "memory");                                \
  }
FLAVOURS(DEFINE)

static const struct flavour {
  const char *name;
  void (*perform)(word, struct outcome *);
  enum bit traps_if, leaves;
  int sets_condition;
  uint32_t loaded, stored;
} flavours[] = {
#define ROW(name, instruction, ...) {#name, name, __VA_ARGS__},
    FLAVOURS(ROW)};

/* Where the line is when node 1 comes to it. */
enum place { OWN_CACHE, OTHER_CACHE, MEMORY, READ_ONLY, PLACES };

struct trial {
  const struct flavour *flavour;
  int full, user, traps;
  enum place place;
  word at;
};

#define TRIALS (int)(sizeof flavours / sizeof *flavours * 4 * PLACES)
AW_SHARED static char *lines[4];
static int failures;

static struct trial trial(int n) {
  struct trial t = {&flavours[n / (4 * PLACES)], n & 1, n >> 1 & 1, 0, n / 4 % PLACES, 0};
  t.traps = t.flavour->traps_if == (t.full ? FULL : EMPTY);
  t.at = (word)(lines[n % 3 + 1] + n * AW_LINE_BYTES + (n & 8));
  return t;
}

static void check(const struct trial *t, const char *what, uint32_t found, uint32_t wanted) {
  if (found == wanted) return;
  failures++;
  printf("%s, full %d, user %d, place %d: %s is %x, not %x\n", t->flavour->name, t->full, t->user,
         t->place, what, (unsigned)found, (unsigned)wanted);
}

static void prepare(struct trial t) {
  if (aw_node() != (t.place == OWN_CACHE ? 1 : 0)) return;
  struct outcome ignored;
  for (int i = 0; i < 2; i++) {
    t.at[i] = OLD;
    if (!t.full) lden(t.at + i, &ignored);
  }
  if (t.place == MEMORY) __asm__ volatile("flush %0" : : "r"(t.at) : "memory");
}

static void access(struct trial t) {
  struct outcome outcome;
  if (t.place == READ_ONLY) (void)*t.at;
  trapped = 0;
  __asm__ volatile("wr %0, %%asr27" : : "r"(!t.full));
  if (t.user) __asm__ volatile("rd %%psr, %%g1; wr %%g1, 0x80, %%psr" : : : "g1");
  t.flavour->perform(t.at, &outcome);
  if (t.user) __asm__ volatile("ta %0" : : "i"(BECOME_SUPERVISOR) : "memory");
  check(&t, "the trap", trapped != 0, t.traps);
  check(&t, "the register", outcome.loaded, t.traps ? NEW : t.flavour->loaded);
  check(&t, "CCC", outcome.condition, t.flavour->sets_condition && !t.traps ? t.full : !t.full);
}

static void inspect(struct trial t) {
  const struct flavour *f = t.flavour;
  int full = t.traps || f->leaves == SAME ? t.full : f->leaves == FULL;
  int both = f->perform == ldet_double || f->perform == stft_double;
  uint32_t stored = t.traps ? OLD : f->stored;
  struct outcome word, neighbour;
  ldn(t.at, &word);
  ldn(t.at + 1, &neighbour);
  check(&t, "the word", word.loaded, stored);
  check(&t, "the bit", word.condition, full);
  check(&t, "the next word", neighbour.loaded, both ? stored : OLD);
  check(&t, "the next bit", neighbour.condition, both ? full : t.full);
}

static uint32_t misses(void) { return aw_counter(AW_COUNTER_REMOTE_MISSES); }

/* A prefetch asks for its line without waiting, and the access that follows asks for nothing. */
static void prefetch(void) {
  struct outcome ignored;
  word at = (word)(lines[3] + TRIALS * AW_LINE_BYTES);
  uint32_t before = misses();
  prefetch_read(at, &ignored);
  prefetch_write(at + 4, &ignored);
  prefetch_write(&trapped, &ignored);
  uint32_t asked = misses() - before;
  for (uint32_t start = aw_cycles(); aw_cycles() - start < 300;) continue;
  uint32_t waited = aw_counter(AW_COUNTER_MISS_CYCLES);
  at[4] = at[0];
  waited = aw_counter(AW_COUNTER_MISS_CYCLES) - waited;
  printf("prefetches asked %u times, then accesses %u times, %s\n", (unsigned)asked,
         (unsigned)(misses() - before - asked), waited < 12 ? "at once" : "after waiting");
}

int main(void) {
  __asm__ volatile("wr %0, %%tbr; wr %1, %%asr24; wr %%g0, -2, %%asr26"
                   :
                   : "r"(table), "r"(AW_XCTL_OPCODES | SWITCHING));
  lines[aw_node()] = aw_shared_alloc((TRIALS + 2) * AW_LINE_BYTES);
  aw_barrier();
  for (int n = 0; n < TRIALS; n++) prepare(trial(n));
  aw_barrier();
  for (int n = 0; n < TRIALS && aw_node() == 1; n++) access(trial(n));
  if (aw_node() == 1) prefetch();
  aw_barrier();
  for (int n = 0; n < TRIALS && aw_node() == 2; n++) inspect(trial(n));
  if (aw_node() == 2) printf("%d trials\n", TRIALS);
  return failures != 0;
}
