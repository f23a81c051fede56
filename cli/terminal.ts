/** What every command shares: interrupts, progress, messages and exit statuses. */

import { constants } from "node:os";
import { SingleBar } from "cli-progress";
import { errorCode, ExpectedError, UsageError, writeError } from "../gen/system/errors.js";
import type { Progress } from "../gen/system/progress.js";
import { ElaborationError } from "../hdl/lang/diagnostics.js";

const FAILED = 1;
const BAD_USAGE = 2;
const SIGNALLED = 128;
/** A log without a terminal gets a line of progress this often. */
const LOG_INTERVAL_MS = 15_000;

const controller = new AbortController();
let interruptStatus: number | undefined;

function interrupt(signal: NodeJS.Signals): void {
  process.exitCode = interruptStatus ??= SIGNALLED + constants.signals[signal];
  controller.abort();
}

/**
 * From now on, Ctrl-C and its like abort the returned signal, so that a command can stop its
 * children and tidy up. Until then they end the process at once, even in a user's endless loop.
 */
export function catchInterrupts(): AbortSignal {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => interrupt(signal));
  }
  return controller.signal;
}

/** Ends quietly when the reader of a pipe has had enough, as with `| head`. */
export function catchBrokenPipes(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error) => {
      if (errorCode(error) !== "EPIPE" && stream === process.stdout)
        reportFailure(writeError("standard output", error));
      interrupt("SIGPIPE");
    });
  }
}

let bar: SingleBar | undefined;
let shown = { step: "", at: 0 };

function endProgress(): void {
  bar?.stop();
  bar = undefined;
}

export const progress: Progress = (step, done, total) => {
  const counted = done !== undefined && total !== undefined;
  const fresh = step !== shown.step;
  if (counted && process.stderr.isTTY) {
    if (fresh || bar === undefined) {
      endProgress();
      bar = new SingleBar({
        format: `${step} [{bar}] {value}/{total}, {duration_formatted}`,
        barsize: 30,
        linewrap: true,
      });
      bar.start(total, done);
    }
    bar.update(done);
    if (done === total) endProgress();
  } else if (fresh || Date.now() - shown.at > LOG_INTERVAL_MS) {
    note(counted && !fresh ? `${step}: ${done}/${total}` : `${step}...`);
  } else {
    return;
  }
  shown = { step, at: Date.now() };
};

/** Writes a line to standard error. */
export function note(line: string): void {
  endProgress();
  process.stderr.write(`${line}\n`);
}

/** Writes a line of results to standard output. */
export function result(line: string): void {
  endProgress();
  process.stdout.write(`${line}\n`);
}

export function setStatus(status: number): void {
  process.exitCode = interruptStatus ?? status;
}

/** A stack is shown only for a fault in a program: ours, or the user's TypeScript. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const fromSystem = errorCode(error) !== undefined && "syscall" in error;
  const expected =
    error instanceof ExpectedError || error instanceof ElaborationError || fromSystem;
  return expected ? error.message : (error.stack ?? error.message);
}

export function reportFailure(error: unknown, status = FAILED): void {
  endProgress();
  if (controller.signal.aborted) return;
  note(`alewife: ${describeError(error)}`);
  setStatus(error instanceof UsageError ? BAD_USAGE : status);
}
