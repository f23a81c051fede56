#include <alewife.h>
#include <alewife/array.h>
#include <stdio.h>

AW_SHARED static volatile int a = 1;
AW_SHARED static volatile int b[100] = {[99] = 2};
AW_SHARED static const int c = 3;
AW_SHARED static volatile int d;
AW_SHARED static volatile int e = 5;

static int home(const volatile void *shared) {
  return ((uintptr_t)shared - AW_SHARED_BASE) >> AW_HOME_SHIFT;
}

int main(void) {
  aw_array_t array = aw_array_alloc(50, sizeof(int), 3);
  for (int i = aw_node(); i < 50; i += aw_nodes()) *(int *)aw_array_at(&array, i) = 100 + i;
  aw_barrier();
  for (int i = 0; i < 50; i++) {
    int *element = aw_array_at(&array, i);
    if (*element != 100 + i || home(element) != i / 3 % aw_nodes()) return 1;
  }
  for (int i = 0; i < 99; i++) {
    if (b[i] != 0) return 2;
  }
  if (aw_node() == 0) printf("%d %d %d %d %d\n", home(&a), home(b), home(&c), home(&d), home(&e));
  return a + b[99] + *(const volatile int *)&c + d + e != 11;
}
