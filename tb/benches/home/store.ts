/**
 * LimitLESS's sharer store. The script plays the directory memory, so it can fill every pointer
 * however few nodes there are.
 */

import { Meta } from "../../../hdl/cmmu/directory/sharer-store.js";
import { SharerStore } from "../../../hdl/cmmu/directory/store.js";
import { Geometry } from "../../../hdl/cmmu/geometry.js";
import { DIRECTORY_STATES } from "../../../hdl/defs/directory.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import {
  Bool,
  cat,
  countWidth,
  instance,
  Struct,
  UInt,
  Vec,
  wire,
} from "../../../hdl/lang/index.js";
import type { Thread } from "../../lang/index.js";
import { upTo } from "../words.js";

interface Sharers {
  readonly local: boolean;
  /** The newest first. */
  readonly listed: readonly number[];
}

type Update = "keep" | "add" | "clear" | "drain" | "expel";

function added(sharers: Sharers, node: number, home: number): Sharers {
  if (node === home) return { ...sharers, local: true };
  return sharers.listed.includes(node)
    ? sharers
    : { ...sharers, listed: [node, ...sharers.listed] };
}

/** Lists of every length that lack `node`, and that have it in each place. Others may repeat. */
function listsFor(node: number, others: () => number, pointers: number): number[][] {
  return upTo(pointers + 1).flatMap((count) => {
    const places = count === pointers ? upTo(count + 1) : [count - 1, count];
    return places.map((place) => upTo(count).map((i) => (i === place ? node : others())));
  });
}

export function limitlessStore(t: Thread, machine: MachineParameters): void {
  const { random } = t;
  const {
    nodes,
    directory: { pointers },
  } = machine;
  const { NodeId, sharedLines } = new Geometry(machine);
  const { home, engine, directory } = instance(SharerStore, machine, "store");
  const remote = Struct({ count: UInt(countWidth(pointers)), nodes: Vec(NodeId, pointers) });
  const Entry = Struct({ meta: Meta(machine), sharers: Struct({ local: Bool, remote }) });
  const stored = wire(Entry).named("storedEntry");
  const written = Entry.fromBits(directory.request.payload.contents);
  directory.response.payload.set(cat(stored));
  t.set(directory.request.ready, true);

  const play = (before: Sharers, node: number, here: number, update: Update): void => {
    const { local, listed } = before;
    const line = random.below(sharedLines);
    const meta = {
      state: random.pick(DIRECTORY_STATES),
      node: random.below(nodes),
      acks: random.below(nodes),
      mode: random.below(4),
    };
    const overflows = added(before, node, here).listed.length > pointers;
    const grown = update === "add" && !overflows;
    const kept = update === "add" || update === "keep";
    const after = grown
      ? added(before, node, here)
      : { local: kept && local, listed: kept ? listed : [] };
    const everyone = local ? [...listed, here] : listed;
    // What lies beyond the count must not matter.
    const padded = upTo(pointers).map((i) => listed.at(i) ?? node);
    t.set(home, here);
    t.set(engine.open, { valid: true, payload: line });
    t.expect(directory.request, { valid: true, payload: { write: false, line } });
    t.tick();
    t.set(engine, {
      open: { valid: false },
      node,
      close: {
        valid: true,
        payload: { meta, update: update === "add" && overflows ? "keep" : update },
      },
    });
    t.set(stored, { meta, sharers: { local, remote: { count: listed.length, nodes: padded } } });
    t.set(directory.response.valid, true);
    const answer = {
      line,
      add: overflows ? "trap" : "ok",
      othersShare: everyone.some((each) => each !== node),
      pointers: { local, count: listed.length, nodes: listed },
    } as const;
    t.expect(engine, {
      meta: { valid: true, payload: meta },
      answer: { valid: true, payload: answer },
    });
    t.expect(directory.request, {
      valid: true,
      payload: { write: true, line, only: { valid: false } },
    });
    t.expect(written, {
      meta,
      sharers: { local: after.local, remote: { count: after.listed.length, nodes: after.listed } },
    });
    t.tick();
    t.set(engine.close.valid, false);
    t.set(directory.response.valid, false);
    if (update !== "drain" && update !== "expel") return;
    const drained = everyone.filter((each) => update === "expel" || each !== node);
    t.receive(
      engine.drained,
      [...drained.map((each) => ({ node: each, end: false })), { end: true }],
      { rate: 0.7 },
    );
  };

  const node = random.below(nodes);
  const other = (): number => (node + random.between(1, nodes - 1)) % nodes;
  for (const listed of nodes > 1 ? listsFor(node, other, pointers) : [[]]) {
    const here = nodes > 1 ? other() : node;
    play({ local: random.chance(0.5), listed }, node, here, "add");
    const update = random.pick(["keep", "add", "clear", "drain", "drain", "expel"] as const);
    play(
      { local: random.chance(0.5), listed },
      node,
      random.pick([node, here]),
      listed.length === pointers ? "drain" : update,
    );
  }
  for (const update of ["add", "clear", "expel"] as const)
    play({ local: update !== "add", listed: [] }, node, node, update);
}
