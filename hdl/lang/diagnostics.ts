/** Errors in a design, and the source locations that they point to. */

import { fileURLToPath } from "node:url";

/** A captured call stack. It is formatted, which is slow, only if an error needs it. */
export interface Origin {
  stack?: string;
}

export interface SourceLocation {
  readonly file: string;
  readonly line: number;
}

export interface Diagnostic {
  /** The kind of error, as the manual lists it. */
  readonly code: string;
  readonly message: string;
  readonly fix: string;
  /** The instance path of the module at fault. */
  readonly path: string;
  readonly location: SourceLocation | undefined;
}

const FRAMES_KEPT = 16;
const OWN_FOLDERS = [".", "../lib/", "../../tb/lang/"].map((folder) =>
  fileURLToPath(new URL(folder, import.meta.url)),
);

export function captureOrigin(): Origin {
  const origin: Origin = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAMES_KEPT;
  Error.captureStackTrace(origin, captureOrigin);
  Error.stackTraceLimit = limit;
  return origin;
}

/** The innermost frame that is outside the two languages, the library and `skipped` folders. */
export function locate(
  origin: Origin,
  skipped: readonly string[] = [],
): SourceLocation | undefined {
  const folders = [...OWN_FOLDERS, ...skipped];
  for (const frame of (origin.stack ?? "").split("\n")) {
    const match = /^\s*at (?:.*? \()?((?:file:|\/|[A-Z]:\\).*?):(\d+):\d+\)?$/.exec(frame);
    if (match === null) continue;
    const file = match[1].startsWith("file:") ? fileURLToPath(match[1]) : match[1];
    if (!folders.some((folder) => file.startsWith(folder))) return { file, line: Number(match[2]) };
  }
  return undefined;
}

export function formatLocation(location: SourceLocation | undefined): string {
  return location === undefined ? "unknown location" : `${location.file}:${location.line}`;
}

function format({ code, message, fix, path, location }: Diagnostic): string {
  const where = path === "" ? "" : ` in ${path}`;
  return `${formatLocation(location)}: ${code}${where}: ${message}\n  fix: ${fix}`;
}

/** Every error found in a design. */
export class ElaborationError extends Error {
  override readonly name = "ElaborationError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super([...new Set(diagnostics.map(format))].join("\n"));
  }
}
