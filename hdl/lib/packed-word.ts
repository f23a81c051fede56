import { Struct, UInt } from "../lang/index.js";
import type { Type } from "../lang/index.js";

export type PackedWord<K extends string> = Struct<Record<K, Type<UInt>>>;

/** The struct for a word that software packs, given its fields' widths from bit 0 up. */
export function PackedWord<K extends string>(
  widths: Readonly<Record<K, number>>,
): Type<PackedWord<K>> {
  const fields = Object.entries<number>(widths).map(([key, width]) => [key, UInt(width)]);
  return Struct(Object.fromEntries(fields.reverse()) as Record<K, Type<UInt>>);
}
