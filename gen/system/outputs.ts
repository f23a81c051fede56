/** The guard on single output files: none may replace a file that we did not write. */

import path from "node:path";
import fs from "fs-extra";
import { errorCode, errorReason, UsageError, writeError } from "./errors.js";

export interface OutputFormat {
  /** What follows "it is not". */
  readonly name: string;
  /** Matches the start of such a file from any release, with a character for each byte. */
  readonly opening: RegExp;
}

export interface Output {
  /** Undefined if it was not asked for. */
  readonly file: string | undefined;
  readonly format: OutputFormat;
}

const OPENING_BYTES = 16_384;
/** `--trace a.c b.c` is an easy slip, and a new `alewife.config.json` would be read by the next run. */
const INPUT_NAME = /\.([chs]|elf)$|^alewife\.config\.(ya?ml|json)$/i;
const [STDOUT, STDERR] = [1, 2];

/** The path that opening `file` would reach or make, through every link. */
function destination(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    if (errorCode(error) !== "ENOENT" || path.dirname(file) === file) throw error;
  }
  const folder = destination(path.dirname(file));
  const place = path.join(folder, path.basename(file));
  if (fs.lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() !== true) return place;
  return destination(path.resolve(folder, fs.readlinkSync(place)));
}

function inode({ dev, ino }: fs.BigIntStats): string {
  return `${dev}:${ino}`;
}

function statusOf(file: string): fs.BigIntStats | undefined {
  return fs.statSync(file, { bigint: true, throwIfNoEntry: false });
}

/** A name that exists is kept, since `/dev/stdout` may lead to a pipe, which has no path. */
function resolved(file: string): string {
  return statusOf(file) ? file : destination(file);
}

/** The same for every name of one file, whether or not it exists yet. */
function identity(file: string): string {
  try {
    const status = statusOf(resolved(file));
    return status ? inode(status) : destination(file);
  } catch {
    return path.resolve(file);
  }
}

/** This process's standard output or error, if `file` is one of them, as `/dev/stdout` is. */
function standardStream(file: string): number | undefined {
  const wanted = identity(file);
  return [STDOUT, STDERR].find((each) => inode(fs.fstatSync(each, { bigint: true })) === wanted);
}

function opening(file: string): string {
  const bytes = Buffer.alloc(OPENING_BYTES);
  const descriptor = fs.openSync(file, "r");
  try {
    return bytes.toString("latin1", 0, fs.readSync(descriptor, bytes, 0, bytes.length, 0));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Why `file` must be left alone, if it must. `taken` says what each file in use is. */
function objection(
  file: string,
  format: OutputFormat,
  taken: ReadonlyMap<string, string>,
): string | undefined {
  const status = statusOf(resolved(file));
  if (status?.isDirectory() === true || file.endsWith(path.sep)) throw new Error("it is a folder");
  // A device or a pipe holds nothing that could be lost.
  if (status?.isFile() === false) return undefined;
  const use = taken.get(identity(file));
  if (use !== undefined) return `it is ${use}`;
  if (standardStream(file) !== undefined) return undefined;
  if ([file, destination(file)].some((name) => INPUT_NAME.test(path.basename(name))))
    return "it is named as a source or a config is";
  if (status === undefined || status.size === 0n || format.opening.test(opening(resolved(file))))
    return undefined;
  return `it is not ${format.name} that alewife wrote`;
}

function checkWritable(file: string): void {
  let nearest = resolved(file);
  while (statusOf(nearest) === undefined) nearest = path.dirname(nearest);
  fs.accessSync(nearest, fs.constants.W_OK);
}

/**
 * Makes sure, before long work, that each result can be written and that nothing will be lost by it.
 * An output may replace only an empty file or an earlier output of its own format.
 */
export function checkOutputs(
  outputs: readonly Output[],
  inputs: readonly (string | undefined)[] = [],
): void {
  const taken = new Map(
    inputs.flatMap((file) => (file === undefined ? [] : [[identity(file), `the input ${file}`]])),
  );
  for (const { file, format } of outputs) {
    if (file === undefined) continue;
    let reason: string | undefined;
    try {
      reason = objection(file, format, taken);
      if (reason === undefined) checkWritable(file);
    } catch (error) {
      throw new UsageError(`cannot write ${file}: ${errorReason(error)}`);
    }
    if (reason !== undefined)
      throw new UsageError(`will not write over ${file}: ${reason}. Choose another name`);
    taken.set(identity(file), `also the output ${file}`);
  }
}

/** A file that is written in parts. Every failure names it. */
export class OutputFile {
  private readonly descriptor: number;
  private readonly shared: boolean;

  constructor(private readonly file: string) {
    // Opening a redirected standard output again would empty it.
    const stream = this.attempt(() =>
      statusOf(file)?.isFile() === true ? standardStream(file) : undefined,
    );
    this.shared = stream !== undefined;
    this.descriptor =
      stream ??
      this.attempt(() => {
        const place = resolved(file);
        if (statusOf(place) === undefined) fs.ensureDirSync(path.dirname(place));
        return fs.openSync(place, "w");
      });
  }

  write(contents: string | Uint8Array): void {
    this.attempt(() => fs.writeFileSync(this.descriptor, contents));
  }

  close(): void {
    if (!this.shared) this.attempt(() => fs.closeSync(this.descriptor));
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw writeError(this.file, error);
    }
  }
}

export function writeOutput(file: string, contents: string | Uint8Array): void {
  const output = new OutputFile(file);
  try {
    output.write(contents);
  } finally {
    output.close();
  }
}
