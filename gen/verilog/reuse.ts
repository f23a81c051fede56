/** Keeps the work on each definition, for other designs that have it too. */

import type { Definition } from "../../hdl/lang/netlist.js";
import type { Logic } from "./logic.js";
import type { ModulePrinter } from "./module.js";

export interface ModuleText {
  readonly printer: ModulePrinter;
  readonly text: string;
  /** A hash of the text, which stands for the module's name until all names are settled. */
  readonly id: string;
}

/** One result for each definition and list of all else that the result depends on. */
class Results<T> {
  private readonly known = new Map<Definition, { inputs: readonly unknown[]; result: T }[]>();

  of(definition: Definition, inputs: readonly unknown[], compute: () => T): T {
    const entries = this.known.get(definition) ?? [];
    const found = entries.find(
      (entry) =>
        entry.inputs.length === inputs.length && entry.inputs.every((one, i) => one === inputs[i]),
    );
    if (found !== undefined) return found.result;
    const result = compute();
    this.known.set(definition, [...entries, { inputs, result }]);
    return result;
  }
}

export interface ModuleFile {
  readonly name: string;
  readonly text: string;
}

export class Reuse {
  readonly logic = new Results<Logic>();
  readonly texts = new Results<ModuleText>();
  /** By id. Later designs have these modules as they are, and give their names to no others. */
  shipped: ReadonlyMap<string, ModuleFile> = new Map();
}
