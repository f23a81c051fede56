/** A sweep's folder. Each finished point is a file of its own, so any number of runs may share it. */

import { randomUUID } from "node:crypto";
import path from "node:path";
import fs from "fs-extra";
import { z } from "zod";
import { errorCode, errorReason, UsageError } from "../../gen/system/errors.js";
import type { Stats } from "../run/stats.js";

export const SWEEP_VERSION = 1;
export const RESULT_FILES = {
  json: "results.json",
  csv: "results.csv",
  html: "report.html",
} as const;
const POINTS = "points";

export interface PointRecord {
  /** Of the program and the hardware. Absent if the run could not start, so that it is tried again. */
  readonly fingerprint?: string;
  /** The version of alewife-hdl that ran it. The first release recorded none. */
  readonly release?: string;
  readonly status: number;
  readonly message: string;
  readonly output: string;
  readonly stats?: Stats;
  /** If the run could not start: the last that did, which serves again once the fault is undone. */
  readonly displaced?: PointRecord;
}

const Versioned = z.object({ version: z.number() });
const StoredRun = z.object({
  fingerprint: z.string().optional(),
  release: z.string().optional(),
  status: z.number(),
  message: z.string(),
  output: z.string(),
  stats: z
    .custom<Stats>(
      (value) => z.object({ cycles: z.number(), totals: z.object({}) }).safeParse(value).success,
    )
    .optional(),
});
const StoredPoint = StoredRun.extend({ displaced: StoredRun.optional() });

export class SweepStore {
  constructor(readonly folder: string) {}

  /** Refuses a folder in which the results would replace someone else's files. */
  async open(): Promise<void> {
    const points = path.join(this.folder, POINTS);
    for (const name of Object.values(RESULT_FILES)) {
      const file = path.join(this.folder, name);
      // Another run may be starting too, but it makes the points' folder first.
      if ((await fs.pathExists(file)) && !(await fs.pathExists(points))) {
        throw new UsageError(
          `will not write over ${file}, which no sweep wrote: choose another --out`,
        );
      }
    }
    await fs.ensureDir(points).catch((error: unknown) => {
      throw new UsageError(`cannot write in ${this.folder}: ${errorReason(error)}`);
    });
  }

  /** A damaged record counts as none. */
  async read(id: string): Promise<PointRecord | undefined> {
    const file = path.join(this.folder, POINTS, `${id}.json`);
    const stored: unknown = await fs.readJson(file).catch((error: unknown) => {
      if (error instanceof SyntaxError || errorCode(error) === "ENOENT") return undefined;
      throw error;
    });
    const version = Versioned.safeParse(stored).data?.version ?? SWEEP_VERSION;
    if (version > SWEEP_VERSION)
      throw new UsageError(`${file} is in format ${version}, from a later alewife-hdl`);
    return StoredPoint.safeParse(stored).data;
  }

  async keep(id: string, record: PointRecord): Promise<void> {
    await this.write(
      path.join(POINTS, `${id}.json`),
      `${JSON.stringify({ version: SWEEP_VERSION, ...record })}\n`,
    );
  }

  /** A reader sees the old file or the new one, whenever this is killed. */
  async write(name: string, text: string): Promise<void> {
    const staged = path.join(this.folder, POINTS, `.${randomUUID()}.tmp`);
    await fs.writeFile(staged, text);
    await fs.rename(staged, path.join(this.folder, name));
  }
}
