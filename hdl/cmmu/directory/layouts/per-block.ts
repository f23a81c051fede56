import type { Type } from "../../../lang/index.js";
import { typeOf } from "../../../lang/index.js";
import type { Entry, Layout } from "./layout.js";

/** One entry for every block. */
export function perBlock(Entry: Type<Entry>, blocks: number): Layout {
  const { meta, sharers } = Entry.zero;
  return {
    rows: blocks,
    bits: { sharers: sharers.width, protocol: typeOf(meta).width, tags: 0, replacement: 0 },
    find: (row, block) => ({
      entry: Entry.fromBits(row),
      placement: "found",
      block,
      changed: ({ entry }) => entry.asUInt(),
    }),
  };
}
