/*
 * The globally coherent copy. DMA sees only its own node's cache, so the processor at each end
 * brings in the protocol. The source's home loads from each line, which recalls any dirty copy. The
 * destination's home takes the data in private memory and stores it, which invalidates every copy,
 * even one that a reader fetches while the data is on its way.
 */

#include <string.h>

#include "internal.h"
#include "parallel/slice.h"

#define PIECE_BYTES 1024

/* Shorter blocks are quicker to load and store. */
#define SHORTEST_BYTES 128

/* The words of a request, and of a piece. FINISHED is null in all but the last piece. */
enum { TO, FROM, BYTES, CALLER, FINISHED, COPY_WORDS };

/* A block is stored just before its handler runs, so one buffer serves every sender. */
static _Alignas(AW_LINE_BYTES) char landing[PIECE_BYTES];

static uint32_t holder(uintptr_t address, uint32_t caller) {
  return address >= AW_SHARED_BASE ? home_of((void *)address) : caller;
}

static void finish(int from, const uint32_t *words, int count) {
  (void)from, (void)count;
  *(volatile uint32_t *)words[0] = 1;
}

static void store_piece(int from, const uint32_t *piece, int count) {
  (void)from, (void)count;
  memcpy((void *)piece[TO], landing + piece[FROM] % AW_LINE_BYTES, piece[BYTES]);
  if (piece[FINISHED]) aw_send(piece[CALLER], finish, &piece[FINISHED], 1);
}

/* Each piece is whole lines of the source. */
static void send_pieces(int caller, const uint32_t *request, int count) {
  uint32_t node = holder(request[TO], caller), end = request[FROM] + request[BYTES];
  (void)count;
  for (uintptr_t from = request[FROM], next; from < end; from = next) {
    uintptr_t first = from & -AW_LINE_BYTES;
    next = end - first > PIECE_BYTES ? first + PIECE_BYTES : end;
    if (from >= AW_SHARED_BASE) {
      for (uintptr_t line = first; line < next; line += AW_LINE_BYTES) *(volatile uint32_t *)line;
    }
    uint32_t piece[COPY_WORDS] = {request[TO] + (from - request[FROM]), from, next - from, caller,
                                  next == end ? request[FINISHED] : 0};
    aw_start_block(node, landing, (void *)first, round_up(next, WORD_BYTES) - first, store_piece,
                   piece, COPY_WORDS);
  }
}

static void check_whole(const void *block, size_t bytes) {
  uint32_t node = holder((uintptr_t)block, own_node());
  if (node < read_register(AW_REG_NODES) && __aw_lies_on(node, block, bytes)) return;
  __aw_fatal("aw_copy was given %u bytes at 0x%x, which no one memory holds%s", bytes,
             (unsigned)block, null_hint(block));
}

void aw_copy(void *to, const void *from, size_t bytes) {
  if (bytes == 0) return;
  check_whole(to, bytes);
  check_whole(from, bytes);
  uint32_t self = own_node(), source = holder((uintptr_t)from, self);
  bool local = source == self && holder((uintptr_t)to, self) == self;
  /* Handlers and atomic sections cannot let the reply in. */
  if (local || bytes < SHORTEST_BYTES || interrupt_level() != 0) {
    memcpy(to, from, bytes);
    return;
  }
  volatile uint32_t finished = 0;
  uint32_t request[COPY_WORDS] = {(uintptr_t)to, (uintptr_t)from, bytes, self,
                                  (uintptr_t)&finished};
  if (source == self) send_pieces(self, request, COPY_WORDS);
  else aw_send(source, send_pieces, request, COPY_WORDS);
  aw_await(&finished, 1);
}
