/** Failures that are not faults of this package. Their messages are shown without a stack. */

export class ExpectedError extends Error {
  override name = this.constructor.name;
}

/** A bad argument or input file. */
export class UsageError extends ExpectedError {}

/** An external tool is missing, or failed. */
export class ToolError extends ExpectedError {}

/** The `code` of a system call's error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  const coded = error instanceof Error && "code" in error;
  return coded && typeof error.code === "string" ? error.code : undefined;
}

/** Why a system call failed, without the code, call and path that Node puts round it. */
export function errorReason(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? message;
}

/** Node names the file only if it could not be opened, and not if the disk then fills. */
export function writeError(file: string, cause: unknown): ToolError {
  return new ToolError(`cannot write ${file}: ${errorReason(cause)}`, { cause });
}
