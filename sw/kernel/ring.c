/* The kernels talk to one another over the secondary network. */

#include "kernel.h"

#define PACKET_WORDS (sizeof(struct packet) / 4)

/* A node has at most a page request, two ends and an acknowledgement under way for each process. */
#define PACKETS_A_PROCESS_A_NODE 8

static struct packet *queue;
static uint32_t capacity, oldest, waiting;

static uint32_t status(void) { return LOAD(AW_ASI_SECONDARY_STATUS, 0); }

static void command(uint32_t strobes) { STORE(AW_ASI_SECONDARY_STATUS, 0, strobes); }

void start_ring(void) {
  capacity = PACKETS_A_PROCESS_A_NODE * image_count * node_count;
  queue = allocate(capacity * sizeof *queue);
  command(AW_SECONDARY_ENABLE_RECEIVE | (this_node == 0 ? AW_SECONDARY_MAKE_TOKEN : 0));
}

/* Only queues what has arrived, so that it is safe in the middle of anything. */
static void empty_station(void) {
  if (!(status() & AW_SECONDARY_STATUS_RECEIVED) || waiting == capacity) return;
  uint32_t *words = (uint32_t *)&queue[(oldest + waiting++) % capacity];
  for (uint32_t i = 0; i < PACKET_WORDS; i++) words[i] = LOAD(AW_ASI_SECONDARY_INPUT, 4 * i);
  command(AW_SECONDARY_ENABLE_RECEIVE);
}

/* Two kernels may be sending to each other, so each keeps its own station empty while it waits. */
void tell(uint32_t node, enum packet_kind kind, const struct process *process, uint32_t first,
          uint32_t second) {
  const uint32_t words[PACKET_WORDS] = {node, this_node, kind, process->id, first, second};
  for (uint32_t i = 0; i < PACKET_WORDS; i++) STORE(AW_ASI_SECONDARY_OUTPUT, 4 * i, words[i]);
  do {
    command(AW_SECONDARY_SEND);
    while (status() & AW_SECONDARY_STATUS_SENDING) empty_station();
  } while (status() & AW_SECONDARY_STATUS_REFUSED);
}

bool packet_waits(void) {
  empty_station();
  return waiting > 0;
}

void serve_ring(void) {
  if (!packet_waits()) return;
  const struct packet *packet = &queue[oldest];
  (packet->kind < FIND_PAGE ? serve_schedule_packet : serve_page_packet)(process_with(packet->id),
                                                                         packet);
  oldest = (oldest + 1) % capacity;
  waiting--;
}
