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
/** A launcher such as npx passes on a Ctrl-C that the terminal has sent us already. */
const ECHO_MS = 300;
/** A run shows its cycles once it has gone on for this long. */
const LONG_RUN_MS = 2000;
const CLEAR_LINE = "\r\x1b[K";
const NEWLINE = 0x0a;

const controller = new AbortController();
const softController = new AbortController();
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

/** The same, but the first Ctrl-C aborts only `interrupt`, so that the command can wind up its work. */
export function catchInterruptsSoftly(): Record<"signal" | "interrupt", AbortSignal> {
  let first: number | undefined;
  process.on("SIGINT", () => {
    first ??= Date.now();
    process.exitCode = interruptStatus ??= SIGNALLED + constants.signals.SIGINT;
    (Date.now() - first > ECHO_MS ? controller : softController).abort();
  });
  for (const signal of ["SIGTERM", "SIGHUP"] as const) process.on(signal, () => interrupt(signal));
  return { signal: controller.signal, interrupt: softController.signal };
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

let showsCycles = false;

/** Makes way for other output. */
export function endProgress(): void {
  bar?.stop();
  bar = undefined;
  if (showsCycles) process.stderr.write(CLEAR_LINE);
  showsCycles = false;
}

/** On a terminal, gives a function that keeps a line up to date with a run's cycles. */
export function cycleProgress(): ((cycles: number) => void) | undefined {
  if (!process.stderr.isTTY) return undefined;
  let first: { at: number; cycles: number } | undefined;
  return (cycles) => {
    first ??= { at: Date.now(), cycles };
    const elapsed = Date.now() - first.at;
    if (elapsed < LONG_RUN_MS) return;
    const rate = Math.round((1000 * (cycles - first.cycles)) / elapsed);
    const line = `Cycle ${cycles.toLocaleString("en")}, at ${rate.toLocaleString("en")} a second`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || Infinity) - 1));
    showsCycles = true;
  };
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

/** A program's output has left a line unfinished where a note would appear. */
let midLine = false;

/** Writes a program's own output, as it is. */
export function passOn(stream: NodeJS.WriteStream, bytes: Buffer): void {
  endProgress();
  stream.write(bytes);
  const besideNotes = stream === process.stderr || (stream.isTTY && process.stderr.isTTY);
  if (besideNotes && bytes.length > 0) midLine = bytes.at(-1) !== NEWLINE;
}

/** Writes a line of its own to standard error. */
export function note(line: string): void {
  endProgress();
  process.stderr.write(`${midLine ? "\n" : ""}${line}\n`);
  midLine = false;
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
  const softlyAborted = softController.signal.aborted && error === softController.signal.reason;
  if (controller.signal.aborted || softlyAborted) return;
  note(`alewife: ${describeError(error)}`);
  setStatus(error instanceof UsageError ? BAD_USAGE : status);
}
