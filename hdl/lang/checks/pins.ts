/** Check: every inout port of an instance is joined to inout ports or nets. */

import { describe, report } from "../builder.js";
import { soleValue } from "../drivers.js";
import type { Definition } from "../netlist.js";
import { isPin } from "../pins.js";

export function checkPins(definition: Definition): void {
  for (const { connections } of definition.instances) {
    for (const [port, signal] of connections) {
      if (port.role !== "inout" || signal.assignments.length === 0) continue;
      const joined = soleValue(signal);
      if (joined?.width === signal.width && isPin(joined)) continue;
      report({
        code: "bad-pin",
        message: `${describe(signal)} is an inout port, but is not simply joined to a pin`,
        fix: "connect it once, whole and outside any when, to inout ports or nets",
        origin: signal.assignments[0].origin,
      });
    }
  }
}
