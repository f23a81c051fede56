/** Check: every wire, output and instance input is assigned on every path. */

import { describe, report } from "../builder.js";
import { covers, driverTree } from "../drivers.js";
import { isCombinational } from "../netlist.js";
import type { Definition } from "../netlist.js";

export function checkDriven(definition: Definition): void {
  if (definition.external !== undefined) return;
  for (const signal of definition.signals) {
    if (!isCombinational(signal) || covers(driverTree(signal))) continue;
    const first = signal.assignments.at(0);
    report(
      first === undefined
        ? {
            code: "undriven",
            message: `${describe(signal)} is never set`,
            fix: "drive it with set or connect",
            origin: signal.declaration.origin,
          }
        : {
            code: "latch",
            message: `${describe(signal)} is not set on every path, so it would be a latch`,
            fix: "set a default first, add an otherwise, or make it a register",
            origin: first.origin,
          },
    );
  }
}
