/** The kinds of item in the body of a Verilog module, and what each reads. */

import { operandsOf } from "../../hdl/lang/dependencies.js";
import { assignedExpressions } from "../../hdl/lang/drivers.js";
import { treeExpressions } from "../../hdl/lang/guards.js";
import type { Tree } from "../../hdl/lang/guards.js";
import { edgeOf, effectExpressions } from "../../hdl/lang/netlist.js";
import type {
  Assignment,
  Domain,
  Effect,
  Expression,
  Instance,
  MemoryBlock,
  Signal,
  Tristate,
} from "../../hdl/lang/netlist.js";
import type { Site } from "../../hdl/lang/sites.js";

export interface InstanceItem {
  readonly kind: "instance";
  readonly instance: Instance;
  readonly ports: ReadonlyMap<Signal, Expression>;
  readonly clocked: boolean;
}

interface Block {
  readonly targets: Signal[];
  readonly tree: Tree<Assignment>;
  readonly site: Site | undefined;
}

export type Item =
  | { readonly kind: "assign"; readonly target: Signal; readonly value: Expression }
  | ({ readonly kind: "tristate" } & Tristate)
  | ({ readonly kind: "combinational" } & Block)
  | ({ readonly kind: "clocked"; readonly domain: Domain } & Block)
  | { readonly kind: "memory"; readonly memory: MemoryBlock }
  | InstanceItem
  | { readonly kind: "effects"; readonly domain: Domain; readonly tree: Tree<Effect> };

/** The nodes whose edges a block in this domain waits for or tests. */
export function edges({ clock, reset, resetStyle }: Domain, resets: boolean): Expression[] {
  const rising = resets && resetStyle !== "none" ? [clock, reset] : [clock];
  return rising.map((each) => edgeOf(each).node);
}

/** The shared signals that a pin is made of. */
export function pinsOf(pin: Expression): Signal[] {
  return pin.kind === "signal" ? [pin] : operandsOf(pin).flatMap(pinsOf);
}

function memoryEdges({ latency, reads, writes, preload }: MemoryBlock): Expression[] {
  const clocked = [...(latency === 1 ? reads : []), ...writes, ...(preload ? [preload] : [])];
  return clocked.flatMap(({ domain }) => edges(domain, false));
}

export function memoryExpressions(memory: MemoryBlock): Expression[] {
  const { reads, writes, preload } = memory;
  return [
    ...reads.flatMap(({ address, enable }) => [address, enable]),
    ...writes.flatMap(({ address, data, enables }) => [address, data, ...enables]),
    ...(preload?.index === undefined ? [] : [preload.index]),
    ...memoryEdges(memory),
  ];
}

/** The clocks and resets of an item's own blocks. They need names. */
export function itemEdges(item: Item): readonly Expression[] {
  if (item.kind === "clocked") return edges(item.domain, item.targets[0].initial !== undefined);
  if (item.kind === "effects") return edges(item.domain, true);
  return item.kind === "memory" ? memoryEdges(item.memory) : [];
}

function instanceExpressions({ instance, ports, clocked }: InstanceItem): Expression[] {
  const connected = [...ports].flatMap(([{ role }, value]): Expression[] => {
    if (role === "inout") return pinsOf(value);
    return role === "input" ? [value] : [];
  });
  return clocked ? [...connected, instance.domain.clock, instance.domain.reset] : connected;
}

/** The expressions that an item reads. */
export function itemExpressions(item: Item): readonly Expression[] {
  switch (item.kind) {
    case "assign":
      return [item.value];
    case "tristate":
      return [item.enable, item.value, ...pinsOf(item.pin)];
    case "combinational":
      return assignedExpressions(item.tree);
    case "clocked":
      return [...assignedExpressions(item.tree), ...itemEdges(item)];
    case "memory":
      return memoryExpressions(item.memory);
    case "instance":
      return instanceExpressions(item);
    case "effects":
      return [...treeExpressions(item.tree, effectExpressions), ...itemEdges(item)];
  }
}
