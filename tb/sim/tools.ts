/** The programs that the simulator drivers use. */

import { environment } from "../../gen/system/locations.js";
import type { Tool } from "../../gen/system/tools.js";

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
