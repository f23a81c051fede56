/* Makes handlers' stacks as they are needed, and runs handlers on them. */

#include "stacks.h"

/* A base frame's address must be one that a single sethi can make. */
#define ALIGNMENT 1024
#define SETHI_TO_SP 0x1d000000
#define SETHI_SHIFT 10

/* The first stack has this share of private memory, and each later one half as much as the last. */
#define FIRST_SHARE 16
#define USUAL_BYTES 8192
#define SMALLEST_BYTES 4096
/* The heap must have room for so many before it gives one. */
#define SPARE_TIMES 3

/* The instruction of messages/entry.S that sets the stack pointer. */
extern WEAK uint32_t __aw_direct_frame[];

struct handler_stack *__aw_handler_stacks;

static struct handler_stack *direct;
static uint32_t borrowing_instruction, made;
static bool any_set_aside;

static uint32_t next_size(void) {
  uint32_t first = read_register(AW_REG_PRIVATE_BYTES) / FIRST_SHARE;
  uint32_t bytes = first <= USUAL_BYTES ? first : first >> (made < 31 ? made : 31);
  if (bytes < USUAL_BYTES) bytes = first < USUAL_BYTES ? SMALLEST_BYTES : USUAL_BYTES;
  if (bytes < aw_options.stack_bytes && aw_options.stack_bytes < AW_SHARED_BASE) {
    bytes = aw_options.stack_bytes;
  }
  return round_up(STACK_GUARD_BYTES + bytes, ALIGNMENT);
}

/* On a small machine the program's own needs come first, until a handler has had to wait. */
static bool can_spare(uint32_t bytes) {
  void *room = __aw_private_alloc(1, SPARE_TIMES * bytes);
  if (room) __aw_private_free(room);
  return room;
}

static struct handler_stack *make_stack(void) {
  uint32_t bytes = next_size();
  if (!any_set_aside && !can_spare(bytes)) return NULL;
  char *memory = __aw_private_alloc(ALIGNMENT, bytes + sizeof(struct handler_stack));
  if (!memory) return NULL;
  made++;
  struct handler_stack *stack = (struct handler_stack *)(memory + bytes);
  stack->next = __aw_handler_stacks;
  stack->limit = memory + STACK_GUARD_BYTES;
  return __aw_handler_stacks = stack;
}

/* Null if the heap has no room, and the handler must then borrow the stack that it finds. */
static struct handler_stack *take_stack(uint32_t level) {
  uint32_t outside = mask();
  struct handler_stack *stack = __aw_handler_stacks;
  while (stack && stack->state != FREE) stack = stack->next;
  if (!stack) stack = make_stack();
  if (stack) stack->state = RUNNING, stack->level = level, stack->guests = 0;
  unmask(outside);
  return stack;
}

/* The entry code is patched, since asking which stack to use would slow every message. */
static uint32_t renew_direct_stack(void) {
  direct = take_stack(ATOMIC_LEVEL);
  *__aw_direct_frame =
      direct ? SETHI_TO_SP | (uintptr_t)direct >> SETHI_SHIFT : borrowing_instruction;
  __asm__ volatile("flush %0" : : "r"(__aw_direct_frame) : "memory");
  return direct ? (uintptr_t)direct->limit | AW_LIMIT_ENABLED : 0;
}

void __aw_start_direct_stack(void) {
  borrowing_instruction = *__aw_direct_frame;
  WRITE_ASR(AW_ASR_HLIM, renew_direct_stack());
}

uint32_t __aw_give_up_stack(struct handler_stack *stack) {
  any_set_aside = true;
  return stack == direct ? renew_direct_stack() : stack->base.frame.locals[1];
}

static struct handler_stack *stack_at(const char *sp) {
  struct handler_stack *stack = __aw_handler_stacks;
  while (stack && (sp < stack->limit - STACK_GUARD_BYTES || sp > (char *)stack))
    stack = stack->next;
  return stack;
}

struct handler_stack *__aw_own_handler_stack(void) {
  return stack_at(stack_pointer());
}

char *__aw_thread_stack_pointer(void) {
  char *sp = stack_pointer();
  for (struct handler_stack *stack; (stack = stack_at(sp));) {
    flush_windows();
    sp = (char *)(stack->state == RESUMED ? stack->resumer.frame : stack->base.frame.caller);
  }
  return sp;
}

void __aw_run_on_own_stack(aw_handler_t handler, int from, const uint32_t *words, int count) {
  struct handler_stack *stack = take_stack(interrupt_level());
  if (stack) {
    for (int i = 0; i < count; i++) stack->base.words[i] = words[i];
    bool ended =
        __aw_call_from(from, stack->base.words, count, handler, &stack->base, stack->limit);
    if (ended) stack->state = FREE;
    return;
  }
  struct handler_stack *host = __aw_own_handler_stack();
  if (host) host->guests++;
  __aw_call_from(from, words, count, handler, NULL, NULL);
  if (host) host->guests--;
}

LINK(__aw_end_resumed_handler);
LINK(__aw_jump_in_handler);
