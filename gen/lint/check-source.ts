/** The checks of a user's source, through the cache. The compiler loads only on a miss. */

import { readdirSync, readFileSync, realpathSync } from "node:fs";
import path from "node:path";
import fs from "fs-extra";
import { ElaborationError } from "../../hdl/lang/diagnostics.js";
import type { Diagnostic } from "../../hdl/lang/diagnostics.js";
import { cached, digest } from "../system/cache.js";

const RESULT = "result.json";
/** Each round follows one change in what the file imports. Beyond these, the cache is passed by. */
const MOST_ROUNDS = 8;

interface Result {
  /** The digest of each file that the analysis read. */
  readonly read: Readonly<Record<string, string>>;
  readonly diagnostics: readonly Diagnostic[];
}

function textOf(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8").replace(/^\uFEFF/, "");
  } catch {
    return undefined;
  }
}

function digestOf(text: string | undefined): string {
  return text === undefined ? "absent" : digest([text]);
}

async function analyseNow(file: string): Promise<Result> {
  const { analyse } = await import("./analyse.js");
  const read: Record<string, string> = {};
  const diagnostics = analyse(file, (name) => {
    const text = textOf(name);
    // The compiler's own declarations are large, and no signal depends on their edition.
    if (!/\/typescript\/lib\/lib\.[\w.]+$/.test(name)) read[name] = digestOf(text);
    return text;
  });
  return { read, diagnostics };
}

/**
 * Which files matter is known only from an analysis. So an entry lists them, and if one has
 * changed, their present digests lead on to another entry.
 */
async function analyseCached(file: string): Promise<Result | undefined> {
  const checks = readdirSync(import.meta.dirname).map((name) =>
    path.join(import.meta.dirname, name),
  );
  const inputs = [file, ...[file, ...checks].map((name) => digestOf(textOf(name)))];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const entry = await cached({ kind: "source-checks", inputs, unlocked: true }, async (folder) =>
      fs.writeJson(path.join(folder, RESULT), await analyseNow(file)),
    );
    const result = (await fs.readJson(path.join(entry, RESULT))) as Result;
    const now = Object.keys(result.read).map((name) => [name, digestOf(textOf(name))]);
    if (now.every(([name, found]) => found === result.read[name])) return result;
    inputs.push(...now.flat());
  }
  return undefined;
}

/** Throws an ElaborationError that lists the slips in a file and in those that it imports. */
export async function checkSource(given: string): Promise<void> {
  const file = realpathSync(given).replaceAll(path.sep, "/");
  // A design needs no cache that works.
  const stored = await analyseCached(file).catch(() => undefined);
  const { diagnostics } = stored ?? (await analyseNow(file));
  if (diagnostics.length > 0) throw new ElaborationError(diagnostics);
}
