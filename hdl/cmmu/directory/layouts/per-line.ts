import type { Type } from "../../../lang/index.js";
import { typeOf } from "../../../lang/index.js";
import type { Entry, Layout } from "./layout.js";

/** One entry for every line. */
export function perLine(Entry: Type<Entry>, lines: number): Layout {
  const { meta, sharers } = Entry.zero;
  return {
    rows: lines,
    bits: { sharers: sharers.width, protocol: typeOf(meta).width, tags: 0, replacement: 0 },
    find: (row, line) => ({
      entry: Entry.fromBits(row),
      placement: "found",
      line,
      changed: ({ entry }) => entry.asUInt(),
    }),
  };
}
