/** Measures whom a scheme's sharer store would invalidate. */

import path from "node:path";
import fs from "fs-extra";
import { UsageError } from "../../../gen/system/errors.js";
import { emitVerilog } from "../../../gen/verilog/index.js";
import { directoryLayout } from "../../../hdl/cmmu/directory/layouts/index.js";
import { SharerUpdate, usesSoftware } from "../../../hdl/cmmu/directory/sharer-store.js";
import { SharerStore } from "../../../hdl/cmmu/directory/store.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import {
  assert,
  connect,
  elaborate,
  Enum,
  finish,
  hex,
  indexWidth,
  Module,
  print,
  select,
  text,
  typeOf,
  UInt,
  when,
} from "../../../hdl/lang/index.js";
import { fromOneHot, lowestOne, toOneHot } from "../../../hdl/lib/index.js";
import { BlockRam } from "../../../hdl/memory/block-ram.js";
import { Random } from "../../lang/random.js";
import { simulate } from "../../sim/simulate.js";

const MOST_SETS = 2 ** 17 - 1;
const Phase = Enum("Phase", ["fetching", "adding", "draining"]);

/** For each set in `+sets=FILE`, it adds the readers to one entry, expels them, and prints a line. */
class SharerCounter extends Module<MachineParameters> {
  private readonly Nodes = UInt(this.params.nodes);
  private readonly store = this.instance(SharerStore, this.params);
  private readonly directory = this.instance(BlockRam<UInt>, {
    kind: "directory",
    Port: typeOf(this.store.directory),
    lines: directoryLayout(this.params).rows,
    latency: 1,
  });
  private readonly sets = this.memory(this.Nodes, MOST_SETS + 1, { latency: 0, contents: [] });
  private readonly number = this.reg(UInt(indexWidth(MOST_SETS)), 0).named("setNumber");
  private readonly phase = this.reg(Phase, "fetching");
  private readonly readers = this.reg(this.Nodes, 0);
  private readonly displaced = this.reg(this.Nodes, 0);
  private readonly invalidated = this.reg(this.Nodes, 0);

  protected build(): void {
    const { phase, readers, displaced, invalidated, number } = this;
    this.sets.preload("sets");
    connect(this.directory.port, this.store.directory);
    this.directory.node.set(0);
    this.store.home.set(0);
    when(phase.eq("fetching"), () => {
      const set = this.sets.read(number);
      when(set.eq(0), () => finish());
      readers.set(set);
      displaced.set(0);
      invalidated.set(0);
      number.set(number.add(1));
      phase.set("adding");
    });
    this.add();
    this.drain();
  }

  private add(): void {
    const { phase, readers, displaced } = this;
    const { open, meta, node, allocates, answer, close } = this.store.engine;
    const reader = lowestOne(readers);
    const update = select(
      [
        [readers.eq(0), "expel"],
        [answer.payload.add.eq("displace"), "displace"],
      ],
      SharerUpdate.of("add"),
    );
    open.valid.set(phase.eq("adding").and(answer.valid.not()));
    open.payload.set(0);
    allocates.set(1);
    node.set(fromOneHot(reader));
    close.set({ valid: answer.valid, payload: { meta: meta.payload, update } });
    when(answer.valid, () => {
      when(update.eq("expel"), () => phase.set("draining"))
        .elseWhen(update.eq("add"), () => readers.set(readers.xor(reader)))
        .otherwise(() => displaced.set(displaced.or(this.only(answer.payload.victim))));
    });
  }

  private drain(): void {
    const { displaced, invalidated } = this;
    const { drained } = this.store.engine;
    const node = this.only(drained.payload.node);
    drained.ready.set(1);
    when(drained.valid.and(drained.payload.end), () => {
      print(text`${hex(displaced)} ${hex(invalidated)}`);
      this.phase.set("fetching");
    }).elseWhen(drained.valid, () => {
      assert(invalidated.and(node).eq(0), "a node was drained twice");
      invalidated.set(invalidated.or(node));
    });
  }

  private only(node: UInt): UInt {
    return toOneHot(node, this.params.nodes);
  }
}

export interface Invalidations {
  /** The readers that later ones pushed out. */
  readonly displaced: number[];
  /** The nodes that a write then invalidates, if the writer is not spared. */
  readonly invalidated: number[];
}

function members(mask: string): number[] {
  const bits = Array.from(BigInt(`0x${mask}`).toString(2)).reverse();
  return bits.flatMap((bit, node) => (bit === "1" ? [node] : []));
}

/** Runs the store's RTL on each set of readers. They read in the order of their numbers. */
export async function invalidationsAfter(
  machine: MachineParameters,
  sets: readonly (readonly number[])[],
): Promise<Invalidations[]> {
  if (usesSoftware(machine))
    throw new UsageError(
      `${machine.directory.scheme} keeps sharers in software, where they are not counted`,
    );
  if (sets.length > MOST_SETS || sets.some((set) => set.length === 0))
    throw new UsageError(`give at most ${MOST_SETS} sets, each with a reader`);
  const masks = sets.map((set) => set.reduce((mask, node) => mask | (1n << BigInt(node)), 0n));
  const image = masks.map((mask) => `${mask.toString(16)}\n`).join("");
  const { lines, failedAssertions } = await simulate(
    emitVerilog(elaborate(SharerCounter, machine)),
    {
      plusargs: { sets: "sets.hex" },
      prepare: (directory) => fs.writeFile(path.join(directory, "sets.hex"), image),
    },
  );
  if (failedAssertions.length > 0) throw new Error(failedAssertions.join("\n"));
  return lines.map((line) => {
    const [displaced, invalidated] = line.split(" ").map(members);
    return { displaced, invalidated };
  });
}

/** For each number of sharers, the mean invalidations of a write, over `trials` random sets. */
export async function meanInvalidations(
  machine: MachineParameters,
  sharerCounts: readonly number[],
  trials: number,
): Promise<number[]> {
  const random = new Random(1);
  const nodes = Array.from({ length: machine.nodes }, (_, node) => node);
  const sets = sharerCounts.flatMap((count) =>
    Array.from({ length: trials }, () => random.shuffled(nodes).slice(0, count)),
  );
  const counts = (await invalidationsAfter(machine, sets)).map((each) => each.invalidated.length);
  return sharerCounts.map(
    (_, i) => counts.slice(i * trials, (i + 1) * trials).reduce((a, b) => a + b) / trials,
  );
}
