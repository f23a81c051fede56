/** Small helpers for writing files. */

import { tmpdir } from "node:os";
import path from "node:path";
import fs from "fs-extra";
import { writeError } from "./errors.js";

/** File contents by relative path. */
export type Files = ReadonlyMap<string, string>;
export type BinaryFiles = ReadonlyMap<string, string | Uint8Array>;

export async function writeFiles(directory: string, files: BinaryFiles): Promise<void> {
  for (const [name, content] of files) {
    const file = path.join(directory, name);
    await fs.outputFile(file, content).catch((error: unknown) => {
      throw writeError(file, error);
    });
  }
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
