/** A page's colour is the part of its number that also indexes a cache. */

import { PAGE_SHIFT } from "../defs/translation.js";

export function colourBits(wayKiB: number): number {
  return Math.max(0, Math.log2(wayKiB * 1024) - PAGE_SHIFT);
}
