/**
 * The conversation with a running simulator. Commands queue up until a reply is needed.
 *
 * A command is a line of four hexadecimal numbers, `action first second inputs`. With PROBE, it asks
 * for the word `second` of the probe `first`. Otherwise `first` whole cycles of `clk` pass, then
 * `second` units of time, and then the inputs, `clk` and `reset` take their values; SAMPLE asks for
 * the outputs. A reply is a line among those that the design prints. The simulator ends with its input.
 */

import { closeSync, openSync, writeSync } from "node:fs";
import { Watchdog } from "./watchdog.js";

export const Action = { sample: 1, probe: 2, flush: 4, clock: 8, reset: 16 } as const;
export const REPLY_MARK = "\u0001\u0002";

/** Any FIFO holds this, so a write never waits for a simulator that is waiting to reply. */
const BATCH_BYTES = 4096;
const LOG_BYTES = 65_536;

export interface Reply {
  /** Absent until it has come. */
  digits?: string;
  /** What is to be done then. */
  actions?: (() => void)[];
}

export interface LinkOptions {
  readonly hangSeconds: number;
  /** A file that gets every command, for a replay. */
  readonly log: string;
  readonly onLine: (line: string) => void;
}

export interface ChannelEnding {
  /** How the simulator crashed, and what it said. */
  readonly failure?: string;
  readonly complaints: string;
}

/** Carries text both ways, with one character for each byte. */
export interface Channel {
  /** That of the simulator's process, if it has one. */
  readonly pid: number | undefined;
  write(commands: string): void;
  /** Waits for more of what the simulator prints. Gives undefined once it has ended. */
  read(): string | undefined;
  endCommands(): void;
  close(gently: boolean): Promise<ChannelEnding>;
}

export class Link {
  /** Whether the simulator has ended. */
  ended = false;
  readonly watchdog: Watchdog;
  private readonly log: number;
  /** The commands that have not been sent: all but the last, and the last in two parts. */
  private batch = "";
  private lastAction = 0;
  private lastOperands = "";
  private unlogged = "";
  private partialLine = "";
  private awaited: Reply[] = [];
  private answered = 0;

  constructor(
    private readonly channel: Channel,
    private readonly options: LinkOptions,
  ) {
    this.log = openSync(options.log, "w");
    this.watchdog = new Watchdog(options.hangSeconds, channel.pid);
  }

  /** Queues a command. Gives its reply, if it has one. */
  send(action: number, operands: string): Reply | undefined {
    const { length } = this.batch;
    if (length + this.lastOperands.length + operands.length > BATCH_BYTES) this.exchange();
    if (this.lastOperands !== "")
      this.batch += `${this.lastAction.toString(16)} ${this.lastOperands}\n`;
    [this.lastAction, this.lastOperands] = [action, operands];
    if ((action & (Action.sample | Action.probe)) === 0) return undefined;
    const reply: Reply = { digits: undefined, actions: undefined };
    this.awaited.push(reply);
    return reply;
  }

  /** Calls `action` once all the replies that have been asked for are in. */
  afterReplies(action: () => void): void {
    const last = this.awaited.at(-1);
    if (last !== undefined && last.digits === undefined) (last.actions ??= []).push(action);
    else if (!this.ended) action();
  }

  /** Sends what is queued, and reads its replies. They stay absent if the simulator ends first. */
  exchange(): void {
    if (this.lastOperands === "") return;
    const last = `${(this.lastAction | Action.flush).toString(16)} ${this.lastOperands}\n`;
    const commands = this.batch + last;
    this.batch = this.lastOperands = "";
    if (this.ended) return;
    this.unlogged += commands;
    if (this.unlogged.length > LOG_BYTES) this.writeLog();
    this.watchdog.markSimulator();
    this.channel.write(commands);
    this.watchdog.markSimulator();
    while (this.answered < this.awaited.length && this.read());
    this.awaited = [];
    this.answered = 0;
  }

  /** Lets the simulator end, or makes it. */
  async close(gently: boolean): Promise<ChannelEnding> {
    if (gently) this.exchange();
    this.writeLog();
    closeSync(this.log);
    this.channel.endCommands();
    if (gently) while (this.read());
    const stopped = this.watchdog.stop();
    const ending = await this.channel.close(gently);
    await stopped;
    return ending;
  }

  private writeLog(): void {
    writeSync(this.log, this.unlogged, null, "latin1");
    this.unlogged = "";
  }

  /** Takes in the next lines. Gives false at the end. */
  private read(): boolean {
    this.watchdog.markSimulator();
    const printed = this.channel.read();
    this.watchdog.markSimulator();
    this.ended = printed === undefined;
    const text = this.partialLine + (printed ?? "");
    let start = 0;
    for (let end; (end = text.indexOf("\n", start)) >= 0; start = end + 1) {
      this.take(text.slice(start, end));
    }
    this.partialLine = text.slice(start);
    return !this.ended;
  }

  private take(line: string): void {
    const mark = line.indexOf(REPLY_MARK);
    const reply = mark < 0 ? undefined : this.awaited.at(this.answered);
    // A black box may have printed without a line end.
    const printed = reply === undefined ? line : line.slice(0, mark);
    if (reply === undefined || printed !== "") {
      this.options.onLine(Buffer.from(printed, "latin1").toString());
    }
    if (reply === undefined) return;
    this.answered++;
    reply.digits = line.slice(mark + REPLY_MARK.length);
    for (const action of reply.actions ?? []) action();
  }
}
