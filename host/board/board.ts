/** A machine at the far end of a serial line. */

import { setTimeout as sleep } from "node:timers/promises";
import { checkConfig } from "../../gen/config/check.js";
import type { Program } from "../../gen/firmware/index.js";
import { ToolError } from "../../gen/system/errors.js";
import type { Progress } from "../../gen/system/progress.js";
import { WORD_BYTES } from "../../hdl/defs/address-map.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { COUNTER_NAMES } from "../../hdl/defs/registers.js";
import { DEFAULT_BAUD, type ReplyOutcome, SERIAL_VERSION } from "../../hdl/defs/serial.js";
import type { Listener } from "../run/listener.js";
import type { Outcome, RunLimits, Session } from "../run/session.js";
import { statsOf, type Stats } from "../run/stats.js";
import { Connection } from "./connection.js";
import { BYTES_IN_A_REQUEST, loadingRequests } from "./loading.js";
import type { Request } from "./packets.js";
import { openPort } from "./port.js";

const DEFAULT_TIMEOUT_SECONDS = 10;
const IDLE_POLL_MS = 10;

export interface BoardOptions {
  readonly port: string;
  readonly baud?: number;
  readonly timeoutSeconds?: number;
  readonly signal?: AbortSignal;
  readonly progress?: Progress;
}

function refusal({ operation, node = 0, address = 0 }: Request, outcome: ReplyOutcome): string {
  const place = `0x${address.toString(16).padStart(8, "0")}`;
  if (outcome === "reset") return "the board has been reset, so the run is lost";
  if (operation === "boot") return "the board's bitstream holds no program: name one to run";
  if (outcome === "untimely") return `the board cannot ${operation} while a program is running`;
  if (outcome === "blocked") return `a cache on the board would not give up a line near ${place}`;
  return `the board refused to ${operation} at ${place} on node ${node}`;
}

export class Board implements Session<Program | undefined> {
  private constructor(
    private readonly connection: Connection,
    readonly parameters: MachineParameters,
    private readonly options: BoardOptions,
  ) {}

  /** Asks the board what machine it holds, and keeps the port open while `use` runs. */
  static async use<T>(options: BoardOptions, use: (board: Board) => Promise<T>): Promise<T> {
    const { port, baud = DEFAULT_BAUD, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS, signal } = options;
    const opened = await openPort(port, baud);
    try {
      const connection = new Connection(opened.line, { port, baud, timeoutSeconds });
      const { data } = await connection.request({ operation: "describe" }, signal);
      if (data.at(0) !== SERIAL_VERSION) {
        throw new ToolError(
          `the device on ${port} does not speak version ${SERIAL_VERSION} of the serial protocol`,
        );
      }
      const config: unknown = JSON.parse(data.subarray(1).toString());
      const parameters = checkConfig(config, () => `the board on ${port}`);
      return await use(new Board(connection, parameters, options));
    } finally {
      await opened.close();
    }
  }

  get repeats(): number {
    return this.connection.repeats;
  }

  /** Without a program, it runs the one in the boot ROM. An abort stops the machine. */
  async run(program: Program | undefined, listener: Listener, limits: RunLimits): Promise<Outcome> {
    try {
      await (program ? this.load(program, limits) : this.ask({ operation: "boot" }));
      await this.listen(listener, limits);
    } finally {
      if (this.options.signal?.aborted === true) await this.stop();
    }
    return { stats: await this.stats(), failedAssertions: [] };
  }

  private async load(program: Program, { maxCycles, interrupt }: RunLimits): Promise<void> {
    const requests = loadingRequests(program, maxCycles);
    for (const [done, request] of requests.entries()) {
      interrupt?.throwIfAborted();
      await this.ask(request);
      this.options.progress?.("Loading the board", done + 1, requests.length);
    }
  }

  private async listen(listener: Listener, { interrupt }: RunLimits): Promise<void> {
    for (let received = 0; !listener.ended;) {
      if (interrupt?.aborted === true) await this.stop();
      const bytes = await this.ask({ operation: "poll", address: received % 2 ** 32 });
      for (const byte of bytes) listener.takeByte(byte);
      received += bytes.length;
      if (bytes.length === 0) await sleep(IDLE_POLL_MS);
    }
  }

  /** Gives the reply's data, and rejects if the board refuses. */
  async ask(request: Request): Promise<Buffer> {
    const { outcome, data } = await this.connection.request(request, this.options.signal);
    if (outcome !== "done") throw new ToolError(refusal(request, outcome));
    return data;
  }

  /** Halts the nodes, even after the signal has aborted. */
  async stop(): Promise<void> {
    await this.connection.request({ operation: "stop" });
  }

  /** Whole words, as the halted machine's programs last left them. */
  async read(node: number, address: number, bytes: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for (let done = 0; done < bytes; done += BYTES_IN_A_REQUEST) {
      const words = Math.min(BYTES_IN_A_REQUEST, bytes - done) / WORD_BYTES;
      pieces.push(await this.ask({ operation: "read", node, address: address + done, words }));
    }
    return Buffer.concat(pieces);
  }

  async stats(): Promise<Stats> {
    const banks: Buffer[] = [];
    for (let node = 0; node < this.parameters.nodes; node++) {
      banks.push(await this.ask({ operation: "count", node, words: COUNTER_NAMES.length }));
    }
    return statsOf(banks.length, (node, name) =>
      banks[node].readUInt32BE(WORD_BYTES * COUNTER_NAMES.indexOf(name)),
    );
  }
}
