/** Vectors: a fixed number of values of one type. */

import { Data, indexWidth, UInt } from "./bits.js";
import { pick } from "./expression.js";
import type { Expression } from "./netlist.js";
import { joinName } from "./names.js";
import { expectInteger, expectType, Type, typeOf, Value } from "./value.js";
import type { Like } from "./value.js";

const MAX_LENGTH = 1 << 20;

/** Selects by a signal `indexWidth(items.length)` bits wide. Past the end, it gives the last. */
export function choose<V extends Value>(index: UInt, items: readonly V[]): V {
  expectInteger(items.length, "the number of items", 1, MAX_LENGTH);
  const type = typeOf(items[0]);
  const [selector] = UInt(indexWidth(items.length)).coerce(index);
  const leaves = items.map((item) => type.coerce(item));
  return type.wrap(
    type.leaves.map((_, leaf) =>
      pick(
        selector,
        leaves.map((item) => item[leaf]),
      ),
    ),
  );
}

class VecValue<V extends Value> extends Data<readonly Like<V>[]> {
  /** @internal */
  constructor(
    type: Type,
    leaves: readonly Expression[],
    readonly items: readonly V[],
  ) {
    super(type, leaves);
  }

  get length(): number {
    return this.items.length;
  }

  /** One item, to read or to set. A signal selects as in `choose`; past the end, `set` does nothing. */
  at(index: UInt | number): V {
    if (index instanceof Value) return choose(index, this.items);
    return this.items[expectInteger(index, "the index", 0, this.length - 1)];
  }

  map<T>(transform: (item: V, index: number) => T): T[] {
    return this.items.map(transform);
  }

  forEach(visit: (item: V, index: number) => void): void {
    this.items.forEach(visit);
  }

  [Symbol.iterator](): Iterator<V> {
    return this.items[Symbol.iterator]();
  }
}

class VecType<V extends Value> extends Type<Vec<V>> {
  constructor(
    private readonly item: Type<V>,
    private readonly length: number,
  ) {
    const leaves = Array.from({ length }, (_, i) =>
      item.leaves.map((leaf) => ({ ...leaf, path: joinName(String(i), leaf.path) })),
    );
    super(leaves.reverse().flat(), `Vec(${item.description}, ${length})`);
  }

  wrap(leaves: readonly Expression[]): Vec<V> {
    const size = this.item.leaves.length;
    const items = Array.from({ length: this.length }, (_, i) => {
      const end = leaves.length - i * size;
      return this.item.wrap(leaves.slice(end - size, end));
    });
    return new VecValue(this, leaves, items);
  }

  protected literalLeaves(literal: unknown): Expression[] | undefined {
    if (!Array.isArray(literal) || literal.length !== this.length) return undefined;
    return literal.toReversed().flatMap((item) => this.item.coerce(item));
  }
}

export interface Vec<V extends Value> extends VecValue<V> {}

/** A type of `length` items. As bits, item 0 is the least significant. */
export function Vec<V extends Value>(item: Type<V>, length: number): Type<Vec<V>> {
  const longest = Math.floor(MAX_LENGTH / Math.max(1, expectType(item, "Vec").leaves.length));
  return new VecType(item, expectInteger(length, "the length", 0, longest));
}
