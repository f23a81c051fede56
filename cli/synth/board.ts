/** `synth --board`: writes a board's project, and measures it. */

import path from "node:path";
import { withoutIgnoredKeys } from "../../gen/config/keys.js";
import { findConfig, loadConfig } from "../../gen/config/load.js";
import { buildProgram, FirmwareError } from "../../gen/firmware/index.js";
import { CLOCK_RATES_MHZ } from "../../gen/fpga/boards/board.js";
import {
  BOARD_MODULE,
  boardNamed,
  boardSubject,
  projectFiles,
} from "../../gen/fpga/boards/project.js";
import { lowerBound, measureWhole, type Whole } from "../../gen/fpga/measure-machine.js";
import type { Options } from "../../gen/fpga/measure.js";
import { TARGETS } from "../../gen/fpga/targets.js";
import { UsageError } from "../../gen/system/errors.js";
import { packageFile } from "../../gen/system/locations.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { bootScript } from "../../host/board/loading.js";
import { compilerFlags } from "../options.js";
import { noteUnusedSchemes } from "../schemes.js";
import { note } from "../terminal.js";
import { choosePart, type SynthArguments } from "./options.js";
import { optionsOf, show, startFolder } from "./output.js";

/** The boot ROM holds the user's program, or else hello if that can be built. */
async function bootRom(
  args: SynthArguments,
  parameters: MachineParameters,
  { signal }: Options,
): Promise<number[]> {
  const named = args.files.length > 0;
  const files = named ? args.files : [packageFile("sw/examples/hello.c")];
  try {
    return bootScript(
      await buildProgram({ files, parameters, cflags: compilerFlags(args), signal }),
    );
  } catch (error) {
    const excused =
      error instanceof FirmwareError && ["missing-tool", "too-big"].includes(error.problem);
    if (named || !excused) throw error;
    note(`The board will start with no program, as hello cannot be built. ${error.message}`);
    return [];
  }
}

export async function synthesiseBoard(name: string, args: SynthArguments): Promise<void> {
  const board = boardNamed(name);
  const part = choosePart(args, board.part);
  const { mhz = board.defaultMhz, out = path.join("out", board.name), set } = args;
  if (!CLOCK_RATES_MHZ.includes(mhz)) {
    throw new UsageError(`--mhz is ${mhz}. Allowed: ${CLOCK_RATES_MHZ.join(", ")}`);
  }
  const file = args.config ?? packageFile("configs", `${board.name}.yaml`);
  const local = args.config === undefined ? await findConfig(".") : undefined;
  if (local !== undefined) note(`Using the board's own config. For yours, give --config ${local}`);
  const machine = withoutIgnoredKeys(await loadConfig({ file, set }));
  noteUnusedSchemes([machine]);
  const whole: Whole = { machine, top: BOARD_MODULE, nodes: machine.nodes };
  const bound = lowerBound(whole, part);
  if (!bound.fits) {
    show({ ...bound, notes: [`No project was written for ${file}.`] }, args);
    return;
  }

  const options = optionsOf(args, part);
  const subject = boardSubject({
    board,
    machine,
    mhz,
    boot: await bootRom(args, machine, options),
  });
  const files = projectFiles(board, subject, TARGETS[part.target]);
  const description = { top: whole.top, board: board.name, mhz, config: machine };
  const finishFolder = await startFolder(out, files, description, options);
  note(
    `Wrote the ${board.name} project to ${out}, for ${mhz} MHz. Run make there for a bitstream.`,
  );
  if (args["project-only"] === true) {
    note("Only its memories' sizes were checked. To see if it fits, leave out --project-only.");
    return;
  }

  const report = await measureWhole(whole, subject, options);
  await finishFolder(report);
  show(report, args);
}
