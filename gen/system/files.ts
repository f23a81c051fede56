/** Small helpers for scratch files. */

import { tmpdir } from "node:os";
import path from "node:path";
import fs from "fs-extra";

/** File contents by relative path. */
export type Files = ReadonlyMap<string, string>;

export async function writeFiles(directory: string, files: Files): Promise<void> {
  for (const [name, content] of files) await fs.outputFile(path.join(directory, name), content);
}

/** Lends `work` an empty folder, and removes it afterwards. */
export async function withScratchDirectory<T>(work: (directory: string) => Promise<T>): Promise<T> {
  const directory = await fs.mkdtemp(path.join(tmpdir(), "alewife-"));
  try {
    return await work(directory);
  } finally {
    await fs.remove(directory);
  }
}
