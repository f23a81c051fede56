/**
 * What release 0.1.0 offered, as `record.ts` stored it. These files are never recorded again: a
 * test that fails on one has found a change that breaks a user.
 */

import { readFileSync } from "node:fs";
import path from "node:path";

export const releaseFile = (...parts: string[]) =>
  path.join(import.meta.dirname, "0.1.0", ...parts);

export const recorded = (name: string) => JSON.parse(readFileSync(releaseFile(name), "utf8"));

/** Both points are the default machine, whose model other tests build too. */
export const SWEEP = [
  ...["sweep", "work.c", "--vary", "cflags=-DWORK=10,-DWORK=500"],
  ...["--vary", "cpu.windows=8,2", "--out", "sweep"],
];
