/** The associative scheme's format: a linked list of sharers, through a cell for each node. */

import { indexWidth, mux, Struct, UInt, Valid, Vec } from "../../../lang/index.js";
import type { Type } from "../../../lang/index.js";
import type { SharerFormat } from "./format.js";

export type Link = Valid<UInt>;
/** A line's list: its own head, and the pool, in which each node's cell names the next. */
export type Chain = Struct<{ head: Type<Link>; cells: Type<Vec<Link>> }>;

export function Link(nodes: number): Type<Link> {
  return Valid(UInt(indexWidth(nodes)));
}

export function Chain(nodes: number): Type<Chain> {
  return Struct({ head: Link(nodes), cells: Vec(Link(nodes), nodes) });
}

/**
 * A link that named `node` now passes it by. The cells of a drained list are simply abandoned: they
 * change too, but nothing leads to them.
 */
export function bypass(link: Link, node: UInt, cells: Vec<Link>): Link {
  return mux(link.valid.and(link.payload.eq(node)), cells.at(node), link);
}

export function chained(nodes: number): SharerFormat<Chain> {
  return {
    Sharers: Chain(nodes),
    add: ({ head, cells }, node) => ({
      sharers: Chain(nodes).of({
        head: { valid: 1, payload: node },
        cells: cells.map((cell, i) => bypass(mux(node.eq(i), head, cell), node, cells)),
      }),
    }),
    coversOthers: ({ head, cells }, node) =>
      head.valid.and(head.payload.ne(node).or(cells.at(node).valid)),
    pop: (chain) => ({
      empty: chain.head.valid.not(),
      node: chain.head.payload,
      rest: chain.with({ head: chain.cells.at(chain.head.payload) }),
    }),
  };
}
