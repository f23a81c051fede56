/** Turns the user's files into a program that fits the machine. */

import path from "node:path";
import fs from "fs-extra";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { errorReason, ToolError } from "../system/errors.js";
import { withScratchDirectory } from "../system/files.js";
import { runTool } from "../system/tools.js";
import { withArguments } from "./arguments.js";
import { readElf } from "./elf.js";
import { FirmwareError } from "./errors.js";
import { checkLineSize } from "./line-size.js";
import { linkToFit, type Program } from "./program.js";
import { ensureRuntime, type RuntimeOptions } from "./runtime.js";
import { findToolchain } from "./toolchain.js";
import { directoryBytes } from "./software-directory.js";
import { SPREAD_FLAG, spreadScript } from "./spread.js";
import { PATCHABLE_TABLE_FLAG, readsTrapBase } from "./trap-table.js";

export interface CompileOptions extends RuntimeOptions {
  /** C, assembly, objects and archives to link with the runtime; or one ELF executable. */
  readonly files: readonly string[];
  /** Compiler flags, which come after our own and so override them. */
  readonly cflags?: readonly string[];
  /** A linker script to go before the runtime's. */
  readonly script?: string;
  /** Takes warnings, which otherwise go to standard error. */
  readonly onWarnings?: (text: string) => void;
}

export interface BuildOptions extends CompileOptions {
  readonly parameters: MachineParameters;
  /** What `main` gets after the program's name. */
  readonly args?: readonly string[];
}

/** GCC's name for the language of each extension. Given `none`, it hands the file to the linker. */
const LANGUAGES = new Map([
  [".c", "c"],
  [".C", "c"],
  [".i", "cpp-output"],
  [".S", "assembler-with-cpp"],
  [".s", "assembler"],
  [".o", "none"],
  [".a", "none"],
]);

/** Failures that say nothing about the program: the compiler was killed, broke, or ran out of room. */
const COMPILER_FAULT =
  /^\S+ failed \((?!status)|signal terminated program|internal compiler error|cannot execute '|No space left on device/;

function languageOf(file: string): string | undefined {
  return LANGUAGES.get(path.extname(file));
}

export async function checkReadable(files: readonly string[]): Promise<void> {
  for (const file of files) {
    let reason: string | undefined;
    try {
      await fs.access(file, fs.constants.R_OK);
      if ((await fs.stat(file)).isDirectory()) reason = "it is a folder";
    } catch (error) {
      reason = errorReason(error);
    }
    if (reason !== undefined)
      throw new FirmwareError("missing-file", `Cannot read ${file}: ${reason}.`);
  }
}

function warn({ onWarnings }: CompileOptions, text: string): void {
  if (onWarnings) onWarnings(`${text}\n`);
  else process.stderr.write(`${text}\n`);
}

function inputArguments(file: string): string[] {
  const language = languageOf(file);
  if (language === undefined) {
    throw new FirmwareError(
      "compile",
      `${file} is not C (.c), assembly (.S, .s), an object (.o) or an archive (.a). ` +
        "An ELF executable must be the only file.",
    );
  }
  // GCC would take a leading - for an option, and a leading @ for a file of options.
  return ["-x", language, /^[-@]/.test(file) ? `./${file}` : file];
}

/** Compiles and links the files with the runtime, and returns the ELF executable. */
export async function compileElf(options: CompileOptions): Promise<Buffer> {
  const { files, cflags = [], signal } = options;
  const inputs = files.flatMap(inputArguments);
  const toolchain = await findToolchain();
  const runtime = await ensureRuntime(toolchain, options);

  return withScratchDirectory(async (dir) => {
    const elf = path.join(dir, "program.elf");
    const args = [...runtime.compileFlags, "-O2", ...inputs, "-x", "none", ...cflags];
    if (options.script !== undefined) {
      const script = path.join(dir, "program.ld");
      await fs.writeFile(script, options.script);
      args.push("-T", script);
    }
    args.push(...runtime.linkFlags, "-o", elf);
    const output = await runTool(toolchain.gcc, args, { signal }).catch((error: unknown) => {
      if (!(error instanceof ToolError) || COMPILER_FAULT.test(error.message)) throw error;
      throw new FirmwareError("compile", `Could not compile ${files.join(", ")}: ${error.message}`);
    });
    if (output !== "") warn(options, output);
    if (!(await fs.pathExists(elf))) {
      throw new FirmwareError("compile", `The flags ${cflags.join(" ")} made no executable.`);
    }
    return fs.readFile(elf);
  });
}

async function load(options: BuildOptions): Promise<Program> {
  const { files, parameters } = options;
  if (files.length === 1 && languageOf(files[0]) === undefined) {
    const given = readElf(await fs.readFile(files[0]), files[0]);
    checkLineSize(given, files[0], parameters);
    return given;
  }
  const directory = `-Wl,--defsym,__aw_directory_bytes=${directoryBytes(parameters)}`;
  const cflags = [directory, ...(options.cflags ?? [])];
  const script = cflags.includes(SPREAD_FLAG) ? spreadScript(parameters.nodes) : undefined;
  const name = `The executable built from ${files.join(", ")}`;
  const program = readElf(await compileElf({ ...options, cflags, script }), name);
  if (!readsTrapBase(program)) return program;
  const again = { cflags: [...cflags, PATCHABLE_TABLE_FLAG], onWarnings: (): void => undefined };
  return readElf(await compileElf({ ...options, script, ...again }), name);
}

/** Builds or loads a program. Every failure that the user can mend is a {@link FirmwareError}. */
export async function buildProgram(options: BuildOptions): Promise<Program> {
  const { files, args = [] } = options;
  if (files.length === 0) throw new FirmwareError("missing-file", "No program was given.");
  await checkReadable(files);

  const program = await linkToFit(options.parameters, async (parameters) => {
    const onWarnings = parameters === options.parameters ? options.onWarnings : () => undefined;
    const linked = await load({ ...options, parameters, onWarnings });
    return withArguments(linked, args, 1024 * parameters.memory.privateKiB);
  });
  if (program.warning !== undefined) warn(options, program.warning);
  return program;
}
