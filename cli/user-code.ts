/** Loads a user's TypeScript into this process. */

import { register } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import fs from "fs-extra";
import { checkSource } from "../gen/lint/check-source.js";
import { errorCode, errorReason, ExpectedError, UsageError } from "../gen/system/errors.js";

let registered = false;
const checked = new Set<string>();

export function isSourceFile(name: string): boolean {
  return /\.[cm]?[jt]s$/.test(name);
}

async function registerHooks(): Promise<void> {
  const extension = path.extname(import.meta.filename);
  const library = new URL(`../index${extension}`, import.meta.url).href;
  // Each file that is loaded through hooks costs a trip to their thread.
  await import(library);
  const tsx = await import("tsx/esm/api");
  tsx.register();
  register(`./user-code-hooks${extension}`, import.meta.url, { data: library });
}

/** The exports of a file, once its source has passed the checks. */
export async function importUserFile(file: string): Promise<Record<string, unknown>> {
  if (!isSourceFile(file) || fs.statSync(file, { throwIfNoEntry: false })?.isFile() !== true) {
    throw new UsageError(`cannot load ${file}: there is no such TypeScript or JavaScript file`);
  }
  if (!checked.has(file)) await checkSource(file);
  checked.add(file);
  if (!registered) await registerHooks();
  registered = true;
  try {
    return (await import(pathToFileURL(file).href)) as Record<string, unknown>;
  } catch (error) {
    // The stack of a syntax error or a failed import shows only the loader.
    const inLoader = error instanceof Error && /^TransformError|^SyntaxError/.test(error.name);
    if (!inLoader && errorCode(error) === undefined) throw error;
    throw new ExpectedError(`cannot load ${file}: ${errorReason(error)}`);
  }
}
