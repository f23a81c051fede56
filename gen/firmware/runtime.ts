/** Compiles sw/runtime into a library, once for each version of its sources and the compiler. */

import { createHash } from "node:crypto";
import { availableParallelism } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import fs from "fs-extra";
import { FirmwareError, messageOf } from "./errors.js";
import { MACHINE_HEADER, machineHeader } from "./machine-header.js";
import { runTool, targetFlags, type Toolchain } from "./toolchain.js";

/** What a program's compiler command needs to use the runtime. */
export interface Runtime {
  readonly compileFlags: readonly string[];
  /** These go after the program's files. */
  readonly linkFlags: readonly string[];
}

export interface RuntimeOptions {
  readonly cacheDir: string;
  readonly signal?: AbortSignal;
  /** Called as the runtime's files are compiled, which happens only if it is not in the cache. */
  readonly onProgress?: (done: number, total: number) => void;
}

const LIBRARY = "libalewife.a";
const LINKER_SCRIPT = "link.ld";
/** Empty stand-ins, so that a habitual `-lm` neither fails nor finds a library for Linux. */
const STAND_INS = ["libc.a", "libm.a", "libgcc.a", "libatomic.a"];

const LIBRARY_FLAGS = [
  "-O2",
  "-std=gnu11",
  "-Wall",
  "-Wextra",
  "-ffreestanding",
  "-fno-strict-aliasing",
  // Or the loop in memset becomes a call to memset.
  "-fno-tree-loop-distribute-patterns",
];

/** The package's `sw` folder, which is one level further up when this file is in `dist`. */
export function softwareDir(): string {
  const root = fileURLToPath(new URL("../..", import.meta.url));
  const beside = path.join(root, "sw");
  return fs.existsSync(beside) ? beside : path.join(root, "..", "sw");
}

/** The text of each file that goes into the runtime, by its path in the cache entry. */
async function readSources(): Promise<Map<string, string>> {
  const sw = softwareDir();
  const sources = new Map([[path.join("include", MACHINE_HEADER), machineHeader()]]);
  for (const folder of ["include", "runtime"]) {
    const names = await fs.promises.readdir(path.join(sw, folder), { recursive: true });
    for (const name of names.filter((each) => /(^|\/)[\w-]+\.(c|h|S|ld)$/.test(each)).sort()) {
      sources.set(path.join(folder, name), fs.readFileSync(path.join(sw, folder, name), "utf8"));
    }
  }
  return sources;
}

function compileFlags(toolchain: Toolchain, dir: string): string[] {
  const includeDirs = [path.join(dir, "include"), toolchain.includeDir];
  return [...targetFlags(toolchain), ...includeDirs.flatMap((each) => ["-isystem", each])];
}

/** Works through `items` on every core. After a failure it waits for the jobs under way. */
async function inParallel<T>(items: readonly T[], job: (item: T) => Promise<void>): Promise<void> {
  const queue = [...items];
  const worker = async (): Promise<void> => {
    for (let item = queue.shift(); item !== undefined; item = queue.shift()) await job(item);
  };
  const workers = Array.from({ length: availableParallelism() }, worker);
  try {
    await Promise.all(workers);
  } finally {
    queue.length = 0;
    await Promise.allSettled(workers);
  }
}

async function compileLibrary(
  toolchain: Toolchain,
  sources: ReadonlyMap<string, string>,
  dir: string,
  { signal, onProgress }: RuntimeOptions,
): Promise<void> {
  const run = async (tool: string, args: readonly string[]): Promise<void> => {
    const { succeeded, output } = await runTool(tool, args, { cwd: dir, signal });
    if (succeeded) return;
    throw new FirmwareError("compile", `${tool} could not build the runtime:\n${output}`);
  };
  for (const [name, text] of sources) await fs.outputFile(path.join(dir, name), text);
  for (const name of STAND_INS) await fs.writeFile(path.join(dir, name), "!<arch>\n");

  const flags = [...compileFlags(toolchain, "."), "-Iruntime", ...LIBRARY_FLAGS];
  const units = [...sources.keys()].filter((name) => /\.[cS]$/.test(name));
  let done = 0;
  await inParallel(units, async (unit) => {
    await run(toolchain.gcc, [...flags, "-pipe", "-c", unit, "-o", `${unit}.o`]);
    onProgress?.(++done, units.length);
  });
  await run(toolchain.ar, ["qcs", LIBRARY, ...units.map((unit) => `${unit}.o`)]);
  const preprocess = ["-E", "-P", "-undef", "-x", "assembler-with-cpp"];
  await run(toolchain.gcc, [
    ...flags,
    ...preprocess,
    `runtime/${LINKER_SCRIPT}`,
    "-o",
    LINKER_SCRIPT,
  ]);
}

/** Fills a scratch folder and renames it, so that no other process sees half an entry. */
async function publish(entry: string, fill: (dir: string) => Promise<void>): Promise<void> {
  let scratch: string;
  try {
    await fs.ensureDir(path.dirname(entry));
    scratch = await fs.mkdtemp(`${entry}.partial-`);
  } catch (error) {
    throw new FirmwareError("cache", `Cannot write to the cache folder: ${messageOf(error)}`);
  }
  try {
    await fill(scratch);
    await fs.rename(scratch, entry).catch(async () => {
      // Either another process was first, or a cleaner has left the remains of an entry.
      if (!(await isWhole(entry))) await fs.move(scratch, entry, { overwrite: true });
    });
  } finally {
    await fs.remove(scratch);
  }
}

async function isWhole(entry: string): Promise<boolean> {
  const parts = [LIBRARY, LINKER_SCRIPT, path.join("include", MACHINE_HEADER)];
  const present = await Promise.all(parts.map((part) => fs.pathExists(path.join(entry, part))));
  return present.every(Boolean);
}

export async function ensureRuntime(
  toolchain: Toolchain,
  options: RuntimeOptions,
): Promise<Runtime> {
  const sources = await readSources();
  const inputs = [toolchain, targetFlags(toolchain), LIBRARY_FLAGS, STAND_INS, [...sources]];
  const key = createHash("sha256").update(JSON.stringify(inputs)).digest("hex").slice(0, 20);
  const entry = path.resolve(options.cacheDir, `runtime-v1-${key}`);
  if (!(await isWhole(entry))) {
    await publish(entry, (dir) => compileLibrary(toolchain, sources, dir, options));
  }
  return {
    compileFlags: compileFlags(toolchain, entry),
    linkFlags: [
      ...["-nostdlib", "-static", "-no-pie", "-L", entry, "-T", path.join(entry, LINKER_SCRIPT)],
      "-Wl,--gc-sections,--build-id=none,-z,noexecstack",
      path.join(entry, LIBRARY),
    ],
  };
}
