/** Runs a compiled model, and reads what it prints. */

import path from "node:path";
import fs from "fs-extra";
import { startChild } from "../../gen/system/child.js";
import { INTERRUPT_FILE } from "./mains.js";
import { Transcript } from "./transcript.js";
import type { Launch, SimulationResult } from "./types.js";

export async function execute(launch: Launch): Promise<SimulationResult> {
  const { executable, plusargs, cwd, signal, interrupt } = launch;
  const { command, args, detached = false } = executable;
  const child = startChild(command, [...args, ...plusargs], { cwd, signal, detached });
  let complaints = "";
  child.stderr.on("data", (text: string) => (complaints += text));
  const raise = (): void => fs.writeFileSync(path.join(cwd, INTERRUPT_FILE), "");
  if (interrupt?.aborted === true) raise();
  interrupt?.addEventListener("abort", raise);
  const ended = child.ended.finally(() => interrupt?.removeEventListener("abort", raise));
  const transcript = new Transcript(launch);
  try {
    await forEachLine(child.stdout, (line) => transcript.take(line));
  } catch (error) {
    child.stop();
    await ended;
    throw error;
  }

  const { failure } = await ended;
  signal?.throwIfAborted();
  if (failure !== undefined) throw transcript.crash(failure, complaints);
  return transcript.result;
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
