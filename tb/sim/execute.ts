/** Runs a compiled model, and reads what it prints. */

import path from "node:path";
import fs from "fs-extra";
import { startChild } from "../../gen/system/child.js";
import { ToolError } from "../../gen/system/errors.js";
import { ASSERTION_MARK } from "../../gen/verilog/text.js";
import { CYCLE_LIMIT_LINE, INTERRUPT_FILE, tidyAssertion } from "./mains.js";
import type { Executable, RunOptions, SimulationResult } from "./types.js";

/** `restore` puts source lines back into what it prints. */
export async function execute(
  { command, args, chatter, tidy, detached = false }: Executable,
  plusargs: readonly string[],
  cwd: string,
  restore: (printed: string) => string,
  { onLine, signal, interrupt }: RunOptions,
): Promise<SimulationResult> {
  const child = startChild(command, [...args, ...plusargs], { cwd, signal, detached });
  let complaints = "";
  child.stderr.on("data", (text: string) => (complaints += text));
  const raise = (): void => fs.writeFileSync(path.join(cwd, INTERRUPT_FILE), "");
  if (interrupt?.aborted === true) raise();
  interrupt?.addEventListener("abort", raise);
  const ended = child.ended.finally(() => interrupt?.removeEventListener("abort", raise));
  const lines: string[] = [];
  const failedAssertions: string[] = [];
  let finished = true;
  let last = "";
  try {
    await forEachLine(child.stdout, (line) => {
      last = line;
      if (line === CYCLE_LIMIT_LINE) finished = false;
      else if (chatter?.test(line) !== true) {
        const failed = line.startsWith(ASSERTION_MARK);
        const text = restore(failed ? tidyAssertion(tidy?.(line) ?? line) : line);
        if (failed) failedAssertions.push(text);
        if (onLine) onLine(text);
        else lines.push(text);
      }
    });
  } catch (error) {
    child.stop();
    await ended;
    throw error;
  }

  const { failure } = await ended;
  signal?.throwIfAborted();
  if (failure !== undefined) {
    throw new ToolError(`the simulator failed (${failure}):\n${last}\n${complaints}`.trimEnd());
  }
  return { finished, lines, failedAssertions };
}

async function forEachLine(
  chunks: AsyncIterable<string>,
  take: (line: string) => void,
): Promise<void> {
  let rest = "";
  for await (const chunk of chunks) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop() ?? "";
    lines.forEach(take);
  }
  if (rest !== "") take(rest);
}
