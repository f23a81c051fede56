/* Small kernels. Each prints its name, its cycles and its instructions, with the caches warm. */

#include <alewife.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KERNEL static __attribute__((noipa)) uint32_t
#define ITEMS 512
#define ORDER 20

static uint32_t items[ITEMS];

static void shuffle(void) {
  uint32_t state = 1;
  for (int i = 0; i < ITEMS; i++) items[i] = state = state * 1664525 + 1013904223;
}

KERNEL insertion_sort(void) {
  for (int i = 1; i < ITEMS / 2; i++) {
    uint32_t item = items[i];
    int j = i;
    for (; j > 0 && items[j - 1] > item; j--) items[j] = items[j - 1];
    items[j] = item;
  }
  return items[0];
}

KERNEL matrix_product(void) {
  static uint32_t product[ORDER][ORDER];
  for (int i = 0; i < ORDER; i++) {
    for (int j = 0; j < ORDER; j++) {
      uint32_t sum = 0;
      for (int k = 0; k < ORDER; k++) sum += items[i * ORDER + k] * items[k * ORDER + j];
      product[i][j] = sum;
    }
  }
  return product[items[0] % ORDER][1];
}

KERNEL checksum(void) {
  uint32_t crc = ~0u;
  for (int i = 0; i < ITEMS; i++) {
    crc ^= items[i];
    for (int bit = 0; bit < 32; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return crc;
}

static struct node {
  struct node *child[2];
  uint32_t key;
} nodes[ITEMS];

KERNEL search_tree(void) {
  struct node *root = NULL;
  for (int i = 0; i < ITEMS; i++) {
    struct node **link = &root;
    while (*link) link = &(*link)->child[items[i] > (*link)->key];
    nodes[i] = (struct node){.key = items[i]};
    *link = &nodes[i];
  }
  return root->key;
}

KERNEL fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

KERNEL recursion(void) { return fibonacci(18); }

KERNEL formatting(void) {
  char text[32];
  uint32_t sum = 0;
  for (int i = 0; i < 64; i++) {
    snprintf(text, sizeof text, "%x", (unsigned)items[i]);
    sum += strtoul(text, NULL, 16) + strlen(text);
  }
  return sum;
}

static void measure(const char *name, uint32_t (*kernel)(void)) {
  uint32_t cycles, instructions;
  for (int pass = 0; pass < 2; pass++) {
    shuffle();
    instructions = aw_counter(AW_COUNTER_INSTRUCTIONS);
    cycles = aw_cycles();
    kernel();
    cycles = aw_cycles() - cycles;
    instructions = aw_counter(AW_COUNTER_INSTRUCTIONS) - instructions;
  }
  printf("%s,%u,%u\n", name, (unsigned)cycles, (unsigned)instructions);
}

int main(void) {
  if (aw_node() != 0) return 0;
  measure("insertion sort", insertion_sort);
  measure("matrix product", matrix_product);
  measure("CRC-32", checksum);
  measure("search tree", search_tree);
  measure("recursion", recursion);
  measure("formatting", formatting);
  return 0;
}
