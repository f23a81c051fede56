import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fs from "fs-extra";
import { errorCode } from "./errors.js";

const POLL_MS = 100;

/**
 * Takes a lock between processes, and returns the function that releases it. The lock of a process
 * that was killed lapses after ten seconds. `onWait` is called once if another process has it.
 */
export async function lock(
  file: string,
  { signal, onWait }: { readonly signal?: AbortSignal; readonly onWait?: () => void },
): Promise<() => Promise<void>> {
  // Loading it catches signals, after which Ctrl-C could not end a user's endless loop.
  const { default: lockfile } = await import("proper-lockfile");
  await fs.ensureDir(path.dirname(file));
  const options = { lockfilePath: file, realpath: false, onCompromised: () => undefined };
  for (let attempt = 0; ; attempt++) {
    try {
      const release = await lockfile.lock(file, options);
      return () => release().catch(() => undefined);
    } catch (error) {
      if (errorCode(error) !== "ELOCKED") throw error;
    }
    if (attempt === 0) onWait?.();
    await sleep(POLL_MS, undefined, { signal });
  }
}
