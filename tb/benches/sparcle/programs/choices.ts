/** Seeded choices for generating programs. */

import { Random } from "../../../lang/random.js";

const CORNERS = [
  ...[0, 1, 2, 3, 4, -1, -2, -4, 0x80],
  ...[0x8000, 0xffff, 0x1_0000, -0x8000, -0x1_0000, -0x1_0001],
  ...[0x7fff_ffff, 0x8000_0000, 0x8000_0001],
];

export class Choices extends Random {
  word(): number {
    return Number(this.bits(32));
  }

  /** Picks by weight. */
  weighted<T>(items: readonly (readonly [number, T])[]): T {
    let left = this.below(items.reduce((sum, [weight]) => sum + weight, 0));
    return (items.find(([weight]) => (left -= weight) < 0) ?? items[0])[1];
  }

  /** A word that is often at the edge of some range, or small. */
  operand(): number {
    if (this.chance(0.35)) return this.pick(CORNERS) >>> 0;
    return this.chance(0.4) ? (this.word() >> this.below(32)) >>> 0 : this.word();
  }
}
