import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { execa } from "execa";
import { onTestFinished } from "vitest";
import { writeFiles } from "../../../gen/system/files.js";
import { emitVerilog } from "../../../gen/verilog/index.js";
import { elaborate } from "../../../hdl/lang/index.js";
import { SerialMachine } from "../../../hdl/machine/serial-machine.js";
import type { MachineParameters } from "../../../index.js";
import { verilate } from "../../../tb/sim/verilator.js";
import { scratchFolder } from "../../scratch.js";

const DIVISOR = 4;
const MAIN = readFileSync(path.join(import.meta.dirname, "board.cpp"), "utf8");

/** Wires a design that has `SerialMachine`'s ports to a pseudo-terminal. */
export async function buildSerialLine(top: string, files: Map<string, string>, divisor: number) {
  const only = (verilog: boolean) =>
    new Map([...files].filter(([name]) => name.endsWith(".v") === verilog));
  const { command } = await verilate({ top, files: only(true) }, MAIN, undefined, {});

  return async ({ faultInterval = 0 } = {}) => {
    const cwd = scratchFolder();
    await writeFiles(cwd, only(false));
    const process = execa(command, [divisor, faultInterval].map(String), { cwd, reject: false });
    onTestFinished(async () => {
      process.kill("SIGKILL");
      await process;
    });
    const lines: string[] = [];
    const reader = createInterface(process.stdout).on("line", (line) => lines.push(line));
    await once(reader, "line");
    return { port: lines[0], lines, process };
  };
}

/** Builds a board, and gives a function that powers one up for the length of a test. */
export function buildBoard(machine: MachineParameters, boot: number[] = []) {
  const { files, top } = emitVerilog(elaborate(SerialMachine, { machine, divisor: DIVISOR, boot }));
  return buildSerialLine(top, new Map(files), DIVISOR);
}
