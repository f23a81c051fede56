/** The hardware's side of the host link. Each part is alone, with a thread to itself. */

import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { bridgeParameters, controlParameters } from "../../../hdl/machine/machine.js";
import { type Bench, bench } from "../../lang/index.js";
import { bridge } from "./bridge.js";
import { control } from "./control.js";
import { agent, station } from "./node-side.js";

export function bridgeBench(machine: MachineParameters): Bench {
  return bench("bridge", (t) =>
    t.parallel(
      (thread) => bridge(thread, bridgeParameters(machine)),
      (thread) => control(thread, controlParameters(machine)),
      station,
      (thread) => agent(thread, machine),
    ),
  );
}
