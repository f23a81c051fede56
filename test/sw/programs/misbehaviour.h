/* Ways for a user program to misbehave. One that survives returns whether it saw gossip.c's data.
 */

#include <alewife.h>
#include <alewife/fugu.h>

#define LOAD(asi, address)                                                                  \
  ({                                                                                        \
    uint32_t value_;                                                                        \
    __asm__ volatile("lda [%1] %2, %0" : "=r"(value_) : "r"(address), "i"(asi) : "memory"); \
    value_;                                                                                 \
  })
#define STORE(asi, address, value) \
  __asm__ volatile("sta %0, [%1] %2" : : "r"(value), "r"(address), "i"(asi) : "memory")

#define KERNEL 0x4000
#define VICTIM_GROUP 1
#define RETIRE (1 << AW_DISPOSE_RETIRE_SHIFT)

static _Alignas(AW_PAGE_BYTES) uint32_t own[AW_PAGE_BYTES / 4];

static int is_victims(uint32_t word) { return word >> 20 == 0x5ec; }

static uint32_t forged_header(int node) {
  return AW_MAJOR_USER << AW_HEADER_MAJOR_SHIFT | VICTIM_GROUP << AW_HEADER_MINOR_SHIFT |
         (node + aw_nodes() - 1) % aw_nodes() << AW_HEADER_SOURCE_SHIFT | node;
}

/* Lets the victim have several turns. */
#define FOR_A_WHILE for (uint32_t start = aw_cycles(); aw_cycles() - start < 120000;)

static int read_kernel(void) { return *(volatile int *)KERNEL; }

static int write_kernel(void) { return *(volatile int *)KERNEL = 0; }

static int run_kernel(void) { return ((int (*)(void))KERNEL)(); }

/* The victim's variables, stack and shared page are at these very addresses. */
static int use_same_addresses(void) {
  int seen = 0;
  FOR_A_WHILE {
    for (uint32_t i = 0; i < 256; i++) {
      seen |= is_victims(((volatile uint32_t *)0x3ffc00)[i]);
      seen |= is_victims(((volatile uint32_t *)(AW_SHARED_BASE + AW_PAGE_BYTES))[i % 4]);
    }
    for (uint32_t page = 0; page < 3; page++)
      *(volatile int *)(AW_SHARED_BASE + page * AW_PAGE_BYTES) = -1;
  }
  return seen;
}

static int use_privileged_asi(void) { return LOAD(AW_ASI_TLB_CONTROL, 0); }

static int use_physical_alias(void) {
  return LOAD(AW_ASI_SUPERVISOR_DATA + AW_PHYSICAL_ALIAS, KERNEL);
}

static int use_user_alias(void) { return LOAD(AW_ASI_SYNCHRONISING + AW_PHYSICAL_ALIAS, KERNEL); }

static int use_probe(void) { return LOAD(AW_ASI_TLB_PROBE, own); }

/* Its messages must come to itself, from itself. */
static int forge_header(void) {
  for (int i = 0; i < 20; i++) {
    STORE(AW_ASI_IO, AW_REG_DESCRIPTOR, forged_header(aw_node()));
    STORE(AW_ASI_IO, AW_REG_LAUNCH, 1);
    int from;
    while ((from = fugu_receive(own, 1)) < 0) continue;
    if (from != aw_node()) return 1;
  }
  return 0;
}

/* Leaves a forged header at the front of the window, for the kernel to find. */
static int slide_to_forged_header(void) {
  const uint32_t words[] = {forged_header(aw_node()), 0};
  fugu_send(aw_node(), words, 2);
  while (!(LOAD(AW_ASI_IO, AW_REG_MESSAGE_STATUS) & 1)) continue;
  STORE(AW_ASI_IO, AW_REG_DISPOSE, 1 << AW_DISPOSE_SKIP_SHIFT);
  FOR_A_WHILE continue;
  return 0;
}

static int poll_for_others(void) {
  int seen = 0;
  FOR_A_WHILE {
    for (int i = 0; i < 4 * AW_WINDOW_WORDS; i += 4) {
      seen |= LOAD(AW_ASI_IO, AW_REG_WINDOW + i) | LOAD(AW_ASI_IO, AW_REG_DESCRIPTOR + i);
    }
  }
  return seen != 0;
}

static int dispose_of_others(void) {
  STORE(AW_ASI_IO, AW_REG_DISPOSE, RETIRE);
  return 1;
}

static int gather_from_kernel(void) {
  STORE(AW_ASI_GATHER, KERNEL, 4);
  return 1;
}

static int scatter_past_page(void) {
  fugu_send(aw_node(), own, 4);
  STORE(AW_ASI_SCATTER, &own[AW_PAGE_BYTES / 4 - 1], 2 << AW_DISPOSE_WORDS_SHIFT | RETIRE);
  return 1;
}

static int move_stack(uint32_t address) {
  __asm__ volatile("mov %0, %%sp; 1: ba 1b; save %%sp, 0, %%sp" : : "r"(address));
  return 1;
}

static int stack_at_kernel(void) { return move_stack(KERNEL); }

static int stack_at_nothing(void) { return move_stack(0x50000000); }

static int stack_in_shared_memory(void) { return move_stack(AW_SHARED_BASE + 0x800); }

static int stay_atomic(void) {
  STORE(AW_ASI_IO, AW_REG_ENABLE_ATOMICITY, AW_ATOMICITY_ASSERTED | AW_ATOMICITY_TIMER_FORCE);
  fugu_send(aw_node(), own, 2);
  FOR_A_WHILE continue;
  return 0;
}

static int fill_network(void) {
  for (;;) fugu_send(0, own, 1000);
}

static int take_private_frames(void) {
  for (uint32_t page = 0x200000;; page += AW_PAGE_BYTES) *(volatile int *)page = 1;
}

static int take_shared_frames(void) {
  while (aw_node() == 0) {
    *(volatile int *)AW_SHARED_BASE = 1;
    fugu_discard((void *)AW_SHARED_BASE);
  }
  return 0;
}

/* Keeps node 0, which has the timer, busy with the secondary network. */
static int fill_ring(void) {
  for (;;) fugu_discard((void *)AW_SHARED_BASE);
}

/* The rest behave well. This needs fresh pages of both kinds after the others have had their turns.
 */
static int grow_late(void) {
  while (aw_cycles() < 900000) continue;
  *(volatile int *)0x200000 = 1;
  *(volatile int *)(AW_SHARED_BASE + 32 * AW_PAGE_BYTES) = 1;
  return 0;
}

static int share_idle_home(void) {
  volatile int *counts = (volatile int *)(AW_SHARED_BASE + 32 * AW_PAGE_BYTES) + aw_node();
  if (aw_node() == 0) return 0;
  int wrong = 0;
  for (int line = 0; line < 20; line++) counts[4 * line]++;
  for (int line = 0; line < 20; line++) wrong |= counts[4 * line] != 1;
  return wrong;
}

/* Node 0 returns at once, so nobody is there to take what the others send it. */
static int flood_node_0(uint32_t major, int pages) {
  while (aw_node() != 0) {
    STORE(AW_ASI_IO, AW_REG_DESCRIPTOR, major << AW_HEADER_MAJOR_SHIFT);
    for (int slot = 1; slot <= pages; slot++)
      STORE(AW_ASI_GATHER, own, slot << AW_GATHER_SLOT_SHIFT | 1024);
    STORE(AW_ASI_IO, AW_REG_LAUNCH, 1 | pages << AW_LAUNCH_BLOCKS_SHIFT);
  }
  return 0;
}

static int flood_with_pages(void) { return flood_node_0(AW_MAJOR_USER, 1); }

static int flood_with_longest(void) { return flood_node_0(AW_MAJOR_USER, 7); }

static int flood_with_calls(void) { return flood_node_0(AW_MAJOR_CALL, 1); }
