/** The names that the wrappers, the wiring and the build of a partitioned design agree on. */

export const WRAPPER = "partition_wrapper";
export const WIRING_HEADER = "wiring.h";

export function modelName(partition: number): string {
  return `Vpartition${partition}`;
}
