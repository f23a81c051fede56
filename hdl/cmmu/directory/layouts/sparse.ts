/** A set-associative cache of entries, with no backing store: a line without one is uncached. */

import type { SparseParameters } from "../../../defs/parameters.js";
import {
  Bool,
  cat,
  fromBools,
  indexWidth,
  mux,
  select,
  Struct,
  typeOf,
  UInt,
  Vec,
} from "../../../lang/index.js";
import type { Type } from "../../../lang/index.js";
import { chooseOneHot, gate, lowestOne } from "../../../lib/index.js";
import { Placement } from "../sharer-store.js";
import type { Entry, Layout } from "./layout.js";
import { replacementPolicy } from "../../replacement.js";

/** A victim keeps its way until its last copy is back, and a set evicts one way at a time. */
export function sparse(
  Entry: Type<Entry>,
  lines: number,
  { entries, ways, replacement }: SparseParameters,
): Layout {
  const sets = entries / ways;
  const setBits = indexWidth(sets);
  const Tag = UInt(indexWidth(lines) - setBits);
  const policy = replacementPolicy(replacement, ways);
  const Row = Struct({
    order: UInt(policy.width),
    ways: Vec(Struct({ valid: Bool, tag: Tag, entry: Entry }), ways),
  });
  const { meta, sharers } = Entry.zero;
  return {
    rows: sets,
    bits: {
      sharers: ways * sharers.width,
      protocol: ways * typeOf(meta).width,
      tags: ways * (Tag.width + 1),
      replacement: policy.width,
    },
    find(bits, line, allocates) {
      const row = Row.fromBits(bits);
      const tag = line.shr(setBits).truncate(Tag.width);
      const hit = fromBools(row.ways.map((way) => way.valid.and(way.tag.eq(tag)))).named("hitWay");
      const free = fromBools(row.ways.map(({ valid }) => valid.not())).named("freeWays");
      const settled = fromBools(
        row.ways.map(({ entry }) => entry.meta.state.is("readOnly", "readWrite")),
      );
      const evicting = fromBools(
        row.ways.map(({ entry }) => entry.meta.state.is("expelling", "evicting")),
      );
      const needsWay = allocates.and(hit.eq(0)).named("needsWay");
      const needsVictim = needsWay.and(free.eq(0)).named("needsVictim");
      const victim = gate(policy.victim(row.order, settled), needsVictim.and(evicting.eq(0))).named(
        "victimWay",
      );
      const allocated = gate(lowestOne(free), needsWay).named("allocatedWay");
      const shown = hit.or(victim).named("shownWay");
      const chosen = chooseOneHot(shown, row.ways.items);
      const chosenTag = mux(needsVictim, chosen.tag, tag);
      return {
        entry: mux(shown.orReduce(), chosen.entry, Entry.zero),
        placement: select(
          [
            [victim.orReduce(), "evict"],
            [needsVictim, "full"],
          ],
          Placement.of("found"),
        ),
        line: cat(chosenTag, line.truncate(setBits)),
        changed: ({ entry, idle }) =>
          Row.of({
            order: policy.used(row.order, gate(hit, allocates).or(allocated), needsWay),
            ways: row.ways.map((way, i) =>
              mux(shown.or(allocated).bit(i), { valid: idle.not(), tag: chosenTag, entry }, way),
            ),
          }).asUInt(),
      };
    },
  };
}
