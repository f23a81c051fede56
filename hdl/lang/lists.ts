/** `items.flatMap(expand)`, for the hot paths: V8's own takes several times as long. */
export function flatMapped<T, U>(
  items: readonly T[],
  expand: (item: T, index: number) => U | readonly U[],
): U[] {
  const all: U[] = [];
  for (let i = 0; i < items.length; i++) {
    const expanded = expand(items[i], i);
    if (Array.isArray(expanded)) for (const each of expanded as U[]) all.push(each);
    else all.push(expanded as U);
  }
  return all;
}
