/** A cache of built folders, named by the content they were built from. */

import { createHash } from "node:crypto";
import path from "node:path";
import fs from "fs-extra";
import { errorReason, ToolError } from "./errors.js";
import { cacheDirectory } from "./locations.js";
import { lock } from "./lock.js";
import { isIntact, seal } from "./seal.js";

/** The version of the cache's layout. */
const LAYOUT = "v1";
const KEEP_UNUSED_MS = 30 * 24 * 60 * 60 * 1000;
const ENTRY_NAME = /^[0-9a-f]{32}(\.partial-\w+)?$/;

export interface CacheRequest {
  /** What sort of thing is built: a folder's name. */
  readonly kind: string;
  /** Everything that the result depends on. */
  readonly inputs: Iterable<string>;
  readonly cacheDir?: string;
  readonly signal?: AbortSignal;
  /** Called once if another process is already building this entry. */
  readonly onWait?: () => void;
  /** For what is quick to build, before a user's code runs: a lock would catch Ctrl-C from then on. */
  readonly unlocked?: boolean;
}

export function digest(inputs: Iterable<string>): string {
  const hash = createHash("sha256");
  for (const input of inputs) hash.update(`${input.length}:`).update(input);
  return hash.digest("hex").slice(0, 32);
}

/**
 * Returns the folder for these inputs, calling `build` to fill it if there is none, or only a damaged
 * one. An entry appears by one rename, so it is whole or absent. The lock only saves building it twice.
 */
export async function cached(
  request: CacheRequest,
  build: (directory: string) => Promise<void>,
): Promise<string> {
  const shelf = path.resolve(request.cacheDir ?? cacheDirectory(), LAYOUT, request.kind);
  // A release that seals nothing may share the cache, so sealed entries have names of their own.
  const entry = path.join(shelf, digest(["sealed", ...request.inputs]));
  if (await isUsable(entry)) return entry;

  if (request.unlocked === true) {
    await fs.ensureDir(shelf);
    await buildEntry(entry, build);
    await removeUnused(shelf);
    return entry;
  }

  const release = await lock(`${entry}.lock`, request).catch((error: unknown) => {
    request.signal?.throwIfAborted();
    throw new ToolError(
      `cannot write to the cache ${shelf}: ${errorReason(error)}. ` +
        "Set ALEWIFE_CACHE to a folder that you can write to.",
    );
  });
  try {
    if (await isUsable(entry)) return entry;
    await buildEntry(entry, build);
  } finally {
    await release();
  }
  await removeUnused(shelf);
  return entry;
}

async function isUsable(entry: string): Promise<boolean> {
  const now = new Date();
  // A read-only cache still serves what it has.
  await fs.utimes(entry, now, now).catch(() => undefined);
  return isIntact(entry);
}

async function buildEntry(
  entry: string,
  build: (directory: string) => Promise<void>,
): Promise<void> {
  const partial = await fs.mkdtemp(`${entry}.partial-`);
  try {
    await build(partial);
    await seal(partial);
    await fs.chmod(partial, 0o755);
    if (!(await isIntact(entry))) await fs.remove(entry);
    await fs.rename(partial, entry).catch(async (error: unknown) => {
      // A process that took our lock for stale may have finished first, with the same result.
      if (!(await fs.pathExists(entry))) throw error;
    });
  } finally {
    await fs.rm(partial, { recursive: true, force: true, maxRetries: 3 });
  }
}

async function removeUnused(shelf: string): Promise<void> {
  const names = (await fs.readdir(shelf)).filter((name) => ENTRY_NAME.test(name));
  for (const entry of names.map((name) => path.join(shelf, name))) {
    const used = fs.statSync(entry, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Date.now() - used > KEEP_UNUSED_MS) await fs.remove(entry).catch(() => undefined);
  }
}
