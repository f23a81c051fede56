/** A sweep's folder. Each point is a file of its own, so any number of runs may share it. */

import { randomUUID } from "node:crypto";
import path from "node:path";
import fs from "fs-extra";
import { z } from "zod";
import { errorCode, errorReason, UsageError, writeError } from "../../gen/system/errors.js";
import { checkOutputs } from "../../gen/system/outputs.js";
import type { Stats } from "../run/stats.js";
import { Settings } from "./settings.js";

export const SWEEP_VERSION = 1;
export const RESULT_FILES = {
  json: "results.json",
  csv: "results.csv",
  html: "report.html",
} as const;
const OPENINGS = {
  [RESULT_FILES.json]: /^\{\s*"version": \d+,\s*"files": \[/,
  [RESULT_FILES.csv]: /^version,.*,outcome,status,cycles,speedUp,/,
  [RESULT_FILES.html]: /^<!doctype html><html lang="en"><head><meta [^>]*><title>Alewife sweep</i,
};
const POINTS = "points";
const RECORD_NAME = /^[\da-f]{20}\.json$/;

export interface Run {
  /** Of the program and the hardware. Absent if the program did not build. */
  readonly fingerprint?: string;
  /** The version of alewife-hdl that ran it. The first release recorded none. */
  readonly release?: string;
  readonly status: number;
  readonly message: string;
  readonly output: string;
  readonly stats?: Stats;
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
/** The latest run, and those before it. Release 0.1.0 kept at most one, as `displaced`. */
const StoredPoint = StoredRun.extend({
  displaced: StoredRun.optional(),
  history: z.array(StoredRun).default([]),
  settings: Settings.optional().catch(undefined),
});

/** What release 0.1.0 stored when a simulator ended early. A real assertion adds its own line. */
const BROKEN_SIMULATOR = "the hardware stopped the run";

export class SweepStore {
  constructor(
    readonly folder: string,
    private readonly warn?: (text: string) => void,
  ) {}

  /** Refuses a folder in which the results would replace one of the `inputs`, or someone's file. */
  async open(inputs: readonly string[]): Promise<void> {
    const results = Object.entries(OPENINGS).map(([name, opening]) => ({
      file: path.join(this.folder, name),
      format: { name: "a sweep's result", opening },
    }));
    checkOutputs(results, inputs);
    const points = path.join(this.folder, POINTS);
    // Another run may be starting too, but it makes the points' folder first.
    const orphan = results.find(({ file }) => fs.existsSync(file) && !fs.existsSync(points));
    if (orphan) {
      throw new UsageError(
        `will not write over ${orphan.file}: without ${points}, its figures would be lost. ` +
          "Choose another --out",
      );
    }
    await fs.ensureDir(points).catch((error: unknown) => {
      throw new UsageError(`cannot write in ${this.folder}: ${errorReason(error)}`);
    });
  }

  /** The points that have a record, the one that ran last first. */
  async list(): Promise<string[]> {
    const points = path.join(this.folder, POINTS);
    const timeOf = (name: string): number =>
      fs.statSync(path.join(points, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    return (await fs.readdir(points))
      .filter((name) => RECORD_NAME.test(name))
      .map((name) => ({ id: path.basename(name, ".json"), time: timeOf(name) }))
      .sort((a, b) => b.time - a.time)
      .map(({ id }) => id);
  }

  /** What results.json holds, if it is there and whole. */
  async lastResults(): Promise<unknown> {
    const file = path.join(this.folder, RESULT_FILES.json);
    return fs.readJson(file).catch((error: unknown) => {
      if (errorCode(error) === "ENOENT" || error instanceof SyntaxError) return undefined;
      throw new UsageError(`cannot read ${file}: ${errorReason(error)}`);
    });
  }

  async read(id: string): Promise<Run[]> {
    return (await this.readRecord(id)).runs;
  }

  /** A point's runs, the latest first. A damaged record is set aside, and counts as none. */
  async readRecord(id: string): Promise<{ runs: Run[]; settings?: Settings }> {
    const file = path.join(this.folder, POINTS, `${id}.json`);
    const stored: unknown = await fs.readJson(file).catch((error: unknown) => {
      if (errorCode(error) === "ENOENT") return undefined;
      if (error instanceof SyntaxError) return null;
      throw new UsageError(`cannot read ${file}: ${errorReason(error)}`);
    });
    if (stored === undefined) return { runs: [] };
    const version = Versioned.safeParse(stored).data?.version ?? SWEEP_VERSION;
    if (version > SWEEP_VERSION)
      throw new UsageError(`${file} is in format ${version}, from a later alewife-hdl`);
    const point = StoredPoint.safeParse(stored).data;
    if (point === undefined) {
      await this.setAside(file);
      return { runs: [] };
    }
    const { displaced, history, settings, ...latest } = point;
    const runs = [latest, ...(displaced ? [displaced] : []), ...history].filter(
      ({ message }) => message !== BROKEN_SIMULATOR,
    );
    return { runs, settings };
  }

  /** The results are about to be replaced, and may be the last copy of the record's figures. */
  private async setAside(record: string): Promise<void> {
    const results = path.join(this.folder, RESULT_FILES.json);
    try {
      const aside = await fs.mkdtemp(path.join(this.folder, "damaged-"));
      if (await fs.pathExists(results)) await fs.copy(results, path.join(aside, RESULT_FILES.json));
      await fs.rename(record, path.join(aside, path.basename(record)));
      this.warn?.(`${record} is damaged. It is kept in ${aside}, with the last results`);
    } catch (error) {
      // Another run may have moved it first.
      if (errorCode(error) !== "ENOENT") throw writeError(this.folder, error);
    }
  }

  /** Makes `run` the point's latest. Every other run that finished stays. */
  async keep(id: string, run: Run, settings?: Settings): Promise<void> {
    const history = (await this.read(id)).filter(
      ({ fingerprint }) => fingerprint !== undefined && fingerprint !== run.fingerprint,
    );
    await this.write(
      path.join(POINTS, `${id}.json`),
      `${JSON.stringify({ version: SWEEP_VERSION, settings, ...run, history })}\n`,
    );
  }

  /** A reader sees the old file or the new one, whenever this is killed. */
  async write(name: string, text: string): Promise<void> {
    const staged = path.join(this.folder, POINTS, `.${randomUUID()}.tmp`);
    const file = path.join(this.folder, name);
    try {
      await fs.writeFile(staged, text);
      await fs.rename(staged, file);
    } catch (error) {
      await fs.remove(staged);
      throw writeError(file, error);
    }
  }
}
