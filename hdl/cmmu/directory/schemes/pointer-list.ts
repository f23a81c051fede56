/** A short list of node numbers, newest first, from which the pointer schemes are built. */

import { any, countWidth, indexWidth, mux, Struct, UInt, Vec } from "../../../lang/index.js";
import type { Bool, Type } from "../../../lang/index.js";

export type List = Struct<{ count: Type<UInt>; nodes: Type<Vec<UInt>> }>;

export class PointerList {
  readonly List: Type<List>;
  private readonly NodeId: Type<UInt>;

  constructor(
    nodes: number,
    private readonly size: number,
  ) {
    this.NodeId = UInt(indexWidth(nodes));
    this.List = Struct({ count: UInt(countWidth(size)), nodes: Vec(this.NodeId, size) });
  }

  /** Whether `node` is not listed and there is no room for it. */
  overflows(list: List, node: UInt): Bool {
    return list.count.eq(this.size).and(this.contains(list, node).not());
  }

  add(list: List, node: UInt): List {
    if (this.size === 0) return list;
    const longer = { count: list.count.add(1), nodes: [node, ...list.nodes.items.slice(0, -1)] };
    return mux(this.contains(list, node), list, longer);
  }

  listsOthers(list: List, node: UInt): Bool {
    // No node is listed twice, so two entries cannot both be `node`.
    const several = list.count.shr(1).orReduce();
    return several.or(list.count.ne(0).and(this.newest(list).ne(node)));
  }

  pop(list: List): { empty: Bool; node: UInt; rest: List } {
    const { count, nodes } = list;
    const rest =
      this.size === 0
        ? list
        : this.List.of({ count: count.sub(1), nodes: [...nodes.items.slice(1), this.NodeId.zero] });
    return { empty: count.eq(0), node: this.newest(list), rest };
  }

  private newest({ nodes }: List): UInt {
    return nodes.items.at(0) ?? this.NodeId.zero;
  }

  private contains({ count, nodes }: List, node: UInt): Bool {
    return any(...nodes.map((listed, i) => count.gt(i).and(listed.eq(node))));
  }
}
