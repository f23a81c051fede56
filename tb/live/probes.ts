/** What a live bench can read inside its module: the registers, memories and wires of the Verilog. */

import type { PrintedDesign, PrintedModule } from "../../gen/verilog/printed.js";
import type { Definition } from "../../hdl/lang/netlist.js";

/** Each wire that can be read slows the model and its build, so a larger design has only its state. */
const MOST_WITH_WIRES = 5000;

export interface Probe {
  /** From 1: probe 0 is the outputs. */
  readonly id: number;
  /** Below the module, as in a waveform: `queue.count`. */
  readonly path: string;
  readonly width: number;
  /** That of a memory. */
  readonly depth?: number;
}

/** One instance, and the start of the paths within it. */
export interface Scope {
  readonly prefix: string;
  readonly module: PrintedModule | undefined;
}

export class Probes {
  readonly byPath = new Map<string, Probe>();
  /** That of the module under test. */
  readonly top: Scope;
  readonly hasWires: boolean;

  constructor(private readonly printed: PrintedDesign) {
    const device = printed.modules.get(printed.top)?.instances.at(0);
    this.top = this.scope("", device?.instance.definition);
    const found: (Omit<Probe, "id"> & { isState: boolean })[] = [];
    const scopes = [this.top];
    for (const { prefix, module } of scopes) {
      for (const [{ role, width, name }, printedName] of module?.signals() ?? []) {
        const isState = role === "register";
        if (isState || (name !== undefined && !role.startsWith("instance"))) {
          found.push({ path: prefix + printedName, width, isState });
        }
      }
      for (const { name, memory } of module?.memories ?? []) {
        found.push({
          path: prefix + name,
          width: memory.width,
          depth: memory.depth,
          isState: true,
        });
      }
      for (const { name, instance } of module?.instances ?? []) {
        scopes.push(this.scope(`${prefix}${name}.`, instance.definition));
      }
    }
    this.hasWires = found.length <= MOST_WITH_WIRES;
    for (const { isState, ...probe } of found) {
      if (!(isState || this.hasWires) || this.byPath.has(probe.path)) continue;
      this.byPath.set(probe.path, { ...probe, id: this.byPath.size + 1 });
    }
  }

  scope(prefix: string, definition: Definition | undefined): Scope {
    return { prefix, module: definition && this.printed.modules.get(definition) };
  }
}
