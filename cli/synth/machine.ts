/** `synth` of the machine, a node or a block. */

import { withoutIgnoredKeys } from "../../gen/config/keys.js";
import {
  lowerBound,
  measureBlocks,
  measureWhole,
  type Whole,
} from "../../gen/fpga/measure-machine.js";
import { verdictLines } from "../../gen/fpga/report-text.js";
import { blockOf, MACHINE_MODULE, machineOf, NODE_MODULE } from "../../gen/fpga/subjects.js";
import { TARGETS } from "../../gen/fpga/targets.js";
import { synthesisFiles } from "../../gen/fpga/yosys.js";
import { loadMachine } from "../options.js";
import { note } from "../terminal.js";
import { synthesiseModule } from "./module.js";
import { choosePart, type SynthArguments, wantsRouting } from "./options.js";
import { optionsOf, show, startFolder } from "./output.js";

const UNROUTED = "It was not routed. For a frequency and a critical path, give --block.";

export async function synthesiseMachine(args: SynthArguments): Promise<void> {
  const part = choosePart(args);
  const machine = withoutIgnoredKeys(await loadMachine(args));
  const block = args.block === undefined ? undefined : blockOf(args.block, machine);
  const top = block?.verilog.top ?? MACHINE_MODULE;
  if (block !== undefined && top !== NODE_MODULE)
    return synthesiseModule(block, args, part, machine);

  const whole: Whole = { machine, top, nodes: block === undefined ? machine.nodes : 1 };
  const bound = lowerBound(whole, part);
  if (!bound.fits && args.part !== undefined) {
    show(bound, args);
    return;
  }
  if (!bound.fits) note(verdictLines(bound).join("\n"));

  const subject = block ?? machineOf(machine);
  const options = optionsOf(args, part);
  const files = synthesisFiles({ subject, target: TARGETS[part.target] });
  const finishFolder = await startFolder(args.out, files, { top, config: machine }, options);
  const measured = await (bound.fits
    ? measureWhole(whole, subject, options)
    : measureBlocks(whole, options));
  const unrouted = wantsRouting(args, part) ? [UNROUTED] : [];
  const report = { ...measured, notes: [...measured.notes, ...unrouted] };
  await finishFolder(report);
  show(report, args);
}
