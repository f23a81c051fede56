/** What can be synthesised: the machine, its blocks, or any module. */

import { MemorySystem } from "../../hdl/cmmu/memory-system.js";
import { MessageUnit } from "../../hdl/cmmu/messages/message-unit.js";
import { messageParameters } from "../../hdl/cmmu/messages/parameters.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { elaborate, type Module, type ModuleClass, type ResetStyle } from "../../hdl/lang/index.js";
import type { Design } from "../../hdl/lang/netlist.js";
import { Cmmu } from "../../hdl/machine/cmmu.js";
import { Machine } from "../../hdl/machine/machine.js";
import { MachineNode } from "../../hdl/machine/node.js";
import { loneRouters } from "../../hdl/router/network.js";
import { Router, routerParameters } from "../../hdl/router/router.js";
import { Sparcle } from "../../hdl/sparcle/sparcle.js";
import { Ucu } from "../../hdl/ucu/ucu.js";
import { UsageError } from "../system/errors.js";
import type { Files } from "../system/files.js";
import { MODULE_PREFIX } from "../system/layout.js";
import { emitVerilog, type Verilog } from "../verilog/index.js";

/** A module to synthesise. */
export interface Subject {
  readonly Class: ModuleClass<never, Module<unknown>>;
  readonly params: unknown;
  readonly prefix: string;
  readonly design: Design;
  readonly verilog: Verilog;
  /** The files that its Verilog reads. */
  readonly images?: Files;
  /** Yosys selections of instances that are not flattened, so that their module is mapped once. */
  readonly mappedOnce?: readonly string[];
}

export function subjectOf<P>(
  Class: ModuleClass<P>,
  params: P,
  { prefix = "", resetStyle }: { prefix?: string; resetStyle?: ResetStyle },
): Subject {
  const design = elaborate(Class, params, { resetStyle });
  const verilog = emitVerilog(design, { prefix });
  return {
    Class,
    params,
    prefix,
    design,
    verilog,
  };
}

const PREFIXED = { prefix: MODULE_PREFIX };

const BLOCKS = new Map<string, (machine: MachineParameters) => Subject>([
  ["sparcle", ({ cpu }) => subjectOf(Sparcle, cpu, PREFIXED)],
  ["cmmu", (machine) => subjectOf(Cmmu, machine, PREFIXED)],
  ["ucu", (machine) => subjectOf(Ucu, machine, PREFIXED)],
  ["router", (machine) => subjectOf(Router, routerParameters(machine), PREFIXED)],
  ["node", (machine) => subjectOf(MachineNode, machine, PREFIXED)],
  // No whole CMMU fits an iCE40, so it is timed in these two parts.
  ["cmmu-memory", (machine) => subjectOf(MemorySystem, machine, PREFIXED)],
  ["cmmu-messages", (machine) => subjectOf(MessageUnit, messageParameters(machine), PREFIXED)],
]);

/** Takes a block's name, or its module's. */
export function blockOf(given: string, machine: MachineParameters): Subject {
  const name = given.toLowerCase().replace(new RegExp(`^${MODULE_PREFIX}`), "");
  const make = BLOCKS.get(name);
  if (make === undefined) {
    throw new UsageError(`--block is "${given}". Allowed: ${[...BLOCKS.keys()].join(", ")}`);
  }
  if (name === "ucu" && !machine.ucu.enabled) {
    throw new UsageError("this machine has no UCU, because ucu.enabled is false");
  }
  return make(machine);
}

export const MACHINE_MODULE = `${MODULE_PREFIX}${Machine.moduleName}`;
export const NODE_MODULE = `${MODULE_PREFIX}${MachineNode.moduleName}`;
const ROUTER_MODULE = `${MODULE_PREFIX}router`;

/** What a machine has many of: its nodes, and the routers that are in no node. */
export function repeatedInstances(machine: MachineParameters): string[] {
  const modules = loneRouters(machine) > 0 ? [NODE_MODULE, ROUTER_MODULE] : [NODE_MODULE];
  return modules.map((name) => `${MACHINE_MODULE}/t:${name}`);
}

export function machineOf(machine: MachineParameters): Subject {
  return { ...subjectOf(Machine, machine, PREFIXED), mappedOnce: repeatedInstances(machine) };
}

export function blocksInNode(machine: MachineParameters): Subject[] {
  return ["sparcle", "cmmu", ...(machine.ucu.enabled ? ["ucu"] : []), "router"].map((name) =>
    blockOf(name, machine),
  );
}
