/** A page's colour is the part of its number that also indexes a cache. */

import { PAGE_SHIFT } from "../defs/translation.js";
import { cat } from "../lang/index.js";
import type { UInt } from "../lang/index.js";

export function colourBits(cacheKiB: number): number {
  return Math.max(0, Math.log2(cacheKiB * 1024) - PAGE_SHIFT);
}

export function pageOf(address: UInt): UInt {
  return address.slice(31, PAGE_SHIFT);
}

export function onPage(page: UInt, address: UInt): UInt {
  return cat(page, address.truncate(PAGE_SHIFT));
}
