/** Runs a program on a board. */

import { setTimeout as sleep } from "node:timers/promises";
import { CONFIG_KEYS, withoutIgnoredKeys } from "../../gen/config/keys.js";
import { checkReadable } from "../../gen/firmware/build.js";
import type { Program } from "../../gen/firmware/index.js";
import { UsageError } from "../../gen/system/errors.js";
import { valueAt } from "../../hdl/defs/keys.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { diagnose } from "../run/diagnosis.js";
import { Listener } from "../run/listener.js";
import { buildFor, type ProgramOptions, type RunResult } from "../run/run-program.js";
import { Board, type BoardOptions } from "./board.js";
import { loadingRequests } from "./loading.js";

export interface BoardRunOptions extends BoardOptions, Omit<ProgramOptions, "parameters"> {
  /** The machine that the board must hold. Without it, any will do. */
  readonly parameters?: MachineParameters;
}

export interface BoardRunResult extends RunResult {
  readonly parameters: MachineParameters;
  /** How many requests had to be sent again. */
  readonly repeats: number;
}

const IDLE_POLL_MS = 10;

function checkSameMachine(wanted: MachineParameters, held: MachineParameters): void {
  const valueOf = (machine: MachineParameters, key: string): string =>
    String(valueAt(withoutIgnoredKeys(machine), key));
  const differences = [...CONFIG_KEYS.keys()]
    .filter((key) => valueOf(wanted, key) !== valueOf(held, key))
    .map((key) => `  ${key} is ${valueOf(held, key)} there, and ${valueOf(wanted, key)} here`);
  if (differences.length === 0) return;
  throw new UsageError(
    [
      "the board holds another machine than the config:",
      ...differences,
      "Give the board's config, or neither --config nor --set.",
    ].join("\n"),
  );
}

async function load(board: Board, options: BoardRunOptions): Promise<Program | undefined> {
  if (options.files.length === 0) {
    await board.ask({ operation: "boot" });
    return undefined;
  }
  const program = await buildFor({ ...options, parameters: board.parameters });
  const requests = loadingRequests(program, options.maxCycles);
  for (const [done, request] of requests.entries()) {
    await board.ask(request);
    options.progress?.("Loading the board", done + 1, requests.length);
  }
  return program;
}

async function listen(board: Board, listener: Listener): Promise<void> {
  for (let received = 0; !listener.ended;) {
    const bytes = await board.ask({ operation: "poll", address: received % 2 ** 32 });
    for (const byte of bytes) listener.takeByte(byte);
    received += bytes.length;
    if (bytes.length === 0) await sleep(IDLE_POLL_MS);
  }
}

/** With no files, it runs the program in the board's boot ROM. An abort stops the machine. */
export async function runOnBoard(options: BoardRunOptions): Promise<BoardRunResult> {
  await checkReadable(options.files);
  return Board.use(options, async (board) => {
    if (options.parameters) checkSameMachine(options.parameters, board.parameters);
    const listener = new Listener({ stdout: options.onStdout, stderr: options.onStderr });
    let program: Program | undefined;
    try {
      program = await load(board, options);
      await listen(board, listener);
    } finally {
      listener.flush();
      if (options.signal?.aborted === true) await board.stop();
    }
    const stats = await board.stats();
    const { frames, reports } = listener;
    return {
      ...diagnose({ program, frames, reports, failedAssertions: [], cycles: stats.cycles }),
      ...listener.kept(),
      stats,
      parameters: board.parameters,
      repeats: board.repeats,
    };
  });
}
