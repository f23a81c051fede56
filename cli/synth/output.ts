/** How `synth` shows its progress and its report, and fills its folder. */

import type { Options } from "../../gen/fpga/measure.js";
import type { Part } from "../../gen/fpga/parts.js";
import { reportText } from "../../gen/fpga/report-text.js";
import type { Report } from "../../gen/fpga/report.js";
import type { BinaryFiles } from "../../gen/system/files.js";
import { writeFolder } from "../outputs.js";
import { catchInterrupts, progress, result, setStatus } from "../terminal.js";
import type { SynthArguments } from "./options.js";

const REPORT_FILE = "report.json";

export function optionsOf({ paths = 1, modules = false }: SynthArguments, part: Part): Options {
  return { part, paths, modules, signal: catchInterrupts(), progress };
}

/** Not to fit is a failure only if the user has said what it must fit. */
export function show(report: Report, args: SynthArguments): void {
  result(args.json === true ? JSON.stringify(report, null, 2) : reportText(report));
  if (!report.fits && (args.part ?? args.board ?? args.pcf) !== undefined) setStatus(1);
}

/** Writes `files` now, so that a bad folder shows before the long work. The result adds a report. */
export async function startFolder(
  out: string | undefined,
  files: BinaryFiles,
  description: object,
  { signal }: Options,
): Promise<(report: Report, more?: BinaryFiles) => Promise<void>> {
  if (out === undefined) return () => Promise.resolve();
  await writeFolder(out, files, description, signal);
  return (report, more = new Map()) => {
    const text = `${JSON.stringify(report, null, 2)}\n`;
    const all = new Map([...files, ...more, [REPORT_FILE, text]]);
    return writeFolder(out, all, description, signal);
  };
}
