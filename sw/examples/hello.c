/* Every node says hello. The lines may come in any order, but never mix. */

#include <alewife.h>
#include <stdio.h>

int main(void) {
  printf("Hello from node %d of %d\n", aw_node(), aw_nodes());
  return 0;
}
