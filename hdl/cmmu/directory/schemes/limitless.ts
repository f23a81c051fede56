/** A few pointers, and a bit for the home itself. One reader more traps to software. */

import { Bool, mux, Struct } from "../../../lang/index.js";
import type { Type } from "../../../lang/index.js";
import type { SharerFormat } from "./format.js";
import { PointerList } from "./pointer-list.js";
import type { List } from "./pointer-list.js";
import type { DirectoryScheme } from "./scheme.js";

type Sharers = Struct<{ local: Type<Bool>; remote: Type<List> }>;

function format(nodes: number, pointers: number): SharerFormat<Sharers> {
  const list = new PointerList(nodes, pointers);
  return {
    Sharers: Struct<{ local: Type<Bool>; remote: Type<List> }>({ local: Bool, remote: list.List }),
    add: (sharers, node, home) => ({
      overflows: node.ne(home).and(list.overflows(sharers.remote, node)),
      sharers: mux(
        node.eq(home),
        sharers.with({ local: 1 }),
        sharers.with({ remote: list.add(sharers.remote, node) }),
      ),
    }),
    coversOthers: ({ local, remote }, node, home) =>
      local.and(node.ne(home)).or(list.listsOthers(remote, node)),
    pop(sharers, home) {
      // The home goes last, since its answer has the shortest way to come.
      const { empty, node, rest } = list.pop(sharers.remote);
      return {
        empty: empty.and(sharers.local.not()),
        node: mux(empty, home, node),
        rest: mux(empty, sharers.with({ local: 0 }), sharers.with({ remote: rest })),
      };
    },
    pointers: ({ local, remote }) => ({ local, count: remote.count, nodes: remote.nodes }),
  };
}

export const limitless: DirectoryScheme<"pointers"> = {
  name: "limitless",
  reads: ["pointers"],
  software: true,
  neverSparse: "evicting an entry would lose the sharers that software holds",
  format: ({ nodes, pointers }) => format(nodes, pointers),
};
