/** The programs that the simulator drivers use. */

import path from "node:path";
import { environment } from "../../gen/system/locations.js";
import { runTool, type Tool } from "../../gen/system/tools.js";
import type { Simulator } from "./types.js";

export const VERILATOR: Tool = {
  command: "verilator",
  purpose: "simulate with Verilator (`--sim icarus` does without it)",
  debianPackage: "verilator",
};

export const CXX: Tool = {
  command: environment("ALEWIFE_CXX") ?? "g++",
  purpose: "compile Verilator's models",
  debianPackage: "g++",
};

export const IVERILOG: Tool = {
  command: "iverilog",
  purpose: "simulate with Icarus Verilog",
  debianPackage: "iverilog",
};

export const VVP: Tool = { ...IVERILOG, command: "vvp" };

export const SIMULATOR_TOOLS: Record<Simulator, readonly Tool[]> = {
  verilator: [VERILATOR, CXX],
  icarus: [IVERILOG, VVP],
};

/** The folder of Verilator's run-time library. */
export async function verilatorInclude(): Promise<string> {
  return path.join((await runTool(VERILATOR, ["--getenv", "VERILATOR_ROOT"])).trim(), "include");
}
