/** Runs Yosys and its model checker. */

import { ToolError } from "../../gen/system/errors.js";
import { requireTool, runTool, type Tool, type ToolOptions } from "../../gen/system/tools.js";
import type { Verilog } from "../../gen/verilog/index.js";

const purpose = "prove properties";
const YOSYS: Tool = { command: "yosys", purpose, debianPackage: "yosys" };
const SMTBMC: Tool = { command: "yosys-smtbmc", purpose, debianPackage: "yosys" };
const Z3: Tool = { command: "z3", purpose, debianPackage: "z3" };

const MODEL = "model.smt2";

/** With several clocks, a step is a moment at which any of them may change. */
export async function writeModel(
  { top, files }: Verilog,
  severalClocks: boolean,
  options: ToolOptions,
): Promise<void> {
  [YOSYS, SMTBMC, Z3].forEach(requireTool);
  const script = [
    `read_verilog -formal -DSYNTHESIS ${[...files.keys()].join(" ")}`,
    `prep -flatten -top ${top}`,
    "memory_map",
    severalClocks ? "clk2fflogic" : "async2sync",
    "setundef -undriven -anyseq",
    "opt -fast -keepdc",
    "dffunmap",
    `write_smt2 -wires ${MODEL}`,
  ];
  await runTool(YOSYS, ["-q", "-p", script.join("; ")], options);
}

export interface Answer {
  readonly passed: boolean;
  readonly log: string;
}

export async function check(flags: readonly string[], options: ToolOptions): Promise<Answer> {
  const args = ["-s", "z3", "--unroll", "--noprogress", ...flags, MODEL];
  const log = await runTool(SMTBMC, args, { ...options, anyStatus: true });
  const status = /Status: (PASSED|FAILED)/.exec(log)?.[1];
  if (status === undefined) throw new ToolError(`yosys-smtbmc gave no answer:\n${log}`);
  return { passed: status === "PASSED", log };
}
