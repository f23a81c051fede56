/** Pointers that, on overflow, give way to a summary in the same bits, which may cover too much. */

import { cat, countWidth, indexWidth, mux, Struct, UInt } from "../../../lang/index.js";
import type { Bool, Type, Value } from "../../../lang/index.js";
import type { SharerFormat } from "./format.js";
import { PointerList } from "./pointer-list.js";
import type { List } from "./pointer-list.js";

export interface SharerSummary<S extends Value> {
  readonly type: Type<S>;
  /** The summary of one node. */
  of(node: UInt): S;
  add(summary: S, node: UInt): S;
  covers(summary: S, node: UInt): Bool;
}

/** `fill` counts the pointers, and one more than all of them means a summary. */
type Summarised = Struct<{ fill: Type<UInt>; bits: Type<UInt> }>;

/** A format that is exact up to `pointers` readers. With more, a write takes a cycle for each node. */
export function summarisedPointers<S extends Value>(
  nodes: number,
  pointers: number,
  summary: SharerSummary<S>,
): SharerFormat {
  const list = new PointerList(nodes, pointers);
  const blank = list.List.zero;
  const Pointers = UInt(pointers * indexWidth(nodes));
  const Sharers = Struct({
    fill: UInt(countWidth(pointers + 1)),
    bits: UInt(Math.max(Pointers.width, summary.type.width)),
  });
  const overflowed = ({ fill }: Summarised): Bool => fill.eq(pointers + 1);
  const asSummary = ({ bits }: Summarised): S =>
    summary.type.fromBits(bits.truncate(summary.type.width));
  const asList = ({ fill, bits }: Summarised): List =>
    list.List.fromBits(cat(fill.truncate(blank.count.width), bits.truncate(Pointers.width)));
  const stored = (fill: UInt, contents: Value): Summarised =>
    Sharers.of({
      fill: fill.extend(Sharers.zero.fill.width),
      bits: cat(contents).extend(Sharers.zero.bits.width),
    });
  const fromList = ({ count, nodes: listed }: List): Summarised => stored(count, listed);

  const format: SharerFormat<Summarised> = {
    Sharers,
    add(sharers, node) {
      const listed = asList(sharers);
      const converted = listed.nodes.items.reduce(
        (sofar, each) => summary.add(sofar, each),
        summary.of(node),
      );
      const next = mux<S>(overflowed(sharers), summary.add(asSummary(sharers), node), converted);
      const summarises = overflowed(sharers).or(list.overflows(listed, node));
      const full = Sharers.zero.with({ fill: pointers + 1 }).fill;
      return {
        sharers: mux(summarises, stored(full, next), fromList(list.add(listed, node))),
      };
    },
    coversOthers: (sharers, node) =>
      overflowed(sharers).or(list.listsOthers(asList(sharers), node)),
    /** A summary is read by asking about each node in turn. */
    pop(sharers, _home, popped) {
      const exact = list.pop(asList(sharers));
      const node = popped.truncate(exact.node.width);
      return {
        empty: mux(overflowed(sharers), popped.eq(nodes), exact.empty),
        node: mux(overflowed(sharers), node, exact.node),
        covered: overflowed(sharers).implies(summary.covers(asSummary(sharers), node)),
        rest: mux(overflowed(sharers), sharers, fromList(exact.rest)),
      };
    },
  };
  return format;
}
