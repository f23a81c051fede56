/** Errors in a design, and the source locations that they point to. */

import { existsSync } from "node:fs";
import { unescape } from "node:querystring";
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

/** Enough to reach the user's code from any declaration or statement, and cheap to take. */
const FRAMES_KEPT = 16;
/** For a fault that has been found, which may lie deep in the library. */
export const ALL_FRAMES = 200;
/** Source maps make a compiled copy's frames name the source files, one folder further up. */
const ROOTS = import.meta.url.endsWith(".js") ? ["../../", "../../../"] : ["../../"];
const OWN_FOLDERS = ROOTS.flatMap((root) =>
  ["hdl/lang/", "hdl/lib/", "tb/lang/", "tb/live/"].map((folder) =>
    fileURLToPath(new URL(root + folder, import.meta.url)),
  ),
);

export function captureOrigin(frameCount = FRAMES_KEPT): Origin {
  const origin: Origin = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = frameCount;
  Error.captureStackTrace(origin, captureOrigin);
  Error.stackTraceLimit = limit;
  return origin;
}

export function toPath(place: string): string {
  const file = place.startsWith("file:") ? fileURLToPath(place) : place;
  // A source map can leave a path encoded as in a URL.
  return file.includes("%") && !existsSync(file) ? unescape(file) : file;
}

export function frames({ stack = "" }: Origin): (SourceLocation & { name: string })[] {
  return stack.split("\n").flatMap((frame) => {
    const match = /^\s*at (?:async |(.*?) \()?((?:file:|\/|[A-Z]:\\).*?):(\d+):\d+\)?$/.exec(frame);
    if (match === null) return [];
    return { name: match.at(1) ?? "", file: toPath(match[2]), line: Number(match[3]) };
  });
}

/** Whether a file is part of the two languages or the library. */
export function isInLibrary(file: string): boolean {
  return OWN_FOLDERS.some((folder) => file.startsWith(folder));
}

/** The innermost frame that is outside the two languages and the library. */
export function locate(origin: Origin): SourceLocation | undefined {
  const frame = frames(origin).find(({ file }) => !isInLibrary(file));
  return frame && { file: frame.file, line: frame.line };
}

/** Whether the library made the call into the language, for reasons of its own. */
export function isLibraryCall(origin: Origin): boolean {
  const isLanguage = (file: string): boolean => isInLibrary(file) && /hdl.lang.[^/\\]*$/.test(file);
  return isInLibrary(frames(origin).find(({ file }) => !isLanguage(file))?.file ?? "");
}

/** The function of ours that the user called, if `error` was raised inside one. */
export function entryPoint(error: Error): string | undefined {
  let entry: string | undefined;
  for (const { name, file } of frames(error)) {
    if (!isInLibrary(file)) break;
    entry = /\w*$/.exec(name)?.[0];
  }
  return entry;
}

export function formatLocation(location: SourceLocation | undefined): string {
  return location === undefined ? "unknown location" : `${location.file}:${location.line}`;
}

function format({ code, message, fix, path, location }: Diagnostic): string {
  const where = path === "" ? "" : ` in ${path}`;
  return `${formatLocation(location)}: ${code}${where}: ${message}\n  fix: ${fix}`;
}

export function formatWarning(warning: Diagnostic): string {
  return `warning: ${format(warning)}`;
}

/** One line of source that runs many times is reported once. */
export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((each) => [format(each), each])).values()];
}

/** Every error found in a design. */
export class ElaborationError extends Error {
  override readonly name = "ElaborationError";

  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const listed = distinct(diagnostics);
    super(listed.map(format).join("\n"));
    this.diagnostics = listed;
  }
}
