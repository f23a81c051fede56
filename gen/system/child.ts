/** Starts a program, and sees that it does not outlive this one. Every run pays for loading this. */

import { spawn } from "node:child_process";
import type { Readable } from "node:stream";
import { onExit } from "signal-exit";
import { errorCode } from "./errors.js";

export interface ChildOptions {
  readonly cwd?: string;
  /** Added to the environment. */
  readonly env?: Readonly<Record<string, string>>;
  /** Gives it a process group, which is stopped as a whole and gets no Ctrl-C from the terminal. */
  readonly detached: boolean;
  readonly signal?: AbortSignal;
}

export interface Ending {
  /** Absent if it did not start, or a signal ended it. */
  readonly status?: number;
  /** Why it failed, for a message. Absent after a status of 0. */
  readonly failure?: string;
}

export interface Child {
  readonly stdout: Readable;
  readonly stderr: Readable;
  /** Comes when its output has all been read, and never rejects. */
  readonly ended: Promise<Ending>;
  readonly stop: () => void;
}

export function startChild(
  command: string,
  args: readonly string[],
  { cwd, env, detached, signal }: ChildOptions,
): Child {
  signal?.throwIfAborted();
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...env },
    detached,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const stop = (): void => {
    try {
      if (child.pid !== undefined) process.kill(detached ? -child.pid : child.pid, "SIGTERM");
    } catch {
      // It has ended already.
    }
  };
  signal?.addEventListener("abort", stop);
  const forget = onExit(stop);
  const ended = new Promise<Ending>((resolve) => {
    child.on("error", (error) => resolve({ failure: errorCode(error) ?? error.message }));
    child.on("close", (status, killer) => {
      if (status === null) resolve({ failure: killer ?? "status unknown" });
      else resolve({ status, failure: status === 0 ? undefined : `status ${status}` });
    });
  }).finally(() => {
    forget();
    signal?.removeEventListener("abort", stop);
  });
  const [stdout, stderr] = [child.stdout, child.stderr].map((each) => each.setEncoding("utf8"));
  return { stdout, stderr, ended, stop };
}
