/** Words and lines, as a script holds them. */

import { WORD_BITS } from "../../hdl/defs/network.js";
import type { Random } from "../lang/index.js";

export function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function randomWords(random: Random, count: number): number[] {
  return upTo(count).map(() => Number(random.bits(WORD_BITS)));
}

/** The first word is the most significant. */
export function lineOf(words: readonly number[]): bigint {
  return words.reduce((line, word) => (line << BigInt(WORD_BITS)) | BigInt(word), 0n);
}

export type Fields<Widths> = Partial<Record<keyof Widths, number>>;

/** A word from its fields, which `widths` lists from bit 0 up. */
export function packed<Widths extends Readonly<Record<string, number>>>(
  widths: Widths,
  values: Fields<Widths>,
): number {
  return Object.entries(widths).reduceRight(
    (word, [name, width]) => word * 2 ** width + (values[name] ?? 0),
    0,
  );
}
