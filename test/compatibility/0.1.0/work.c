#include <alewife.h>
#include <stdio.h>

int main(void) {
  for (volatile int i = 0; i < WORK; i++) continue;
  aw_barrier();
  if (aw_node() == 0) puts("done");
  return 0;
}
