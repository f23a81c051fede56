/** Finds a SPARC GCC, and holds the flags that make it produce code for Sparcle. */

import { findTool, runTool, toolIdentity, type Tool } from "../system/tools.js";
import { FirmwareError } from "./errors.js";

export interface Toolchain {
  /** What the tools' names start with, such as `sparc-elf-`. */
  readonly prefix: string;
  readonly gcc: Tool;
  readonly ar: Tool;
  /** The first line of `gcc --version`. */
  readonly version: string;
  /** The folder of the compiler's own headers, such as `stddef.h`. */
  readonly includeDir: string;
}

const PREFIXES = ["sparc64-linux-gnu-", "sparc-elf-", "sparc-gaisler-elf-"];
const DEBIAN_PACKAGE = "gcc-sparc64-linux-gnu";

function tool(command: string): Tool {
  return { command, purpose: "compile programs for Sparcle", debianPackage: DEBIAN_PACKAGE };
}

async function describe(prefix: string): Promise<Toolchain> {
  const gcc = tool(`${prefix}gcc`);
  const [banner, includeDir] = await Promise.all([
    runTool(gcc, ["--version"]),
    runTool(gcc, ["-print-file-name=include"]),
  ]);
  return { prefix, gcc, ar: tool(`${prefix}ar`), version: banner.split("\n")[0], includeDir };
}

/** Saves a process that builds many programs from asking each time. */
const known = new Map<string, Toolchain>();

/** The first SPARC GCC on the PATH. Throws a {@link FirmwareError} if there is none. */
export async function findToolchain(): Promise<Toolchain> {
  const prefix = PREFIXES.find((each) => findTool(tool(`${each}gcc`)) !== undefined);
  if (prefix === undefined) {
    const names = PREFIXES.map((each) => `${each}gcc`).join(", ");
    throw new FirmwareError(
      "missing-tool",
      `No SPARC C compiler was found on the PATH (looked for ${names}). ` +
        `On Debian or Ubuntu: apt-get install ${DEBIAN_PACKAGE}`,
    );
  }
  const identity = toolIdentity(tool(`${prefix}gcc`));
  const toolchain = known.get(identity) ?? (await describe(prefix));
  known.set(identity, toolchain);
  return toolchain;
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
