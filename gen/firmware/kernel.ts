/** Links the multiuser kernel with user programs, each compiled by itself. */

import path from "node:path";
import fs from "fs-extra";
import { SHARED_BASE } from "../../hdl/defs/address-map.js";
import { GROUP_BITS } from "../../hdl/defs/messages.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { PAGE_BYTES, UNMAPPED_BYTES } from "../../hdl/defs/translation.js";
import { ToolError, UsageError } from "../system/errors.js";
import { withScratchDirectory } from "../system/files.js";
import { packageFile } from "../system/locations.js";
import { runTool } from "../system/tools.js";
import { type BuildOptions, checkReadable, compileElf } from "./build.js";
import { readElf } from "./elf.js";
import { FirmwareError } from "./errors.js";
import { linkToFit, type Program } from "./program.js";
import { ensureRuntime, LIBRARY_FLAGS } from "./runtime.js";
import { directoryBytes } from "./software-directory.js";
import { findToolchain } from "./toolchain.js";

/** Group 0 is nobody's. */
const MOST_PROGRAMS = 2 ** GROUP_BITS - 1;
/** A program sees 2 to this power of each home's pages. */
const SLICE_PAGE_BITS = 6;
const SHARED_BYTES = 2 ** SLICE_PAGE_BITS * PAGE_BYTES;
/** Of pages: enough for caches of 16 KiB. A larger cache works, with a cycle's delay on some. */
const COLOURS = 4;
const IMAGE_ALIGNMENT = COLOURS * PAGE_BYTES;
const SLICE_FLAG = "-DSLICE_CYCLES=";
/** In a shorter slice, the switch could leave no time for the program. */
const SHORTEST_SLICE = 2000;

const KERNEL_FLAGS = [
  ...["runtime", "kernel"].flatMap((folder) => ["-iquote", packageFile("sw", folder)]),
  `-D__AW_SLICE_PAGE_BITS=${SLICE_PAGE_BITS}`,
  `-D__AW_COLOURS=${COLOURS}`,
];

function sourcesIn(...folder: string[]): string[] {
  const directory = packageFile("sw", ...folder);
  return fs
    .readdirSync(directory)
    .filter((name) => /\.[cS]$/.test(name))
    .sort()
    .map((name) => path.join(directory, name));
}

/** What the program has in memory from `base` up, in whole pages. */
function pagesFrom({ segments }: Program, base: number, limit: number): Buffer {
  const inside = segments.filter(
    ({ address, data }) => address >= base && address < limit && data.length > 0,
  );
  const end = Math.max(base, ...inside.map(({ address, data }) => address + data.length));
  const pages = Buffer.alloc(Math.ceil((end - base) / PAGE_BYTES) * PAGE_BYTES);
  for (const { address, data } of inside) pages.set(data, address - base);
  return pages;
}

/** Writes the program's pages, and returns the assembly that includes and describes them. */
async function image(
  file: string,
  index: number,
  directory: string,
  options: BuildOptions,
): Promise<string> {
  const cflags = [
    ...KERNEL_FLAGS,
    `-Wl,--section-start=.text=${UNMAPPED_BYTES.toString(16)}`,
    ...(options.cflags ?? []),
  ];
  const elf = await compileElf({
    ...options,
    files: [...sourcesIn("kernel", "user"), file],
    cflags,
  });
  const program = readElf(elf, file, UNMAPPED_BYTES);
  const memories = {
    private: pagesFrom(program, UNMAPPED_BYTES, SHARED_BASE),
    shared: pagesFrom(program, SHARED_BASE, Infinity),
  };
  if (memories.shared.length > SHARED_BYTES) {
    throw new FirmwareError(
      "too-big",
      `${file} has more than the ${SHARED_BYTES / 1024} KiB of shared variables that the kernel allows.`,
    );
  }
  const lines = [
    ".data",
    `name${index}: .byte ${[...Buffer.from(path.parse(file).name), 0].join(", ")}`,
  ];
  for (const [kind, pages] of Object.entries(memories)) {
    const label = `${kind}${index}`;
    await fs.writeFile(path.join(directory, label), pages);
    lines.push(
      `.section .${kind}_images, "aw"`,
      `.align ${IMAGE_ALIGNMENT}`,
      `${label}: .incbin "${label}"`,
      `${label}_end:`,
    );
  }
  return lines.join("\n");
}

async function writeImages(directory: string, options: BuildOptions): Promise<void> {
  const lines: string[] = [];
  for (const [i, file] of options.files.entries())
    lines.push(await image(file, i, directory, options));
  lines.push(
    '.section .rodata, "a"',
    ".align 4",
    ".global images, image_count",
    `image_count: .word ${options.files.length}`,
    "images:",
    ...options.files.map(
      (_, i) => `.word name${i}, private${i}, private${i}_end, shared${i}, shared${i}_end`,
    ),
  );
  await fs.writeFile(path.join(directory, "images.s"), `${lines.join("\n")}\n`);
}

function sliceFlags(cflags: readonly string[]): string[] {
  const text = cflags.findLast((flag) => flag.startsWith(SLICE_FLAG))?.slice(SLICE_FLAG.length);
  if (text === undefined) return [];
  const cycles = Number(text);
  if (Number.isInteger(cycles) && cycles >= SHORTEST_SLICE && cycles < 2 ** 32)
    return [`${SLICE_FLAG}${cycles}`];
  throw new UsageError(
    `SLICE_CYCLES is "${text}". Allowed: a whole number from ${SHORTEST_SLICE} to 2^32 - 1`,
  );
}

/** Each file is a program. Of `cflags`, the kernel itself takes only `-DSLICE_CYCLES=N`. */
export async function buildKernel(options: BuildOptions): Promise<Program> {
  const { files, parameters, args = [], cflags = [], signal } = options;
  if (!parameters.ucu.enabled) throw new UsageError("the kernel needs ucu.enabled: true");
  if (files.length === 0 || files.length > MOST_PROGRAMS)
    throw new UsageError(`the kernel runs from 1 to ${MOST_PROGRAMS} programs`);
  if (args.length > 0) throw new UsageError("the kernel gives its programs no arguments");
  const slice = sliceFlags(cflags);
  await checkReadable(files);
  const toolchain = await findToolchain();
  const { compileFlags } = await ensureRuntime(toolchain, options);

  const link = async (cwd: string, machine: MachineParameters): Promise<Program> => {
    const symbols = {
      __aw_directory_bytes: Math.min(directoryBytes(machine), UNMAPPED_BYTES / 16),
      page_bytes: PAGE_BYTES,
      unmapped_bytes: UNMAPPED_BYTES,
      shared_base: SHARED_BASE,
    };
    const flags = [
      ...[...compileFlags, ...LIBRARY_FLAGS, "-mflat", ...KERNEL_FLAGS],
      ...slice,
      ...[...sourcesIn("kernel"), "images.s"],
      ...["entry.S", "handler.flat.c"].map((name) =>
        packageFile("sw", "runtime", "directory", name),
      ),
      ...Object.entries(symbols).map(([name, value]) => `-Wl,--defsym,${name}=${value}`),
      ...["-nostdlib", "-static", "-no-pie", "-Wl,--build-id=none,-z,noexecstack"],
      ...["-T", packageFile("sw", "kernel", "kernel.ld"), "-o", "kernel.elf"],
    ];
    await runTool(toolchain.gcc, flags, { cwd, signal }).catch((error: unknown) => {
      throw error instanceof ToolError
        ? new FirmwareError("compile", `Could not link the kernel: ${error.message}`)
        : error;
    });
    return readElf(await fs.readFile(path.join(cwd, "kernel.elf")), "The kernel");
  };
  return withScratchDirectory(async (cwd) => {
    await writeImages(cwd, options);
    return linkToFit(parameters, (machine) => link(cwd, machine));
  });
}
