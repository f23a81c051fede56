/** Computes the result for each text once, and keeps it for good. */
export function memoised<T>(compute: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>();
  return (key) => {
    const found = known.get(key);
    if (found !== undefined || known.has(key)) return found as T;
    const result = compute(key);
    known.set(key, result);
    return result;
  };
}
