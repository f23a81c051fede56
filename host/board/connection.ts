/** Gets each request answered, over a line that may lose or corrupt bytes. */

import type { Duplex } from "node:stream";
import { ToolError } from "../../gen/system/errors.js";
import { REPLY_OUTCOMES, type ReplyOutcome, UNANSWERED } from "../../hdl/defs/serial.js";
import { encodeRequest, PacketReader, type Request } from "./packets.js";

export interface Reply {
  readonly outcome: ReplyOutcome;
  readonly data: Buffer;
}

export interface LineOptions {
  /** The line's name, for messages. */
  readonly port: string;
  readonly baud: number;
  /** How long one request may go unanswered, with all its repeats. */
  readonly timeoutSeconds: number;
}

/** A USB adapter alone can hold bytes back for 16 ms each way. */
const LEAST_WAIT_MS = 100;
const BITS_IN_A_BYTE = 10;
const LAST_SEQUENCE = 255;
/** Node runs a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** What a request in progress does with each thing that happens on the line. */
interface Exchange {
  readonly packet: (packet: Buffer | undefined) => void;
  readonly bytes: () => void;
  readonly failure: (error: Error) => void;
}

/**
 * One request is outstanding at a time. Each attempt has a sequence number of its own, so a late
 * reply is never taken for a later request's, and tells how slow the board is.
 */
export class Connection {
  /** How many requests had to be sent again. */
  repeats = 0;
  private readonly reader = new PacketReader();
  /** Starts anywhere, because replies to an earlier process may still be on their way. */
  private sequence = Math.floor(Math.random() * LAST_SEQUENCE);
  private slowestMs = 0;
  private exchange: Exchange | undefined;
  private lost: Error | undefined;

  constructor(
    private readonly line: Duplex,
    private readonly options: LineOptions,
  ) {
    line.on("data", (chunk: Buffer) => {
      this.exchange?.bytes();
      for (const packet of this.reader.push(chunk)) this.exchange?.packet(packet);
    });
    const lose = (): void => {
      this.lost = new ToolError(`${options.port} was disconnected`);
      this.exchange?.failure(this.lost);
    };
    line.on("error", lose).on("close", lose);
  }

  /** Rejects if the board stays silent, the line is lost, or `signal` aborts. */
  async request(request: Request, signal?: AbortSignal): Promise<Reply> {
    signal?.throwIfAborted();
    if (this.lost) throw this.lost;
    const sentAt = new Map<number, number>();
    let heard = false;
    let waitMs = Math.max(LEAST_WAIT_MS, 2 * this.slowestMs);
    let repeat: NodeJS.Timeout | undefined;
    let deadline: NodeJS.Timeout | undefined;
    const abort = (): void => this.exchange?.failure(new ToolError("interrupted"));

    const repeatAfter = (delayMs: number): void => {
      clearTimeout(repeat);
      repeat = setTimeout(() => {
        this.repeats++;
        waitMs = Math.min(1.5 * waitMs, Math.max(waitMs, 100 * this.options.timeoutSeconds));
        send();
      }, delayMs);
    };
    const send = (): void => {
      this.sequence = (this.sequence % LAST_SEQUENCE) + UNANSWERED + 1;
      sentAt.set(this.sequence, performance.now());
      const bytes = encodeRequest(request, this.sequence);
      this.line.write(bytes);
      repeatAfter(waitMs + (1000 * BITS_IN_A_BYTE * bytes.length) / this.options.baud);
    };

    signal?.addEventListener("abort", abort);
    try {
      return await new Promise<Reply>((resolve, reject) => {
        this.exchange = {
          failure: reject,
          // The board is deaf while it speaks, so a repeat waits for a lull.
          bytes: () => {
            heard = true;
            repeatAfter(waitMs);
          },
          packet: (packet) => {
            const asked = packet && sentAt.get(packet[0]);
            const outcome = REPLY_OUTCOMES.at(packet?.at(-1) ?? Infinity);
            if (packet === undefined || asked === undefined || outcome === undefined) return;
            this.slowestMs = Math.max(0.9 * this.slowestMs, performance.now() - asked);
            resolve({ outcome, data: packet.subarray(1, -1) });
          },
        };
        const timeoutMs = Math.min(1000 * this.options.timeoutSeconds, LONGEST_TIMER_MS);
        deadline = setTimeout(() => reject(this.silence(request, heard)), timeoutMs);
        send();
      });
    } finally {
      this.exchange = undefined;
      signal?.removeEventListener("abort", abort);
      clearTimeout(repeat);
      clearTimeout(deadline);
    }
  }

  private silence({ operation }: Request, heard: boolean): ToolError {
    const { port, baud, timeoutSeconds } = this.options;
    const cause = heard
      ? `It sent bytes, but no valid reply: check that it runs at ${baud} baud, and its bitstream is this machine's.`
      : `It sent nothing: check its power, its bitstream, the port, and that it runs at ${baud} baud.`;
    return new ToolError(
      `timed out: the board on ${port} did not answer "${operation}" in ${timeoutSeconds} s.\n${cause}`,
    );
  }
}
