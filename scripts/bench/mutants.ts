/** How many small faults in `rtl/` the generated benches find. */

import picomatch from "picomatch";
import { loadConfig } from "../../gen/config/load.js";
import { UsageError } from "../../gen/system/errors.js";
import { packageFile } from "../../gen/system/locations.js";
import { emitMachine } from "../../tb/generate.js";
import { Random } from "../../tb/lang/random.js";
import { SIMULATORS } from "../../tb/sim/types.js";
import { hunt } from "../mutants/campaign.js";
import { Journal } from "../mutants/journal.js";
import { describeMutant, type Mutant, mutantsOf } from "../mutants/mutants.js";
import type { Benchmark, Figure } from "./measure.js";

/** For `parseArgs`. */
export const MUTANT_OPTIONS = {
  seed: { type: "string", default: "1" },
  sample: { type: "string", default: "200" },
  files: { type: "string", default: "*" },
  benches: { type: "string", default: "*" },
  sim: { type: "string", default: "verilator" },
  set: { type: "string", multiple: true },
  journal: { type: "string", default: packageFile("out/mutants.journal") },
} as const;

type Options = Readonly<Record<Exclude<keyof typeof MUTANT_OPTIONS, "set">, string>> & {
  readonly set?: readonly string[];
};

function wholeNumber(flag: string, text: string, least: number): number {
  if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
  throw new UsageError(`--${flag} is "${text}". Use a whole number from ${least} up`);
}

function matching<T>(
  flag: string,
  glob: string,
  items: readonly T[],
  nameOf: (item: T) => string,
): T[] {
  const found = items.filter((item) => glob !== "" && picomatch.isMatch(nameOf(item), glob));
  if (found.length > 0) return found;
  throw new UsageError(`--${flag} "${glob}" matches none of ${items.map(nameOf).join(", ")}`);
}

export function mutants(options: Options): Benchmark {
  return async () => {
    const seed = wholeNumber("seed", options.seed, 0);
    const size = wholeNumber("sample", options.sample, 1);
    const simulator = SIMULATORS.find((name) => name === options.sim);
    if (simulator === undefined) throw new UsageError(`--sim must be ${SIMULATORS.join(" or ")}`);
    const { rtl, benches } = emitMachine(await loadConfig({ set: options.set }));
    const all = matching("files", options.files, [...rtl], ([file]) => file).flatMap(
      ([file, text]) => mutantsOf(file, text),
    );
    const drawn = new Set(new Random(seed).shuffled(all).slice(0, size));
    const sample = all.filter((mutant) => drawn.has(mutant));
    const catchers = await hunt(sample, {
      rtl,
      benches: matching("benches", options.benches, benches, ({ name }) => name),
      simulator,
      journal: new Journal(options.journal),
      progress: console.error,
    });

    const score = (some: readonly Mutant[]): string =>
      `${some.filter((mutant) => catchers.has(mutant)).length} of ${some.length}`;
    const tally = (group: (mutant: Mutant) => string): Figure[] =>
      [...new Set(sample.map(group))].sort().map((name) => ({
        what: `Caught: ${name}`,
        value: score(sample.filter((mutant) => group(mutant) === name)),
      }));
    const survivors = sample
      .filter((mutant) => !catchers.has(mutant))
      .map((mutant) => describeMutant(mutant, rtl.get(mutant.file) ?? ""))
      .map(({ place, change }) => ({
        what: `Survivor at ${place}`,
        value: `\`${change.replaceAll("|", "\\|")}\``,
      }));
    const what = `Mutants caught, drawn from ${all.length} with seed ${seed}`;
    return [
      { what, value: score(sample), target: "85%" },
      ...tally(({ kind }) => `${kind}s`),
      ...tally(({ file }) => file),
      ...survivors,
    ];
  };
}
