/** Sorts a model's C++ files into units of compilation. */

import path from "node:path";
import fs from "fs-extra";
import pMap from "p-map";
import { runTool } from "../../gen/system/tools.js";
import { CXX } from "./tools.js";
import type { CompilerSettings } from "./verilator-flags.js";

/** Each compilation costs a start-up, so small files are joined up to about this size. */
const UNIT_BYTES = 600_000;
/** Start-up code of this size is quicker to optimise than to compile apart. */
const TRIVIAL_BYTES = 30_000;

/**
 * A model is far larger than the host's instruction cache, so its speed is that of fetching it. With
 * the bodies of conditions out of line it gains what a profile would give, for one compilation.
 */
const UNLIKELY = "#define if(...) if (__builtin_expect(!!(__VA_ARGS__), 0))\n";
const GCC_LAYOUT = [
  ["-freorder-blocks-algorithm=stc", "-freorder-blocks-and-partition"],
  // For Verilator's scheduler, which loops over a few triggers several times in each cycle.
  ["-fpeel-loops", "-finline-small-functions"],
  // The parts of -O2 that shorten the code and take little time.
  ["-fpeephole2", "-fstore-merging", "-fexpensive-optimizations", "-free", "-fcrossjumping"],
].flat();

export interface Unit {
  readonly file: string;
  readonly level: string;
  readonly flags: readonly string[];
}

/** A model's code that runs in every cycle, and that which runs once. */
export interface ModelSources {
  readonly hot: readonly string[];
  readonly cold: readonly string[];
}

interface Kind extends Omit<Unit, "file"> {
  readonly files: readonly string[];
  readonly opening: string;
}

async function isGcc(): Promise<boolean> {
  return (await runTool(CXX, ["--version"])).includes("Free Software Foundation");
}

async function kindsOf(
  directory: string,
  main: string,
  models: readonly ModelSources[],
  { level, expectsIdleness }: CompilerSettings,
): Promise<Kind[]> {
  const plain = { level, flags: [], opening: "" };
  const once = ({ cold }: ModelSources): Kind => ({ ...plain, files: cold, level: "-O0" });
  if (expectsIdleness === true) {
    const idle = { level, flags: (await isGcc()) ? GCC_LAYOUT : [], opening: UNLIKELY };
    const often = models.map(({ hot }) => ({ ...idle, files: hot }));
    return [...often, { ...plain, files: [main] }, ...models.map(once)];
  }
  return models.flatMap((model, i) => {
    const hot = i === 0 ? [main, ...model.hot] : model.hot;
    const coldBytes = model.cold.reduce((sum, file) => sum + sizeOf(directory, file), 0);
    return coldBytes < TRIVIAL_BYTES
      ? [{ ...plain, files: [...hot, ...model.cold] }]
      : [{ ...plain, files: hot }, once(model)];
  });
}

/** No unit has the code of two models, which Verilator's later versions forbid. */
export async function planUnits(
  directory: string,
  main: string,
  models: readonly ModelSources[],
  settings: CompilerSettings,
): Promise<Unit[]> {
  const groups = (await kindsOf(directory, main, models, settings)).flatMap((kind) =>
    groupBySize(directory, kind.files).map((files) => ({ ...kind, files })),
  );
  return pMap(groups, async ({ files, opening, level, flags }, index) => {
    const file = `unit_${index}.cpp`;
    const names = files.map((name) => path.relative(directory, path.resolve(directory, name)));
    const includes = names.map((name) => `#include "${name}"\n`);
    await fs.writeFile(path.join(directory, file), opening + includes.join(""));
    return { file, level, flags };
  });
}

function sizeOf(directory: string, file: string): number {
  return fs.statSync(path.resolve(directory, file)).size;
}

function groupBySize(directory: string, files: readonly string[]): string[][] {
  const groups: { files: string[]; room: number }[] = [];
  const sized = files.map((file) => ({ file, size: sizeOf(directory, file) }));
  // The largest start first, so that no core is left waiting for one at the end.
  for (const { file, size } of sized.sort((a, b) => b.size - a.size)) {
    const group = groups.find(({ room }) => room >= size) ?? { files: [], room: UNIT_BYTES };
    if (group.files.push(file) === 1) groups.push(group);
    group.room -= size;
  }
  return groups.map((group) => group.files);
}
