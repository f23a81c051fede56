/** `test --coverage`. */

import path from "node:path";
import { packageFile } from "../gen/system/locations.js";
import { type Output, writeOutput } from "../gen/system/outputs.js";
import type { Coverage } from "../tb/coverage/coverage.js";
import { FORMATS } from "./outputs.js";
import { result } from "./terminal.js";

export function coverageOutputs(folder: string | undefined): Output[] {
  if (folder === undefined) return [];
  return [
    { file: path.join(folder, "lcov.info"), format: FORMATS.lcov },
    { file: path.join(folder, "summary.txt"), format: FORMATS.coverage },
  ];
}

function isUnder(folder: string, file: string): boolean {
  return file.startsWith(packageFile(folder) + path.sep);
}

/** The machine's source is `hdl`. A user's is whatever is not ours. */
export async function coverageOf(source: "machine" | "user"): Promise<Coverage> {
  const { Coverage } = await import("../tb/coverage/coverage.js");
  return new Coverage((file) =>
    source === "machine" ? isUnder("hdl", file) : !isUnder("hdl", file) && !isUnder("tb", file),
  );
}

export async function writeCoverage(folder: string, { points }: Coverage): Promise<void> {
  const { lcov, summary, totals } = await import("../tb/coverage/reports.js");
  const [tracefile, text] = coverageOutputs(folder).map(({ file = "" }) => file);
  writeOutput(tracefile, lcov(points));
  writeOutput(text, summary(points));
  result([...totals(points), `Wrote ${tracefile}, and what was missed to ${text}`].join("\n"));
}
