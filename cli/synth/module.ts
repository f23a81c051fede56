/** `synth` of one module: a user's, or a block of the machine. */

import path from "node:path";
import fs from "fs-extra";
import { routeModule } from "../../gen/fpga/ice40.js";
import { explainBlock } from "../../gen/fpga/measure-machine.js";
import { measureModule } from "../../gen/fpga/measure.js";
import type { Part } from "../../gen/fpga/parts.js";
import { type Subject, subjectOf } from "../../gen/fpga/subjects.js";
import { TARGETS } from "../../gen/fpga/targets.js";
import { ICEPACK, NEXTPNR_ICE40 } from "../../gen/fpga/tools.js";
import { synthesisFiles } from "../../gen/fpga/yosys.js";
import { errorReason, UsageError } from "../../gen/system/errors.js";
import { requireTool } from "../../gen/system/tools.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { note } from "../terminal.js";
import { withUserModule } from "../user-module.js";
import { choosePart, type SynthArguments, wantsRouting } from "./options.js";
import { optionsOf, show, startFolder } from "./output.js";

function readPins(file: string): Promise<string> {
  return fs.readFile(file, "utf8").catch((error: unknown) => {
    throw new UsageError(`cannot read ${file}: ${errorReason(error)}`);
  });
}

export async function synthesiseModule(
  subject: Subject,
  args: SynthArguments,
  part: Part,
  config?: MachineParameters,
): Promise<void> {
  const { top } = subject.verilog;
  const pins = args.pcf === undefined ? undefined : await readPins(args.pcf);
  if (pins !== undefined) [NEXTPNR_ICE40, ICEPACK].forEach(requireTool);
  const options = optionsOf(args, part);
  const out = args.out ?? (pins === undefined ? undefined : path.join("out", top));
  const files = synthesisFiles({ subject, target: TARGETS[part.target] });
  const finishFolder = await startFolder(out, files, { top, config, params: args.param }, options);

  const measured = { ...(await measureModule(subject, options)), config };
  const placement = { part, pins, seed: args.seed ?? 1 };
  const { report: routed, bitstream } = wantsRouting(args, part)
    ? await routeModule(subject, measured, placement, options)
    : { report: measured, bitstream: undefined };
  const report = config ? await explainBlock(routed, subject, config, options) : routed;
  await finishFolder(report, new Map(bitstream && [[`${top}.bin`, bitstream]]));
  if (bitstream !== undefined) note(`Wrote the bitstream to ${path.join(out ?? "", top)}.bin`);
  show(report, args);
}

export async function synthesiseUserModule(file: string, args: SynthArguments): Promise<void> {
  const part = choosePart(args);
  const subject = await withUserModule(file, args, (Top, parameters) =>
    subjectOf(Top, parameters, { resetStyle: args.reset }),
  );
  await synthesiseModule(subject, args, part);
}
