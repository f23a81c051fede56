/** The options of `synth`, and which of them go together. */

import { type Part, partNamed, partsOf } from "../../gen/fpga/parts.js";
import { TARGET_NAMES, type TargetName } from "../../gen/fpga/targets.js";
import { UsageError } from "../../gen/system/errors.js";
import {
  type MachineArguments,
  machineOptions,
  named,
  programOptions,
  wholeNumber,
} from "../options.js";
import { isSourceFile } from "../user-code.js";
import { type ModuleArguments, moduleOptions } from "../user-module.js";

export const synthOptions = {
  target: { ...named("target", "The FPGA family"), choices: TARGET_NAMES },
  part: named("part", "The chip that it must fit, such as 45f, xc7a35t or hx1k"),
  block: named("block", "Only sparcle, cmmu, ucu, router, node, cmmu-memory or cmmu-messages"),
  board: named("board", "Write a project for ulx3s or arty-a7"),
  ...machineOptions,
  ...moduleOptions,
  json: { type: "boolean", describe: "Print the report as JSON" },
  modules: { type: "boolean", describe: "Also give the area of each module" },
  paths: wholeNumber("paths", 0, "The deepest paths to show for each block (default 1)"),
  out: named("out", "Write the Verilog, the scripts and the report to this folder"),
  mhz: wholeNumber("mhz", 1, "A board's clock"),
  cflags: programOptions.cflags,
  "project-only": { type: "boolean", describe: "Write a board's project without running Yosys" },
  pcf: named("pcf", "iCE40: make a bitstream, with the pins of this file"),
  package: named("package", "iCE40: the part's package, such as tq144"),
  seed: wholeNumber("seed", 0, "iCE40: chooses the placement (default 1)"),
  "skip-route": { type: "boolean", describe: "iCE40: stop after synthesis" },
} as const;

export interface SynthArguments extends MachineArguments, ModuleArguments {
  readonly files: string[];
  readonly target?: TargetName;
  readonly part?: string;
  readonly block?: string;
  readonly board?: string;
  readonly json?: boolean;
  readonly modules?: boolean;
  readonly paths?: number;
  readonly out?: string;
  readonly mhz?: number;
  readonly cflags?: string[];
  readonly "project-only"?: boolean;
  readonly pcf?: string;
  readonly package?: string;
  readonly seed?: number;
  readonly "skip-route"?: boolean;
}

function refuse(
  args: SynthArguments,
  options: readonly (keyof SynthArguments)[],
  why: string,
): void {
  const given = options.find((option) => args[option] !== undefined);
  if (given !== undefined) throw new UsageError(`--${given} ${why}`);
}

/** The file of a user's module, if that is what is to be synthesised. */
export function checkCombination(args: SynthArguments): string | undefined {
  const { files, board } = args;
  const source = files.find(isSourceFile);
  if (source === undefined) {
    refuse(args, ["top", "param", "reset", "pcf"], "is for a module of your own: name its file");
  } else {
    refuse(
      args,
      ["block", "board", "config", "set", "scheme"],
      `is for the machine, not for ${source}`,
    );
    if (files.length > 1) throw new UsageError(`${source} must be the only file`);
  }
  if (board !== undefined) {
    refuse(
      args,
      ["block", "part"],
      "cannot go with --board, which holds a whole machine on its own part",
    );
  } else if (source === undefined && files.length > 0) {
    throw new UsageError(`${files[0]} is not a TypeScript file. A program needs --board`);
  } else {
    refuse(args, ["mhz", "cflags", "project-only"], "needs --board");
  }
  if (args["project-only"] === true) {
    refuse(
      args,
      ["json", "modules", "paths"],
      "is for the report, which --project-only leaves out",
    );
  }
  if (args.pcf !== undefined) refuse(args, ["skip-route"], "cannot go with --pcf");
  return source;
}

export function choosePart(args: SynthArguments, name = args.part): Part {
  const { target, board } = args;
  let part: Part;
  if (name !== undefined) part = partNamed(name, board === undefined ? target : undefined);
  else if (target !== undefined) part = partsOf(target)[0];
  else throw new UsageError(`give --target (${TARGET_NAMES.join(", ")}), --part or --board`);

  if (target !== undefined && target !== part.target) {
    throw new UsageError(`--target is ${target}, but the ${board ?? ""} board is ${part.target}`);
  }
  if (part.target !== "ice40") {
    refuse(args, ["pcf", "package", "seed"], "is for ice40, the only target that is routed");
  }
  return { ...part, package: args.package ?? part.package };
}

export function wantsRouting(args: SynthArguments, part: Part): boolean {
  return part.target === "ice40" && args["skip-route"] !== true;
}
