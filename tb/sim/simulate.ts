/** Builds a design for a simulator and runs it. */

import path from "node:path";
import fs from "fs-extra";
import { UsageError } from "../../gen/system/errors.js";
import { withScratchDirectory, writeFiles } from "../../gen/system/files.js";
import { OutputFile } from "../../gen/system/outputs.js";
import { eitherSignal } from "../../gen/system/signals.js";
import { withoutSourceLines } from "../../gen/verilog/sources.js";
import { execute } from "./execute.js";
import { icarus } from "./icarus.js";
import {
  type BuildOptions,
  type Driver,
  type RunOptions,
  type SimulatedDesign,
  type SimulationResult,
  type Simulator,
  WAVE_FORMATS,
  type WaveFormat,
} from "./types.js";
import { verilator } from "./verilator.js";

const DRIVERS: Record<Simulator, Driver> = { verilator, icarus };

export function waveFormat(file: string): WaveFormat {
  const format = WAVE_FORMATS.find((name) => path.extname(file).toLowerCase() === `.${name}`);
  if (format !== undefined) return format;
  throw new UsageError(`${file}: the name of a waveform file must end in .fst or .vcd`);
}

function isVerilog([name]: readonly [string, string]): boolean {
  return name.endsWith(".v");
}

/** Runs a design until it finishes. Its compiled model comes from the cache when it can. */
export async function simulate(
  design: SimulatedDesign,
  options: BuildOptions & RunOptions = {},
): Promise<SimulationResult> {
  const { simulator = "verilator", waves } = options;
  const format = waves && waveFormat(waves.file);
  const files = [...design.files];

  return withScratchDirectory(async (directory) => {
    await writeFiles(directory, new Map(files.filter((file) => !isVerilog(file))));
    await options.prepare?.(directory);
    const { files: verilog, restore } = withoutSourceLines(new Map(files.filter(isVerilog)));
    const executable = await DRIVERS[simulator]({ ...design, files: verilog }, format, {
      ...options,
      signal: eitherSignal(options.signal, options.interrupt),
    });

    // Icarus cannot open every file name, so the waveform is moved into place afterwards.
    const recording = `waves.${format ?? ""}`;
    const args = formatPlusargs({
      ...options.plusargs,
      sim_max_cycles: options.maxCycles,
      sim_waves: waves && recording,
      sim_waves_from: waves?.from,
      sim_waves_to: waves?.to,
    });
    try {
      const launch = { ...options, executable, plusargs: args, cwd: directory, restore };
      return await (options.execute ?? execute)(launch);
    } finally {
      if (waves) await keep(path.join(directory, recording), waves.file);
    }
  });
}

function formatPlusargs(values: Partial<NonNullable<RunOptions["plusargs"]>>): string[] {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === undefined || value === false) return [];
    return value === true ? `+${name}` : `+${name}=${String(value)}`;
  });
}

async function keep(recording: string, destination: string): Promise<void> {
  if (!(await fs.pathExists(recording))) return;
  const output = new OutputFile(destination);
  try {
    for await (const chunk of fs.createReadStream(recording)) output.write(chunk as Buffer);
  } finally {
    output.close();
  }
}
