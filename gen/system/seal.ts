/** A record of what a cache entry held when it was built, by which later damage is noticed. */

import { createHash } from "node:crypto";
import path from "node:path";
import fs from "fs-extra";

const SEAL = ".seal.json";

/** Saves a process from reading a large file again while the file is untouched. */
const known = new Map<string, { readonly stamp: string; readonly summary: string }>();
/** File times are coarse, so a file this fresh could change again and keep its stamp. */
const SETTLED_MS = 2000;

async function summarise(file: string): Promise<string> {
  const { ino, size, ctimeMs, mode } = await fs.stat(file);
  const stamp = [ino, size, ctimeMs].join();
  const earlier = known.get(file);
  if (earlier?.stamp === stamp) return earlier.summary;
  const settled = Date.now() - ctimeMs > SETTLED_MS;
  const hash = createHash("sha1");
  for await (const chunk of fs.createReadStream(file, { highWaterMark: 2 ** 20 }))
    hash.update(chunk as Buffer);
  const summary = hash.digest("hex") + (mode & fs.constants.S_IXUSR ? " executable" : "");
  if (settled) known.set(file, { stamp, summary });
  return summary;
}

export async function seal(folder: string): Promise<void> {
  const files: [string, string][] = [];
  for (const entry of await fs.promises.readdir(folder, { recursive: true, withFileTypes: true })) {
    const file = path.join(entry.parentPath, entry.name);
    if (entry.isFile()) files.push([path.relative(folder, file), await summarise(file)]);
  }
  await fs.writeJson(path.join(folder, SEAL), files);
}

/** Whether the folder was sealed, and still has each of its files as it was. */
export async function isIntact(folder: string): Promise<boolean> {
  try {
    for (const [name, summary] of (await fs.readJson(path.join(folder, SEAL))) as string[][])
      if ((await summarise(path.join(folder, name))) !== summary) return false;
    return true;
  } catch {
    return false;
  }
}
