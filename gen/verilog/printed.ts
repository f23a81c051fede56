/** What the emitter printed and what it called things, for a simulator that treats modules apart. */

import type { Definition, MemoryBlock, Signal } from "../../hdl/lang/netlist.js";
import type { InstanceItem, Item } from "./items.js";

export interface PrintedInstance extends InstanceItem {
  readonly name: string;
}

export interface PrintedModule {
  readonly name: string;
  /** `clk` and `reset` come first, if the module has them. */
  readonly ports: readonly Signal[];
  readonly instances: readonly PrintedInstance[];
  /** Everything in its body but the instances. */
  readonly logic: readonly Item[];
  readonly memories: readonly { readonly name: string; readonly memory: MemoryBlock }[];
  /** The name of each signal that it has. */
  readonly signals: () => ReadonlyMap<Signal, string>;
}

export interface PrintedDesign {
  readonly top: Definition;
  /** Black boxes have no entry. */
  readonly modules: ReadonlyMap<Definition, PrintedModule>;
}

/** A module's place in the hierarchy, as plain data. */
export interface ModuleSummary {
  readonly name: string;
  readonly ports: readonly string[];
  /** The module of each of its instances. */
  readonly children: readonly string[];
}

export function summarise({ modules }: PrintedDesign): ModuleSummary[] {
  const distinct = new Map([...modules.values()].map((module) => [module.name, module]));
  return [...distinct.values()].map(({ name, ports, instances }) => ({
    name,
    ports: ports.map((port) => port.name ?? ""),
    children: instances.flatMap(({ instance }) => modules.get(instance.definition)?.name ?? []),
  }));
}
