/** Runs programs, linked with the real runtime, on QEMU and on the host. */

import path from "node:path";
import { execa } from "execa";
import fs from "fs-extra";
import { compileElf } from "../../gen/firmware/build.js";
import { withScratchDirectory } from "../../gen/system/files.js";
import { packageFile } from "../../gen/system/locations.js";

const HANG_MS = 120_000;

export const programFile = (name: string) => packageFile("test", "sw", "programs", name);

async function execute(command: string, args: string[]) {
  const options = { reject: false, stripFinalNewline: false, timeout: HANG_MS } as const;
  const { stdout, stderr, exitCode } = await execa(command, args, { ...options, stdin: "ignore" });
  return { stdout, stderr, status: exitCode };
}

function linkWithShim(file: string, shim: string, cflags: string[]) {
  return compileElf({ files: [file, packageFile("test", "sw", "shims", shim)], cflags });
}

function withExecutable<T>(elf: Buffer, work: (file: string) => Promise<T>) {
  return withScratchDirectory(async (dir) => {
    const file = path.join(dir, "program.elf");
    await fs.writeFile(file, elf, { mode: 0o755 });
    return work(file);
  });
}

function linuxFlags(nodes: number, pageBytes: number) {
  const sizes = [`-DNODES=${nodes}`, `-DPAGE_BYTES=${pageBytes}`];
  return [...sizes, "-Wl,-Ttext=0x10000,-e,linux_start"];
}

/** One node as a Linux process. Start-up and traps are QEMU's; all else is the runtime's. */
export async function runAlone(file: string, cflags: string[] = []) {
  const elf = await linkWithShim(file, "linux.c", [...linuxFlags(1, 4096), ...cflags]);
  return withExecutable(elf, (program) => execute("qemu-sparc", ["-cpu", "LEON3", program]));
}

const CASA = { mask: 0xc1f8_3fe0, userData: 0xc1e0_0140, v9Primary: 0xc1e0_1000 };

/**
 * A process for each node. QEMU has `casa` in user mode only for V9, whose address spaces have other
 * numbers, so this rewrites those instructions.
 */
export async function runOnNodes(file: string, nodes: number, cflags: string[] = []) {
  const elf = await linkWithShim(file, "linux.c", [...linuxFlags(nodes, 8192), ...cflags]);
  for (let at = 0; at + 4 <= elf.length; at += 4) {
    const word = elf.readInt32BE(at);
    if ((word & CASA.mask) >>> 0 !== CASA.userData) continue;
    elf.writeInt32BE((word & ~CASA.mask) | CASA.v9Primary, at);
  }
  return withExecutable(elf, (program) => execute("qemu-sparc32plus", [program]));
}

/** One node from reset, with the runtime's own trap table. Returns the console of each run. */
export async function runFromReset(file: string, windowCounts: number[], cflags: string[] = []) {
  const elf = await linkWithShim(file, "leon3.S", ["-Wl,-Ttext=0x40000000", ...cflags]);
  return withExecutable(elf, async (program) => {
    const board = ["-M", "leon3_generic", "-display", "none", "-serial", "stdio", "-no-reboot"];
    const consoles = [];
    for (const windows of windowCounts) {
      const args = [...board, "-cpu", `LEON3,nwindows=${windows}`, "-kernel", program];
      consoles.push((await execute("qemu-system-sparc", args)).stdout);
    }
    return consoles;
  });
}

export function runOnHost(file: string, cflags: string[] = []) {
  return withScratchDirectory(async (dir) => {
    const program = path.join(dir, "program");
    const portable = ["-fsigned-char", "-ffp-contract=off"];
    await execa("gcc", ["-O1", ...portable, ...cflags, file, "-o", program, "-lm"]);
    return execute(program, []);
  });
}
