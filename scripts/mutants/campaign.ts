/** Runs benches against mutants. */

import { createHash } from "node:crypto";
import { type Files, withScratchDirectory, writeFiles } from "../../gen/system/files.js";
import { withoutSourceLines } from "../../gen/verilog/sources.js";
import type { EmittedBench } from "../../tb/lang/emit.js";
import { FAIL_PREFIX, PASS_PREFIX } from "../../tb/lang/verdict.js";
import { execute } from "../../tb/sim/execute.js";
import { icarus } from "../../tb/sim/icarus.js";
import type { SimulationResult, Simulator } from "../../tb/sim/types.js";
import { verilator } from "../../tb/sim/verilator.js";
import type { Journal } from "./journal.js";
import { applyEdits, type Mutant } from "./mutants.js";
import { schemaOf, SELECTOR } from "./schema.js";

export interface Campaign {
  readonly rtl: Files;
  readonly benches: readonly EmittedBench[];
  readonly journal: Journal;
  /** Verilator has all of a bench's mutants in one model. Icarus compiles each one's own text. */
  readonly simulator: Simulator;
  readonly progress?: (text: string) => void;
}

/** A run that neither passes nor fails by then has not caught its mutant. */
function cycleLimit(unmutated: number): number {
  return 200_000 + 10 * unmutated;
}

function fails({ lines, failedAssertions }: SimulationResult): boolean {
  return failedAssertions.length > 0 || lines.some((line) => line.startsWith(FAIL_PREFIX));
}

function verilogOf(files: Files): Files {
  return withoutSourceLines(new Map([...files].filter(([name]) => name.endsWith(".v")))).files;
}

/** Runs a bench with one of the mutants, or with none. */
type Trial = (mutant?: Mutant, limit?: number) => Promise<SimulationResult>;

async function prepare(
  { files, top, plusargs }: EmittedBench,
  mutants: readonly Mutant[],
  simulator: Simulator,
  directory: string,
): Promise<Trial> {
  const changed = (change: (name: string, text: string) => string): Files =>
    verilogOf(new Map([...files].map(([name, text]) => [name, change(name, text)])));
  const selectorOf = (mutant?: Mutant): number => mutants.indexOf(mutant as Mutant) + 1;
  const withAll = (name: string, text: string): string => {
    const own = mutants.filter(({ file }) => file === name);
    const selectors = new Map(own.map((each) => [each, selectorOf(each)]));
    return own.length === 0 ? text : schemaOf(name, text, selectors);
  };
  const shared =
    simulator === "verilator"
      ? await verilator({ top, files: changed(withAll) }, undefined, {})
      : undefined;
  await writeFiles(directory, new Map([...files].filter(([name]) => !name.endsWith(".v"))));
  return async (mutant, limit) => {
    const withOne = (name: string, text: string): string =>
      name === mutant?.file ? applyEdits(text, mutant.edits) : text;
    const model = shared ?? (await icarus({ top, files: changed(withOne) }, undefined, {}));
    const values = { ...plusargs, [SELECTOR]: selectorOf(mutant) };
    const args = Object.entries(values).map(([key, value]) => `+${key}=${value}`);
    if (limit !== undefined) args.push(`+sim_max_cycles=${limit}`);
    return execute({ executable: model, plusargs: args, cwd: directory, restore: (line) => line });
  };
}

async function caughtBy(
  bench: EmittedBench,
  mutants: readonly Mutant[],
  { journal, simulator, progress }: Campaign,
): Promise<Mutant[]> {
  const contents = [simulator, bench.plusargs, [...withoutSourceLines(bench.files).files]];
  const identity = createHash("sha256").update(JSON.stringify(contents)).digest("hex").slice(0, 16);
  const keyOf = ({ file, number, edits }: Mutant): string =>
    `${identity}/${file}/${number}/${createHash("sha256").update(edits[0].text).digest("hex").slice(0, 8)}`;
  const untried = mutants.filter((mutant) => journal.caught(keyOf(mutant)) === undefined);
  if (untried.length > 0) {
    progress?.(`${bench.name}: trying ${untried.length} mutants`);
    await withScratchDirectory(async (directory) => {
      const run = await prepare(bench, untried, simulator, directory);
      const unmutated = await run();
      const pass = unmutated.lines.find((line) => line.startsWith(PASS_PREFIX));
      if (pass === undefined || fails(unmutated)) {
        throw new Error(`${bench.name} fails with no mutant:\n${unmutated.lines.join("\n")}`);
      }
      const limit = cycleLimit(Number(/\((\d+) cycles/.exec(pass)?.[1]));
      for (const mutant of untried) journal.record(keyOf(mutant), fails(await run(mutant, limit)));
    });
  }
  return mutants.filter((mutant) => journal.caught(keyOf(mutant)) === true);
}

/** For each mutant that was caught, the bench that did it. Those with the least RTL go first. */
export async function hunt(
  mutants: readonly Mutant[],
  campaign: Campaign,
): Promise<Map<Mutant, string>> {
  const { rtl, benches } = campaign;
  const shipped = ({ files }: EmittedBench): string[] =>
    [...files].flatMap(([name, text]) => (rtl.get(name) === text ? [name] : []));
  const catchers = new Map<Mutant, string>();
  for (const bench of benches.toSorted((a, b) => shipped(a).length - shipped(b).length)) {
    const used = new Set(shipped(bench));
    const open = mutants.filter((mutant) => used.has(mutant.file) && !catchers.has(mutant));
    for (const mutant of await caughtBy(bench, open, campaign)) catchers.set(mutant, bench.name);
  }
  return catchers;
}
