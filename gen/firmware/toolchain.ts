/** Finds a SPARC GCC, and holds the flags that make it produce code for Sparcle. */

import { execa } from "execa";
import { FirmwareError } from "./errors.js";

export interface Toolchain {
  /** What the tools' names start with, such as `sparc-elf-`. */
  readonly prefix: string;
  readonly gcc: string;
  readonly ar: string;
  /** The first line of `gcc --version`. */
  readonly version: string;
  /** The folder of the compiler's own headers, such as `stddef.h`. */
  readonly includeDir: string;
}

const PREFIXES = ["sparc64-linux-gnu-", "sparc-elf-", "sparc-gaisler-elf-"];

async function probe(prefix: string): Promise<Toolchain | undefined> {
  const gcc = `${prefix}gcc`;
  const [version, include] = await Promise.all([
    execa(gcc, ["--version"], { reject: false, stdin: "ignore" }),
    execa(gcc, ["-print-file-name=include"], { reject: false, stdin: "ignore" }),
  ]);
  if (version.failed || include.failed) return undefined;
  return {
    prefix,
    gcc,
    ar: `${prefix}ar`,
    version: version.stdout.split("\n")[0],
    includeDir: include.stdout,
  };
}

/** The first SPARC GCC on the PATH. Throws a {@link FirmwareError} if there is none. */
export async function findToolchain(): Promise<Toolchain> {
  for (const prefix of PREFIXES) {
    const toolchain = await probe(prefix);
    if (toolchain) return toolchain;
  }
  throw new FirmwareError(
    "missing-tool",
    `No SPARC C compiler is on the PATH: looked for ${PREFIXES.map((p) => `${p}gcc`).join(", ")}. ` +
      "On Debian or Ubuntu, install the package gcc-sparc64-linux-gnu.",
  );
}

/** The flags that the runtime and programs must agree on. */
export function targetFlags(toolchain: Toolchain): string[] {
  // The bare-metal compilers have these two as their defaults, and may not know the flags.
  const linux = toolchain.prefix.includes("linux") ? ["-m32", "-mlong-double-64"] : [];
  return [
    ...linux,
    "-mcpu=leon3",
    "-msoft-float",
    "-fno-pic",
    "-fno-stack-protector",
    "-fno-asynchronous-unwind-tables",
    "-ffunction-sections",
    "-fdata-sections",
    "-nostdinc",
  ];
}

export interface ToolResult {
  readonly succeeded: boolean;
  /** All that the tool printed. */
  readonly output: string;
}

/** Runs a tool to its end. An abort stops it and throws the signal's reason. */
export async function runTool(
  command: string,
  args: readonly string[],
  options: { readonly cwd?: string; readonly signal?: AbortSignal },
): Promise<ToolResult> {
  const { cwd, signal } = options;
  signal?.throwIfAborted();
  const result = await execa(command, args, {
    cwd,
    cancelSignal: signal,
    all: true,
    reject: false,
    stdin: "ignore",
  });
  signal?.throwIfAborted();
  if (result.code === "ENOENT") {
    throw new FirmwareError("missing-tool", `${command} is not on the PATH.`);
  }
  const silentFailure = result.failed && !result.all;
  return {
    succeeded: !result.failed,
    output: silentFailure ? (result.shortMessage ?? "") : result.all,
  };
}
