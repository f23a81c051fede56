/** Seeded choices for generating programs. */

const CORNERS = [0, 1, 2, 3, 4, -1, -2, -4, 0x7fff_ffff, 0x8000_0000, 0x8000_0001, 0xffff, 0x80];

export class Random {
  constructor(private state: number) {}

  /** A counter, scrambled by rounds of multiplying and folding. */
  word(): number {
    this.state = (this.state + 0x9e37_79b9) >>> 0;
    let mixed = this.state;
    for (const factor of [0x85eb_ca6b, 0xc2b2_ae35]) {
      mixed = Math.imul(mixed ^ (mixed >>> 15), factor);
    }
    return (mixed ^ (mixed >>> 16)) >>> 0;
  }

  below(limit: number): number {
    return this.word() % limit;
  }

  percent(share: number): boolean {
    return this.below(100) < share;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Picks by weight. */
  weighted<T>(items: readonly (readonly [number, T])[]): T {
    let left = this.below(items.reduce((sum, [weight]) => sum + weight, 0));
    return (items.find(([weight]) => (left -= weight) < 0) ?? items[0])[1];
  }

  /** A word that is often at the edge of some range, or small. */
  operand(): number {
    if (this.percent(35)) return this.pick(CORNERS) >>> 0;
    return this.percent(40) ? (this.word() >> this.below(32)) >>> 0 : this.word();
  }
}
