/** The associative scheme's rows: the lines of one cache index, and the cells that they share. */

import { indexWidth, mux, Struct, typeOf, Vec } from "../../../lang/index.js";
import type { Type } from "../../../lang/index.js";
import { bypass, Chain, Link } from "../schemes/chain.js";
import type { Entry, Layout } from "./layout.js";

/**
 * A cache gives up its other read-only lines of a row before it asks to read one. So each read
 * request is also the replacement hint, and takes the node off whichever list had it.
 */
export function pooled(
  Entry: Type<Entry>,
  nodes: number,
  lines: number,
  cacheLines: number,
): Layout {
  const heads = Math.ceil(lines / cacheLines);
  const Meta = typeOf(Entry.zero.meta);
  const Row = Struct({
    lines: Vec(Struct({ meta: Meta, head: Link(nodes) }), heads),
    cells: Vec(Link(nodes), nodes),
  });
  return {
    rows: Math.min(lines, cacheLines),
    bits: {
      sharers: (heads + nodes) * Link(nodes).width,
      protocol: heads * Meta.width,
      tags: 0,
      replacement: 0,
    },
    find(bits, line) {
      const row = Row.fromBits(bits);
      const tag = line.shr(indexWidth(cacheLines)).truncate(indexWidth(heads));
      const { meta, head } = row.lines.at(tag);
      const chain = Chain(nodes).of({ head, cells: row.cells }).asUInt();
      return {
        entry: Entry.of({ meta, sharers: chain }),
        placement: "found",
        line,
        changed({ entry, adds, node }) {
          const next = Chain(nodes).fromBits(entry.sharers);
          const others = row.lines.map((other) =>
            other.with({ head: mux(adds, bypass(other.head, node, row.cells), other.head) }),
          );
          return Row.of({
            lines: others.map((other, i) =>
              mux(tag.eq(i), { meta: entry.meta, head: next.head }, other),
            ),
            cells: mux(adds, next.cells, row.cells),
          }).asUInt();
        },
      };
    },
  };
}
