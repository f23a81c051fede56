/** GCC's `gcc.c-torture/execute` programs, from Debian's gcc-12-source. Each checks itself. */

import path from "node:path";
import { execa } from "execa";
import fs from "fs-extra";
import { expect } from "vitest";
import { FirmwareError } from "../../../gen/firmware/index.js";
import { cached } from "../../../gen/system/cache.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { runOnRtl } from "../rtl.js";
import { EXCEPTIONS } from "./torture-exceptions.js";

const SOURCES = "/usr/src/gcc-12";
const MOST_CYCLES = 200_000_000;

async function unpack() {
  const names = await fs.readdir(SOURCES).catch(() => []);
  const archive = names.find((name) => /^gcc-12.*\.tar\.xz$/.test(name));
  if (archive === undefined) throw new Error("apt-get install gcc-12-source");
  const select = ["--strip-components=3", "--wildcards", "*/gcc.c-torture/execute/*"];
  const entry = await cached({ kind: "torture", inputs: [archive, ...select] }, async (cwd) => {
    await execa("tar", ["-xJf", path.join(SOURCES, archive), ...select], { cwd });
  });
  return path.join(entry, "gcc.c-torture", "execute");
}

const folder = await unpack();

export const PROGRAMS = (await fs.readdir(folder))
  .filter((name) => name.endsWith(".c"))
  .map((name) => path.basename(name, ".c"))
  .sort();

export const LEVELS = ["-O2", "-O0"];

/** The flags that a program asks DejaGnu for on every target. */
function ownFlags(source: string) {
  const requests = source.matchAll(/\{ dg-(?:additional-)?options (?:\{ )?"([^"]*)"(?: \})? \}/g);
  return [...requests].flatMap(([, flags]) => flags.split(" "));
}

/** Empty if the program passes. */
async function failure(name: string, level: string, parameters: MachineParameters) {
  const file = path.join(folder, `${name}.c`);
  const flags = ownFlags(await fs.readFile(file, "latin1"));
  const cflags = ["-w", "-DSIGNAL_SUPPRESS", ...flags, level];
  try {
    const { status, stderr } = await runOnRtl(file, parameters, { cflags, maxCycles: MOST_CYCLES });
    return status === 0 ? "" : `status ${status}: ${stderr}`;
  } catch (error) {
    if (error instanceof FirmwareError) return error.message;
    throw error;
  }
}

/** A listed exception must fail in the way that its reason predicts, so the list cannot go stale. */
export async function checkProgram(name: string, level: string, parameters: MachineParameters) {
  const exception = EXCEPTIONS.find(
    ({ programs, only = level }) => programs.includes(name) && only === level,
  );
  expect(await failure(name, level, parameters)).toMatch(exception?.symptom ?? /^$/);
}
