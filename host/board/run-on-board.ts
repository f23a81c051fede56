/** Runs a program on a board. */

import { CONFIG_KEYS, withoutIgnoredKeys } from "../../gen/config/keys.js";
import { checkReadable } from "../../gen/firmware/build.js";
import { UsageError } from "../../gen/system/errors.js";
import { valueAt } from "../../hdl/defs/keys.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { buildFor, type ProgramOptions } from "../run/run-program.js";
import { runInSession, type RunResult } from "../run/session.js";
import { Board, type BoardOptions } from "./board.js";

export interface BoardRunOptions extends BoardOptions, Omit<ProgramOptions, "parameters"> {
  /** The machine that the board must hold. Without it, any will do. */
  readonly parameters?: MachineParameters;
}

export interface BoardRunResult extends RunResult {
  readonly parameters: MachineParameters;
  /** How many requests had to be sent again. */
  readonly repeats: number;
}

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

/** With no files, it runs the program in the board's boot ROM. An abort stops the machine. */
export async function runOnBoard(options: BoardRunOptions): Promise<BoardRunResult> {
  await checkReadable(options.files);
  return Board.use(options, async (board) => {
    if (options.parameters) checkSameMachine(options.parameters, board.parameters);
    const { parameters } = board;
    const program =
      options.files.length === 0 ? undefined : await buildFor({ ...options, parameters });
    const result = await runInSession(board, program, options);
    return { ...result, parameters, repeats: board.repeats };
  });
}
