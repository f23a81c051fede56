/**
 * Compiles the C++ that Verilator writes. Verilator's own makefile cannot build in a path with
 * spaces, and compiles the run-time library and its headers again for every model.
 */

import { availableParallelism } from "node:os";
import path from "node:path";
import fs from "fs-extra";
import pMap from "p-map";
import { cached } from "../../gen/system/cache.js";
import { runTool, toolIdentity } from "../../gen/system/tools.js";
import { CXX, VERILATOR, verilatorInclude } from "./tools.js";
import type { BuildOptions } from "./types.js";
import type { CompilerSettings } from "./verilator-flags.js";
import { planUnits, type Unit } from "./verilator-units.js";

const PRELUDE = "prelude.h";

/** Lets a program take what its models print. */
const PRINT_HOOK = "print-hook.h";
const PRINT_HOOK_TEXT = `#include <cstdio>
inline int (*vl_printf)(const char*, ...) = std::printf;
#define VL_PRINTF vl_printf
`;

/** What Verilator has written, and what must be linked with it. */
export interface Translation {
  /** The classes of the models. */
  readonly prefixes: readonly string[];
  readonly main: string;
  /** Flags for the linker. */
  readonly libraries: readonly string[];
}

export interface GeneratedModel extends Translation {
  readonly directory: string;
  /** The file to write. */
  readonly program: string;
}

export async function compileModel(
  { directory, prefixes, main, program, libraries }: GeneratedModel,
  settings: CompilerSettings,
  options: BuildOptions,
): Promise<void> {
  const { signal, progress } = options;
  const include = await verilatorInclude();
  const flags = [...settings.flags, "-I", include, "-I", path.join(include, "vltstd")];
  const lists = await pMap(prefixes, (prefix) => readFileLists(directory, prefix));
  const models = lists.map((listed) => ({
    hot: listed("VM_CLASSES_FAST", "VM_SUPPORT_FAST"),
    cold: listed("VM_CLASSES_SLOW", "VM_SUPPORT_SLOW"),
  }));
  const library = new Set(lists.flatMap((listed) => listed("VM_GLOBAL_FAST", "VM_GLOBAL_SLOW")));
  const units = await planUnits(directory, main, models, settings);

  const compileUnit = async ({ file, level, flags: own }: Unit): Promise<string> => {
    const prelude = await compilePrelude([...flags, level], options);
    const args = [
      ...flags,
      level,
      ...own,
      "-I.",
      "-include",
      prelude,
      "-c",
      file,
      "-o",
      `${file}.o`,
    ];
    await runTool(CXX, args, { cwd: directory, signal });
    return `${file}.o`;
  };
  const jobs = [
    ...[...library].map(
      (file) => () => compileLibraryFile(path.join(include, file), flags, options),
    ),
    ...units.map((unit) => () => compileUnit(unit)),
  ];
  const objects = await runJobs(jobs, (done) =>
    progress?.("Compiling the model", done, jobs.length),
  );
  await runTool(CXX, [...objects, "-pthread", ...libraries, "-o", program], {
    cwd: directory,
    signal,
  });
}

/** Runs jobs on every core. After a failure it starts no more, and lets those running end. */
async function runJobs(
  jobs: readonly (() => Promise<string>)[],
  report: (done: number) => void,
): Promise<string[]> {
  const started: Promise<string>[] = [];
  let done = 0;
  report(done);
  const run = async (job: () => Promise<string>): Promise<string> => {
    const running = job();
    started.push(running);
    const result = await running;
    report(++done);
    return result;
  };
  try {
    return await pMap(jobs, run, { concurrency: availableParallelism() });
  } finally {
    await Promise.allSettled(started);
  }
}

/** Reads the makefile variables in which Verilator lists the C++ files of a model. */
async function readFileLists(
  directory: string,
  prefix: string,
): Promise<(...variables: string[]) => string[]> {
  const text = await fs.readFile(path.join(directory, `${prefix}_classes.mk`), "utf8");
  const assignments = text
    .replaceAll("\\\n", " ")
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  return (...variables) =>
    assignments
      .filter(([variable]) => variables.includes(variable))
      .flatMap((words) => words.slice(2).map((name) => `${name}.cpp`));
}

/** Builds something that depends only on the tools, once for all models. */
function shared(
  inputs: readonly string[],
  { cacheDir, signal }: BuildOptions,
  build: (directory: string) => Promise<void>,
): Promise<string> {
  const tools = [VERILATOR, CXX].map(toolIdentity);
  return cached(
    { kind: "verilator-library", inputs: [...tools, PRINT_HOOK_TEXT, ...inputs], cacheDir, signal },
    build,
  );
}

async function compileLibraryFile(
  source: string,
  flags: readonly string[],
  options: BuildOptions,
): Promise<string> {
  const args = [...flags, "-O1", "-include", PRINT_HOOK, "-c", source, "-o", "library.o"];
  const entry = await shared(args, options, async (cwd) => {
    await fs.writeFile(path.join(cwd, PRINT_HOOK), PRINT_HOOK_TEXT);
    await runTool(CXX, args, { cwd, signal: options.signal });
  });
  return path.join(entry, "library.o");
}

/** Precompiles Verilator's header, which otherwise takes most of a small model's time. */
async function compilePrelude(flags: readonly string[], options: BuildOptions): Promise<string> {
  const args = [...flags, "-x", "c++-header", PRELUDE, "-o", `${PRELUDE}.gch`];
  const entry = await shared(args, options, async (cwd) => {
    await fs.writeFile(path.join(cwd, PRELUDE), `${PRINT_HOOK_TEXT}#include "verilated.h"\n`);
    await runTool(CXX, args, { cwd, signal: options.signal });
  });
  return path.join(entry, PRELUDE);
}
