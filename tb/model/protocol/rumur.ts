/** Checks a Murphi model with Rumur. */

import path from "node:path";
import { execa } from "execa";
import fs from "fs-extra";
import { withScratchDirectory } from "../../../gen/system/files.js";

export interface Verdict {
  readonly passed: boolean;
  readonly states: number;
  /** The cover points that were hit. */
  readonly covered: readonly string[];
  /** What the verifier printed, with the trace of any error. */
  readonly report: string;
}

export interface SearchOptions {
  /** The most steps from the start. By default the search is exhaustive. */
  readonly bound?: number;
  /** The C compiler's optimisation. A small search takes less time than optimising it would. */
  readonly level?: 0 | 1 | 2;
}

export function checkModel(model: string, options: SearchOptions = {}): Promise<Verdict> {
  const { bound = 0, level = 0 } = options;
  return withScratchDirectory(async (cwd) => {
    const run = execa({ cwd });
    await fs.writeFile(path.join(cwd, "model.m"), model);
    // The model's own property finds deadlocks.
    await run`rumur --threads 1 --deadlock-detection off --colour off --bound ${bound} -o model.c model.m`;
    const wideAtomics = process.arch === "x64" ? ["-mcx16"] : [];
    await run`cc -std=c11 -O${level} ${wideAtomics} model.c -o model -lpthread -latomic`;
    const { all, exitCode } = await execa(path.join(cwd, "model"), { all: true, reject: false });
    return {
      passed: exitCode === 0,
      states: Number(/(\d+) states, \d+ rules fired/.exec(all)?.[1]),
      covered: Array.from(all.matchAll(/cover "(.*)" hit/g), ([, name]) => name),
      report: all.replaceAll(/^.* states explored in .*\n/gm, ""),
    };
  });
}
