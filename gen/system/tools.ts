/** Finds and runs external programs. */

import { accessSync, constants, statSync } from "node:fs";
import path from "node:path";
import { startChild } from "./child.js";
import { ToolError } from "./errors.js";

export interface Tool {
  readonly command: string;
  /** What it is needed for, to follow "is needed to". */
  readonly purpose: string;
  readonly debianPackage: string;
}

export interface ToolOptions {
  readonly cwd?: string;
  readonly signal?: AbortSignal;
  /** Added to the environment. */
  readonly env?: Readonly<Record<string, string>>;
  /** For a tool whose exit status is an answer rather than a failure. */
  readonly anyStatus?: boolean;
}

/** Lines of a failed tool's output that its error shows. The first errors are the causes. */
const SHOWN_LINES = 60;

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

export function findTool({ command }: Tool): string | undefined {
  const folders = command.includes(path.sep)
    ? [""]
    : (process.env.PATH ?? "").split(path.delimiter);
  return folders.map((folder) => path.resolve(folder, command)).find(isProgram);
}

export function requireTool(tool: Tool): string {
  const file = findTool(tool);
  if (file !== undefined) return file;
  throw new ToolError(
    `${tool.command} was not found on the PATH. It is needed to ${tool.purpose}. ` +
      `On Debian or Ubuntu: apt-get install ${tool.debianPackage}`,
  );
}

/** Text that changes when the tool is upgraded, found without starting it. */
export function toolIdentity(tool: Tool): string {
  const file = requireTool(tool);
  const { size, mtimeMs } = statSync(file);
  return [file, size, mtimeMs].join(" ");
}

/**
 * Runs a tool to its end and returns all that it printed. Compiler drivers do not pass signals on
 * to the programs they start, so the tool gets a process group, and that is what is stopped.
 */
export async function runTool(
  tool: Tool,
  args: readonly string[],
  { cwd, signal, env, anyStatus = false }: ToolOptions = {},
): Promise<string> {
  const child = startChild(requireTool(tool), args, { cwd, env, signal, detached: true });
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text: string) => (printed += text));
  }
  const { status, failure } = await child.ended;
  signal?.throwIfAborted();
  if (failure === undefined || (anyStatus && status !== undefined)) {
    return printed.replace(/\r?\n$/, "");
  }
  const output = printed.trimEnd().split("\n").slice(0, SHOWN_LINES).join("\n");
  throw new ToolError(`${tool.command} failed (${failure}):\n${output}`);
}
