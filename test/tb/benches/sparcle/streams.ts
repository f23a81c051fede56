/** The random-stream checks that the short and the long suites share. */

import { expect } from "vitest";
import { XCTL } from "../../../../hdl/defs/control-registers.js";
import { EVERY_DISTURBANCE, modelled } from "../../../../tb/benches/sparcle/index.js";
import { privilegedProgram } from "../../../../tb/benches/sparcle/programs/privileged.js";
import { threadProgram } from "../../../../tb/benches/sparcle/programs/threads.js";
import { runModel } from "../../../../tb/model/sparcle/processor.js";
import { runQemu } from "./qemu.js";
import { runTrial } from "./trials.js";

const QEMU_WINDOWS = 8;
const { opcodes, futureVectors, hardwareSwitch, trapSwitch, switchBlocking } = XCTL;
const SWITCHING = [hardwareSwitch, trapSwitch].flatMap((how) => [how, how | switchBlocking]);

export function threads({ contexts, windows }, seed, options) {
  const length = Math.floor(1600 / Math.max(contexts, 2));
  const plain = { extensions: false, xctl: 0, target: "platform" };
  return threadProgram({ seed, threads: contexts, length, windows, ...plain, ...options });
}

/** One after another on a plain V8, then all at once and disturbed, threads do as in QEMU. */
export async function checkThreadsAgainstQemu(cpu, seed) {
  const reference = threads({ ...cpu, windows: QEMU_WINDOWS }, seed, { target: "qemu" });
  const expected = await runQemu(reference.words);
  const { words } = threads(cpu, seed);
  await runTrial(cpu, { words, expected });
  expect(runModel(words, cpu)).toEqual(expected);
  const atOnce = threads(cpu, seed, { xctl: opcodes | SWITCHING[seed % SWITCHING.length] });
  await runTrial(cpu, { words: atOnce.words, expected, disturbances: EVERY_DISTURBANCE });
}

export async function checkPrivilegedAgainstQemu(cpu, seed) {
  const options = { seed, length: 2000, windows: QEMU_WINDOWS };
  const expected = await runQemu(privilegedProgram({ ...options, target: "qemu" }).words);
  const { words } = privilegedProgram({ ...options, target: "platform" });
  await runTrial(cpu, { words, expected, disturbances: { stalls: seed % 2 === 0 } });
  expect(runModel(words, cpu)).toEqual(expected);
}

/** QEMU lacks the extensions, so the model, which the checks above hold to QEMU, stands in. */
export async function checkExtensionsAgainstModel(cpu, seed) {
  const xctl = opcodes | futureVectors | SWITCHING[seed % SWITCHING.length];
  const user = threads(cpu, seed, { extensions: true, xctl });
  await runTrial(cpu, modelled(user, cpu, EVERY_DISTURBANCE));
  const supervisor = privilegedProgram({ ...cpu, seed, length: 2000, target: "platform" });
  await runTrial(cpu, modelled(supervisor, cpu, { stalls: seed % 2 === 0 }));
}
