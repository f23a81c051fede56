/**
 * Cuts a design at the ports of chosen modules. Each is then compiled once, however many copies of it
 * run, and a copy that has nothing to do is not evaluated. The links come from the checked netlist.
 */

import type { PrintedDesign } from "../../../gen/verilog/printed.js";
import type { Definition } from "../../../hdl/lang/netlist.js";
import { type Origin, type Partition, partitionOf } from "./partition.js";

/** An output pin of a copy, or the number of an input of the top module, which has `reset` first. */
export type Source = { readonly copy: number; readonly pin: number } | number;

export interface Copy {
  readonly partition: number;
  /** Below the top module, such as `.machine.node_3`. */
  readonly path: string;
  /** Of each input pin. */
  readonly sources: readonly Source[];
}

export interface PlannedPartition extends Partition {
  /** For each input pin, a number that it shares with those that tend to change when it does. */
  readonly groups: readonly number[];
}

/** The first partition and the first copy are what is left of the top module. */
export interface Plan {
  readonly partitions: readonly PlannedPartition[];
  readonly copies: readonly Copy[];
}

/** The bits of the wrapper's strobe. */
const MOST_GROUPS = 32;

interface Placement {
  readonly index: number;
  readonly partition: Partition;
  readonly path: string;
  readonly parent?: { readonly placement: Placement; readonly cut: number };
  readonly children: Placement[];
}

/**
 * The names of the modules that cannot be cut. One clock edge must serve every partition, a reset
 * must not act between edges, and a value must have one driver.
 */
function uncuttable({ modules }: PrintedDesign): Set<string> {
  const otherClock = new Set<Definition>();
  const found = new Set<string>();
  for (const [parent, { instances }] of [...modules].reverse()) {
    for (const { instance, clocked } of instances) {
      const { definition, domain } = instance;
      if (otherClock.has(parent) || domain.clock !== parent.domain.clock)
        otherClock.add(definition);
      const plain = clocked && domain.resetStyle === "sync" && !otherClock.has(definition);
      const shared = definition.ports.some(({ role }) => role === "inout");
      if (!plain || shared) found.add(modules.get(definition)?.name ?? "");
    }
  }
  return found;
}

function sourceOf(placement: Placement, origin: Origin): Source {
  if (origin.kind === "computed") return { copy: placement.index, pin: origin.pin };
  if (origin.kind === "cut") {
    const child = placement.children[origin.cut];
    return sourceOf(child, child.partition.outputs[origin.port]);
  }
  if (placement.parent === undefined) return origin.port;
  const { placement: parent, cut } = placement.parent;
  return sourceOf(parent, parent.partition.cuts[cut].inputs[origin.port]);
}

/**
 * What comes from one kind of cut is a group. So are the ports that are constants or go to every copy
 * alike, which seldom change and reach most of the logic.
 */
function groupsOf(
  { inputPins, cuts }: Partition,
  copies: readonly Copy[],
  isConstant: (source: Source) => boolean,
): number[] {
  const keys = inputPins.map(({ origin }, i) => {
    if (origin.kind === "cut") return cuts[origin.cut].definition;
    const sources = copies.map((copy) => copy.sources[i]);
    const alike = new Set(sources.map((source) => JSON.stringify(source))).size === 1;
    return alike || sources.every(isConstant) ? "steady" : "busy";
  });
  const distinct = [...new Set(keys)];
  return keys.map((key) => Math.min(distinct.indexOf(key), MOST_GROUPS - 1));
}

/** A module that cannot be cut stays where it is. */
export function planPartitions(
  design: PrintedDesign,
  wanted: (definition: Definition) => boolean,
): Plan {
  const refused = uncuttable(design);
  // A stub takes a module's place by its name, so definitions with one text are cut together.
  const names = new Set(
    [...design.modules].flatMap(([definition, { name }]) =>
      wanted(definition) && !refused.has(name) ? name : [],
    ),
  );
  const isCut = (definition: Definition): boolean =>
    names.has(design.modules.get(definition)?.name ?? "");

  const byDefinition = new Map<Definition, Partition>();
  const placements: Placement[] = [];
  const place = (definition: Definition, path: string, parent?: Placement["parent"]): Placement => {
    const partition = byDefinition.get(definition) ?? partitionOf(design, definition, isCut);
    byDefinition.set(definition, partition);
    const placement: Placement = {
      index: placements.length,
      partition,
      path,
      parent,
      children: [],
    };
    placements.push(placement);
    partition.cuts.forEach((each, cut) => {
      placement.children.push(place(each.definition, `${path}.${each.path}`, { placement, cut }));
    });
    return placement;
  };
  place(design.top, "");

  const partitions = [...byDefinition.values()];
  const copies = placements.map((placement) => ({
    partition: partitions.indexOf(placement.partition),
    path: placement.path,
    sources: placement.partition.inputPins.map(({ origin }) => sourceOf(placement, origin)),
  }));
  const isConstant = (source: Source): boolean =>
    typeof source !== "number" && placements[source.copy].partition.outputPins[source.pin].constant;
  return {
    copies,
    partitions: partitions.map((partition, i) => {
      const own = copies.filter((copy) => copy.partition === i);
      return { ...partition, groups: groupsOf(partition, own, isConstant) };
    }),
  };
}
