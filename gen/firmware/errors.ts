export type FirmwareProblem =
  "missing-tool" | "missing-file" | "compile" | "bad-elf" | "too-big" | "cache";

/** A program could not be built or loaded. The message is complete, and meant for the user. */
export class FirmwareError extends Error {
  override readonly name = "FirmwareError";

  constructor(
    readonly problem: FirmwareProblem,
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
