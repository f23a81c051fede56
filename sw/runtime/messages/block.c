/* Bulk transfer. */

#include "internal.h"
#include "parallel/slice.h"

/* A longer block goes in pieces, so that other messages get a turn and each piece can be buffered.
 */
#define PIECE_WORDS 2048

#define WORDS_PER_SLOT 2

LINK(__aw_start_program_handlers);

void __aw_launch_block(const uint32_t *words, size_t bytes, const void *block, uint32_t gather,
                       uint32_t ipilaunch);

bool __aw_lies_on(uint32_t node, const void *block, size_t bytes) {
  bool shared = (uintptr_t)block >= AW_SHARED_BASE;
  uint32_t size = read_register(shared ? AW_REG_SHARED_BYTES : AW_REG_PRIVATE_BYTES);
  uint32_t offset = (uintptr_t)block - (shared ? slice_base(node) : 0);
  return (uintptr_t)block >= AW_NULL_PAGE_BYTES && offset <= size && bytes <= size - offset;
}

static inline void check_block(uint32_t node, const void *block, size_t bytes) {
  if (((uintptr_t)block | bytes) % WORD_BYTES != 0) {
    __aw_fatal("a block must be whole words, but is %u bytes at 0x%x", bytes, (unsigned)block);
  }
  if (!__aw_lies_on(node, block, bytes)) {
    __aw_fatal("the block of %u bytes at 0x%x is not in the memory of node %u%s", bytes,
               (unsigned)block, (unsigned)node, null_hint(block));
  }
}

static void ignore(int from, const uint32_t *words, int count) {
  (void)from, (void)words, (void)count;
}

static inline void send_piece(int node, uint32_t *to, const uint32_t *from, uint32_t length,
                              aw_handler_t handler, const uint32_t *words, int count) {
  uint32_t message[BLOCK_WORDS + AW_BLOCK_MESSAGE_WORDS];
  uint32_t literals = BLOCK_WORDS + count;
  uint32_t slot = (literals + 1) / WORDS_PER_SLOT;
  message[HEADER] = __aw_own_header() | BLOCK_KIND << AW_HEADER_MAJOR_SHIFT | node;
  message[HANDLER] = (uintptr_t)handler | MAY_HAVE_MORE;
  message[BLOCK_ADDRESS] = (uintptr_t)to;
  message[BLOCK_IPICST] =
      length << AW_DISPOSE_WORDS_SHIFT | literals << AW_DISPOSE_SKIP_SHIFT | RETIRE;
  for (int i = 0; i < count; i++) message[BLOCK_WORDS + i] = words[i];
  __aw_launch_block(message, WORD_BYTES * literals, from, slot << AW_GATHER_SLOT_SHIFT | length,
                    1 << AW_LAUNCH_BLOCKS_SHIFT | literals);
}

void aw_start_block(int node, void *to, const void *from, size_t bytes, aw_handler_t handler,
                    const uint32_t *words, int count) {
  check_node("aw_send_block", node);
  check_count("aw_send_block", count, AW_BLOCK_MESSAGE_WORDS);
  if (!handler) handler = ignore;
  if (bytes == 0) return __aw_send(node, handler, words, count);
  check_block(own_node(), from, bytes);
  check_block(node, to, bytes);

  uint32_t *target = to, left = bytes / WORD_BYTES;
  const uint32_t *source = from;
  for (; left > PIECE_WORDS; left -= PIECE_WORDS, target += PIECE_WORDS, source += PIECE_WORDS) {
    send_piece(node, target, source, PIECE_WORDS, ignore, NULL, 0);
  }
  send_piece(node, target, source, left, handler, words, count);
}

void aw_finish_blocks(void) {
  while (FIELD(read_register(AW_REG_MESSAGE_STATUS), STATUS_SENDING)) continue;
}

void aw_send_block(int node, void *to, const void *from, size_t bytes, aw_handler_t handler,
                   const uint32_t *words, int count) {
  aw_start_block(node, to, from, bytes, handler, words, count);
  aw_finish_blocks();
}
