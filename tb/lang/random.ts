/** Seeded random numbers for writing stimulus. A seed gives the same sequence everywhere. */

export class Random {
  private state: bigint;

  constructor(seed: number) {
    this.state = BigInt(seed);
  }

  /** An unsigned number of `width` bits. */
  bits(width: number): bigint {
    let value = 0n;
    for (let made = 0; made < width; made += 64) value = (value << 64n) | this.splitMix64();
    return BigInt.asUintN(width, value);
  }

  /** A whole number from 0 to `count - 1`. */
  below(count: number): number {
    return Math.floor(this.fraction() * count);
  }

  /** A whole number from `least` to `most`, both included. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const keyed = items.map((item) => ({ item, key: this.fraction() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }

  private fraction(): number {
    return Number(this.bits(53)) / 2 ** 53;
  }

  private splitMix64(): bigint {
    const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
    let mixed = (this.state = wrap(this.state + 0x9e3779b97f4a7c15n));
    mixed = wrap((mixed ^ (mixed >> 30n)) * 0xbf58476d1ce4e5b9n);
    mixed = wrap((mixed ^ (mixed >> 27n)) * 0x94d049bb133111ebn);
    return mixed ^ (mixed >> 31n);
  }
}
