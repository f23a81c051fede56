/** Starts a program, and sees that it does not outlive this one. Every run pays for loading this. */

import { type ChildProcess, spawn } from "node:child_process";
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

export interface Started {
  /** Absent if it did not start. */
  readonly pid?: number;
  /** Comes when its output has all been read, and never rejects. */
  readonly ended: Promise<Ending>;
  readonly stop: (signal?: NodeJS.Signals) => void;
}

export interface Child extends Started {
  readonly stdout: Readable;
  readonly stderr: Readable;
}

function supervise(child: ChildProcess, { detached, signal }: ChildOptions): Started {
  const { pid } = child;
  const kill = (how: NodeJS.Signals = "SIGTERM"): void => {
    try {
      if (!detached) child.kill(how);
      else if (pid !== undefined) process.kill(-pid, how);
    } catch {
      // It has ended already.
    }
  };
  const stop = (): void => kill();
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
  return { pid, ended, stop: kill };
}

export function startChild(command: string, args: readonly string[], options: ChildOptions): Child {
  const { cwd, env, detached, signal } = options;
  signal?.throwIfAborted();
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...env },
    detached,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const [stdout, stderr] = [child.stdout, child.stderr].map((each) => each.setEncoding("utf8"));
  return { stdout, stderr, ...supervise(child, options) };
}

/** The same, with these open files as its standard input, output and error. */
export function startRedirected(
  command: string,
  args: readonly string[],
  stdio: number[],
  options: ChildOptions,
): Started {
  const { cwd, env, detached, signal } = options;
  signal?.throwIfAborted();
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, detached, stdio });
  return supervise(child, options);
}
