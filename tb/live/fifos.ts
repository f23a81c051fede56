/** The FIFOs to a simulator in a process of its own. */

import { closeSync, constants, openSync, readFileSync, readSync, writeSync } from "node:fs";
import path from "node:path";
import { type Started, startRedirected } from "../../gen/system/child.js";
import { errorCode } from "../../gen/system/errors.js";
import { runTool, type Tool } from "../../gen/system/tools.js";
import type { Launch } from "../sim/types.js";
import type { Channel, ChannelEnding } from "./link.js";

const MKFIFO: Tool = { command: "mkfifo", purpose: "run a live bench", debianPackage: "coreutils" };
const BUFFER_BYTES = 65_536;

/** Opening one end of a FIFO waits for the other, unless both are open already. */
function openEnds(fifo: string): number[] {
  const both = openSync(fifo, constants.O_RDWR);
  const ends = [constants.O_RDONLY, constants.O_WRONLY].map((mode) => openSync(fifo, mode));
  closeSync(both);
  return ends;
}

/** It blocks, for a trip through the event loop would take several times as long. */
export class FifoChannel implements Channel {
  readonly pid: number | undefined;
  private readonly child: Started;
  private readonly commands: number;
  private readonly replies: number;
  private readonly errorFile: string;
  private readonly buffer = Buffer.alloc(BUFFER_BYTES);

  static async open(launch: Launch): Promise<FifoChannel> {
    const { cwd, signal } = launch;
    await runTool(MKFIFO, ["commands", "replies"], { cwd, signal });
    return new FifoChannel(launch);
  }

  private constructor({ executable, plusargs, cwd, signal }: Launch) {
    const [input, commands] = openEnds(path.join(cwd, "commands"));
    const [replies, output] = openEnds(path.join(cwd, "replies"));
    [this.commands, this.replies] = [commands, replies];
    this.errorFile = path.join(cwd, "errors");
    const theirs = [input, output, openSync(this.errorFile, "w")];
    const [args, options] = [[...executable.args, ...plusargs], { cwd, signal, detached: false }];
    this.child = startRedirected(executable.command, args, theirs, options);
    for (const file of theirs) closeSync(file);
    this.pid = this.child.pid;
  }

  write(commands: string): void {
    try {
      for (let done = 0; done < commands.length;) {
        done += writeSync(this.commands, commands.slice(done), null, "latin1");
      }
    } catch (error) {
      // The reason is in what it has printed.
      if (errorCode(error) !== "EPIPE") throw error;
    }
  }

  read(): string | undefined {
    try {
      const count = readSync(this.replies, this.buffer, 0, BUFFER_BYTES, null);
      return count === 0 ? undefined : this.buffer.toString("latin1", 0, count);
    } catch (error) {
      if (errorCode(error) === "EINTR") return "";
      throw error;
    }
  }

  endCommands(): void {
    closeSync(this.commands);
  }

  async close(gently: boolean): Promise<ChannelEnding> {
    if (!gently) this.child.stop("SIGKILL");
    const { failure } = await this.child.ended;
    closeSync(this.replies);
    return { failure, complaints: readFileSync(this.errorFile, "utf8") };
  }
}
