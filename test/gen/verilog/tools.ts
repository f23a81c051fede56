import { readFileSync } from "node:fs";
import { execa } from "execa";
import { withScratchDirectory, writeFiles } from "../../../gen/system/files.js";
import { emitVerilog, type Verilog } from "../../../gen/verilog/index.js";
import {
  elaborate,
  ElaborationError,
  finish,
  Module,
  reg,
  UInt,
  when,
} from "../../../hdl/lang/index.js";
import { simulate } from "../../../tb/sim/simulate.js";

/** A module class from a function, which declares its ports as fields of `m`. */
export function moduleOf(body: (m: any) => void, name = "Top"): any {
  return class extends Module<any> {
    static moduleName = name;
    build() {
      body(this);
    }
  };
}

export function verilogOf(body: (m: any) => void): Verilog {
  return emitVerilog(elaborate(moduleOf(body)));
}

/** The diagnostics of a design: its errors, or else its warnings. */
export function diagnosticsOf(body: (m: any) => void) {
  try {
    return elaborate(moduleOf(body)).warnings;
  } catch (error) {
    if (error instanceof ElaborationError) return error.diagnostics;
    throw error;
  }
}

export function textOf({ files }: Verilog) {
  return [...files.values()].join("");
}

/** A design that runs by itself for some cycles. `body` gets the number of the cycle. */
export function running(cycles: number, body: (cycle: UInt) => void): Verilog {
  return verilogOf(() => {
    const cycle = reg(UInt(16), 0).named("cycle");
    cycle.set(cycle.add(1));
    when(cycle.eq(cycles), finish).otherwise(() => body(cycle));
  });
}

function inFolder<T>({ files }: Verilog, use: (cwd: string, names: string[]) => Promise<T>) {
  return withScratchDirectory(async (cwd) => {
    await writeFiles(cwd, files);
    return use(cwd, [...files.keys()]);
  });
}

/** All that Verilator has to say about a design. Splitting processes would hide a false loop. */
export function lint(verilog: Verilog) {
  return inFolder(verilog, async (cwd, names) => {
    const args = ["--lint-only", "-Wall", "-fno-split", "--top-module", verilog.top, ...names];
    return (await execa("verilator", args, { cwd, all: true, reject: false })).all;
  });
}

/** The number of cells of each type after synthesis for an iCE40. */
export function ice40Cells(verilog: Verilog): Promise<Record<string, number>> {
  return inFolder(verilog, async (cwd, names) => {
    const script = `synth_ice40 -top ${verilog.top}; tee -o stat.txt stat`;
    await execa("yosys", ["-q", "-p", script, ...names], { cwd });
    const cells = readFileSync(`${cwd}/stat.txt`, "utf8").matchAll(/^ +(SB_\w+) +(\d+)$/gm);
    return Object.fromEntries([...cells].map(([, cell, count]) => [cell, Number(count)]));
  });
}

function icarus2012(verilog: Verilog) {
  return inFolder(verilog, async (cwd, names) => {
    const main = `${process.cwd()}/tb/sim/icarus_main.v`;
    await execa("iverilog", ["-g2012", `-DTOP=${verilog.top}`, main, ...names], { cwd });
    return (await execa("vvp", ["-n", "a.out"], { cwd, lines: true })).stdout;
  });
}

/** From the name of each way to simulate, to a function that gives the lines printed. */
export const SIMULATIONS: Record<
  string,
  (verilog: Verilog, cacheDir?: string) => Promise<readonly string[]>
> = {
  verilator: async (verilog, cacheDir) => (await simulate(verilog, { cacheDir })).lines,
  "icarus 2005": async (verilog, cacheDir) =>
    (await simulate(verilog, { simulator: "icarus", cacheDir })).lines,
  "icarus 2012": icarus2012,
};
