/** A mesh router, cycle by cycle, as docs/network.md describes it. Ports and channels are numbers. */

import { CHANNELS, DIRECTIONS } from "../../../hdl/defs/network.js";
import { upTo } from "../words.js";

export const PORTS = ["local", ...DIRECTIONS] as const;
export const LOCAL = PORTS.indexOf("local");
const EVERY_CHANNEL = upTo(CHANNELS.length);

export interface Flit {
  readonly channel: number;
  readonly last: boolean;
  readonly data: bigint;
  readonly header: boolean;
  /** The port by which its packet must leave. */
  readonly output: number;
}

export interface PortInput {
  readonly flit?: Flit;
  /** By channel: a link's credits, or what the node is ready for. */
  readonly grants: readonly boolean[];
}

/** The first of `candidates` after `last`, going round. */
function nextInTurn(candidates: readonly number[], last: number): number | undefined {
  return candidates.find((each) => each > last) ?? candidates.at(0);
}

export class RouterModel {
  private readonly inputs = PORTS.map(() => ({
    buffers: CHANNELS.map((): Flit[] => []),
    midPacket: CHANNELS.map(() => false),
    chosen: 0,
  }));
  private readonly outputs = PORTS.map(() => ({
    held: CHANNELS.map(() => false),
    owed: CHANNELS.map(() => 0),
    lastWinner: -1,
  }));

  /** What the ports have sent in the last cycles, the latest first. */
  private history: (Flit | undefined)[][] = [];

  constructor(
    private readonly depth: number,
    private readonly hopCycles: number,
  ) {}

  /** A buffer holds one packet at a time. */
  hasRoom(port: number, channel: number): boolean {
    const { buffers, midPacket } = this.inputs[port];
    const { length } = buffers[channel];
    return length === 0 || (midPacket[channel] && length < this.depth);
  }

  awaitsCredit(port: number, channel: number): boolean {
    return this.outputs[port].owed[channel] > 0;
  }

  /** One cycle. For each port, it gives the flit that it sends and the one that leaves its buffers. */
  step(given: readonly PortInput[]): { sent: (Flit | undefined)[]; freed: (Flit | undefined)[] } {
    const movable = this.inputs.map(({ buffers }) =>
      EVERY_CHANNEL.filter((channel) => this.mayLeave(buffers[channel].at(0), given)),
    );
    const asking = this.inputs.map(({ buffers, chosen }, port) =>
      movable[port].includes(chosen) ? buffers[chosen][0] : undefined,
    );
    const sent = this.outputs.map((output, port) => {
      const requesters = upTo(PORTS.length).filter((input) => asking[input]?.output === port);
      const winner = nextInTurn(requesters, output.lastWinner);
      const flit = winner === undefined ? undefined : asking[winner];
      output.lastWinner = winner ?? output.lastWinner;
      if (flit !== undefined) output.held[flit.channel] = !flit.last;
      for (const channel of port === LOCAL ? [] : EVERY_CHANNEL) {
        output.owed[channel] +=
          Number(flit?.channel === channel) - Number(given[port].grants[channel]);
      }
      return flit;
    });
    const freed = asking.map((flit) => (sent.includes(flit) ? flit : undefined));
    this.inputs.forEach((input, port) => {
      const { flit } = given[port];
      const candidates = EVERY_CHANNEL.filter(
        (channel) =>
          movable[port].includes(channel) ||
          (flit?.channel === channel && input.buffers[channel].length === 0),
      );
      if (freed[port] !== undefined) input.buffers[input.chosen].shift();
      // A channel that has lost to another input port keeps its turn.
      if (asking[port] === freed[port])
        input.chosen = nextInTurn(candidates, input.chosen) ?? input.chosen;
      if (flit === undefined) return;
      input.buffers[flit.channel].push(flit);
      input.midPacket[flit.channel] = !flit.last;
    });
    this.history = [sent, ...this.history].slice(0, this.hopCycles);
    const delayed = this.history.at(this.hopCycles - 1);
    return { sent: sent.map((flit, port) => (port === LOCAL ? flit : delayed?.[port])), freed };
  }

  private mayLeave(flit: Flit | undefined, given: readonly PortInput[]): boolean {
    if (flit === undefined) return false;
    const { channel, header, output } = flit;
    const { held, owed } = this.outputs[output];
    if (output === LOCAL && !given[LOCAL].grants[channel]) return false;
    return header ? !held[channel] && owed[channel] === 0 : owed[channel] < this.depth;
  }
}
