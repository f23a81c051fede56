/** The benches that a user's file exports. */

import { UsageError } from "../gen/system/errors.js";
import type { Bench } from "../tb/lang/index.js";
import type { LiveBench } from "../tb/live/index.js";
import { note } from "./terminal.js";
import { importUserFile } from "./user-code.js";

export type AnyBench = Bench | LiveBench;

export async function exportedBenches(file: string): Promise<AnyBench[]> {
  const { NamedBench } = await import("../tb/lang/bench.js");
  const exported = new Set(Object.values(await importUserFile(file)).flat());
  return [...exported].filter((value): value is AnyBench => value instanceof NamedBench);
}

export async function benchesOf(file: string): Promise<AnyBench[]> {
  const benches = await exportedBenches(file);
  if (benches.length > 0) return benches;
  throw new UsageError(
    `${file} exports no bench. Write: export const name = bench("name", (t) => …)`,
  );
}

/** Prints each warning once, for several benches may place one module. */
export function warningPrinter(): (text: string) => void {
  const said = new Set<string>();
  return (text) => {
    if (!said.has(text)) note(`alewife: ${text}`);
    said.add(text);
  };
}
