import { ExpectedError } from "../system/errors.js";

export type FirmwareProblem = "missing-tool" | "missing-file" | "compile" | "bad-elf" | "too-big";

/** A program could not be built or loaded. The message is complete, and meant for the user. */
export class FirmwareError extends ExpectedError {
  constructor(
    readonly problem: FirmwareProblem,
    message: string,
  ) {
    super(message);
  }
}
