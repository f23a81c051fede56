/** What the commands write. Every output passes `checkOutputs` or goes through `writeFolder`. */

import type { BinaryFiles } from "../gen/system/files.js";
import type { OutputFormat } from "../gen/system/outputs.js";
import { note } from "./terminal.js";

export const FORMATS = {
  stats: { name: "a file of counters", opening: /^\{\s*"version": ?\d+,\s*"cycles":/ },
  report: {
    name: "a report",
    opening: /^<!doctype html><html lang="en"><head><meta [^>]*><title>Alewife run</i,
  },
  trace: { name: "a trace", opening: /^# alewife-hdl trace, / },
  // An FST file's names are compressed, so only the type and length of its first block show.
  waves: {
    name: "a waveform",
    opening: /^\0{7}.I|^\$[^]*\$scope module (alewife_|icarus_main)/,
  },
  junit: {
    name: "a test report",
    opening: /^<\?xml .*\n<testsuites .*\n {2}<testsuite name="(verilator|icarus)"/,
  },
  lcov: { name: "a tracefile of ours", opening: /^TN:alewife\n/ },
  coverage: { name: "a summary of coverage", opening: /^Lines: \d+ of \d+\n/ },
} satisfies Record<string, OutputFormat>;

export async function writeFolder(
  folder: string,
  files: BinaryFiles,
  description: object,
  signal?: AbortSignal,
): Promise<void> {
  const { writeOutputFolder } = await import("../gen/system/output-folder.js");
  for (const { file, copy } of await writeOutputFolder(folder, files, description, signal))
    note(`${file} had been edited. Your version is kept as ${copy}`);
}
