/** Compiles sw/runtime into a library, once for each version of its sources, compiler and line size. */

import { availableParallelism } from "node:os";
import path from "node:path";
import fs from "fs-extra";
import pMap from "p-map";
import { type Needs, setting } from "../../hdl/defs/parameters.js";
import { cached } from "../system/cache.js";
import { writeFiles, type Files } from "../system/files.js";
import { packageFile } from "../system/locations.js";
import { runTool, toolIdentity } from "../system/tools.js";
import { MACHINE_HEADER, machineHeader } from "./machine-header.js";
import { targetFlags, type Toolchain } from "./toolchain.js";

/** What a program's compiler command needs to use the runtime. */
export interface Runtime {
  readonly compileFlags: readonly string[];
  /** These go after the program's files. */
  readonly linkFlags: readonly string[];
}

export interface RuntimeOptions {
  /** The runtime is laid out in the machine's lines. */
  readonly parameters?: Needs<"cache.lineBytes">;
  readonly cacheDir?: string;
  readonly signal?: AbortSignal;
  /** Called as the runtime's files are compiled, which happens only if it is not in the cache. */
  readonly onProgress?: (done: number, total: number) => void;
}

const LIBRARY = "libalewife.a";
const LINKER_SCRIPT = "link.ld";
/** Empty stand-ins, so that a habitual `-lm` neither fails nor finds a library for Linux. */
const STAND_INS = ["libc.a", "libm.a", "libgcc.a", "libatomic.a"];

export const LIBRARY_FLAGS = [
  "-O2",
  "-std=gnu11",
  "-Wall",
  "-Wextra",
  "-ffreestanding",
  "-fno-strict-aliasing",
  // Or the loop in memset becomes a call to memset.
  "-fno-tree-loop-distribute-patterns",
];

/** The text of each file that goes into the runtime, by its path in the cache entry. */
async function readSources(lineBytes: number): Promise<Files> {
  const sw = packageFile("sw");
  const sources = new Map([[path.join("include", MACHINE_HEADER), machineHeader(lineBytes)]]);
  for (const folder of ["include", "runtime"]) {
    const names = await fs.promises.readdir(path.join(sw, folder), { recursive: true });
    for (const name of names
      .filter((each) => /(^|\/)[\w-]+\.(c|flat\.c|h|S|ld)$/.test(each))
      .sort()) {
      sources.set(path.join(folder, name), fs.readFileSync(path.join(sw, folder, name), "utf8"));
    }
  }
  return sources;
}

function compileFlags(toolchain: Toolchain, dir: string): string[] {
  const includeDirs = [path.join(dir, "include"), toolchain.includeDir];
  return [...targetFlags(toolchain), ...includeDirs.flatMap((each) => ["-isystem", each])];
}

async function compileLibrary(
  toolchain: Toolchain,
  sources: Files,
  cwd: string,
  { signal, onProgress }: RuntimeOptions,
): Promise<void> {
  await writeFiles(cwd, sources);
  await writeFiles(cwd, new Map(STAND_INS.map((name) => [name, "!<arch>\n"])));

  const flags = [...compileFlags(toolchain, "."), "-Iruntime", ...LIBRARY_FLAGS];
  const gcc = (...args: string[]): Promise<string> =>
    runTool(toolchain.gcc, [...flags, ...args], { cwd, signal });

  const units = [...sources.keys()].filter((name) => /\.[cS]$/.test(name));
  let done = 0;
  const compile = async (unit: string): Promise<string> => {
    // Code that runs with traps disabled cannot take a window trap.
    const windows = unit.endsWith(".flat.c") ? ["-mflat"] : [];
    await gcc(...windows, "-pipe", "-c", unit, "-o", `${unit}.o`);
    onProgress?.(++done, units.length);
    return `${unit}.o`;
  };
  const objects = await pMap(units, compile, { concurrency: availableParallelism() });
  await runTool(toolchain.ar, ["qcs", LIBRARY, ...objects], { cwd, signal });
  const script = path.join("runtime", LINKER_SCRIPT);
  await gcc("-E", "-P", "-undef", "-x", "assembler-with-cpp", script, "-o", LINKER_SCRIPT);
}

export async function ensureRuntime(
  toolchain: Toolchain,
  options: RuntimeOptions,
): Promise<Runtime> {
  const lineBytes = setting(options.parameters ?? {}, "cache.lineBytes");
  const sources = await readSources(lineBytes);
  const recipe = [...compileFlags(toolchain, "."), ...LIBRARY_FLAGS, ...STAND_INS];
  const inputs = [
    toolIdentity(toolchain.gcc),
    toolchain.version,
    ...recipe,
    ...[...sources].flat(),
  ];
  const { cacheDir, signal } = options;
  const entry = await cached({ kind: "runtime", inputs, cacheDir, signal }, (dir) =>
    compileLibrary(toolchain, sources, dir, options),
  );
  return {
    compileFlags: compileFlags(toolchain, entry),
    linkFlags: [
      ...["-nostdlib", "-static", "-no-pie", "-L", entry, "-T", path.join(entry, LINKER_SCRIPT)],
      "-Wl,--gc-sections,--build-id=none,-z,noexecstack",
      path.join(entry, LIBRARY),
    ],
  };
}
