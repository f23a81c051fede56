/** The parts of a home, each alone. The CMMU's benches have them together. */

import { usesSoftware } from "../../../hdl/cmmu/directory/sharer-store.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { type Bench, bench, type Thread } from "../../lang/index.js";
import { EngineRig } from "./engine.js";
import { Occasions } from "./occasions.js";
import { softwareRegisters } from "./registers.js";
import { limitlessStore } from "./store.js";

function engine(t: Thread, machine: MachineParameters): void {
  const rig = new EngineRig(t, machine);
  const occasions = new Occasions(machine, t.random);
  for (const occasion of [
    ...occasions.everyRow(),
    ...occasions.everyMode(),
    ...occasions.reservations(),
  ])
    rig.play(occasion);
}

export function homeBench(machine: MachineParameters): Bench {
  const parts = usesSoftware(machine) ? [engine, softwareRegisters, limitlessStore] : [engine];
  return bench("home", (t) =>
    t.parallel(...parts.map((part) => (thread: Thread) => part(thread, machine))),
  );
}
