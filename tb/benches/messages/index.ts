/** The message unit's directed tests, one after another on one unit. */

import { MESSAGE_INTERRUPTS } from "../../../hdl/defs/messages.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { type Bench, bench } from "../../lang/index.js";
import { atomicityBits, atomicityTimer, stymieModes } from "./atomicity.js";
import { Driver } from "./driver.js";
import { badDisposals, badLaunches, groups } from "./protection.js";
import { bothEngines, longBlocks, threeWayScatter, trickle } from "./receiving.js";
import { afterReset, everyWord, storedRegisters, trespasses } from "./registers.js";
import { Rig } from "./rig.js";
import { blockedOutput, congestion, launchShapes, readBack, sendCompletion } from "./sending.js";

/** Each leaves the unit idle, with no interrupt raised. */
const TESTS = [
  storedRegisters,
  trespasses,
  everyWord,
  groups,
  longBlocks,
  launchShapes,
  blockedOutput,
  readBack,
  sendCompletion,
  congestion,
  trickle,
  threeWayScatter,
  bothEngines,
  badLaunches,
  badDisposals,
  atomicityBits,
  atomicityTimer,
  stymieModes,
];

export function messagesBench(machine: MachineParameters): Bench {
  return bench("messages", (t) => {
    const driver = new Driver(t, new Rig(t, machine));
    afterReset(driver);
    driver.write("interruptsEnabled", 2 ** MESSAGE_INTERRUPTS.length - 1);
    for (const test of TESTS) {
      driver.rig.forgetTallies(t);
      test(driver);
      driver.expectRaised();
      driver.read("messageStatus", 0);
    }
  });
}
