/** A few pointers. One reader more pushes out the oldest (Dir-i-NB in the literature). */

import { mux } from "../../../lang/index.js";
import { AddStatus } from "../sharer-store.js";
import type { SharerFormat } from "./format.js";
import { PointerList } from "./pointer-list.js";
import type { List } from "./pointer-list.js";

export function limitedEvict(nodes: number, pointers: number): SharerFormat<List> {
  const list = new PointerList(nodes, pointers);
  return {
    Sharers: list.List,
    add: (sharers, node) => ({
      status: mux(list.overflows(sharers, node), AddStatus.of("displace"), "ok"),
      sharers: list.add(sharers, node),
    }),
    coversOthers: (sharers, node) => list.listsOthers(sharers, node),
    pop: (sharers) => list.pop(sharers),
    displace: (sharers) => ({
      victim: sharers.nodes.at(pointers - 1),
      rest: sharers.with({ count: pointers - 1 }),
    }),
  };
}
