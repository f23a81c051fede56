/** The buffers on one side of a router. */

import {
  Channel,
  channelFlitOf,
  ChannelMask,
  CHANNELS,
  flitOf,
  HEADER_FIELDS,
} from "../defs/network.js";
import type { ChannelFlit, Flit } from "../defs/network.js";
import type { NetworkParameters } from "../defs/parameters.js";
import { assert, Bool, cat, memory, reg, when, wire } from "../lang/index.js";
import type { Memory, UInt, Valid } from "../lang/index.js";
import { fromOneHot, gate, roundRobin, toOneHot } from "../lib/index.js";
import { ChannelCounts } from "./counts.js";
import { EXITS, route } from "./routing.js";
import type { Side } from "./routing.js";

/**
 * Each channel's buffer holds flits of one packet at a time, so its route is a register. In each
 * cycle the side offers the crossbar one flit, from a channel that could move.
 */
export class InputSide {
  /** The channels that hold a flit. */
  readonly occupied: UInt;
  /** The channels whose next flit to leave is not a header. */
  readonly started: UInt;
  /** For each exit, the channels whose packet wants it. */
  readonly wants: ReadonlyMap<Side, UInt>;
  /** The channel on offer, one-hot, and its flit. */
  readonly offered: UInt;
  readonly flit: ChannelFlit;
  /** Whether the crossbar takes the offer. */
  readonly taken: Bool;

  private readonly buffer: Memory<Flit>;
  private readonly count: ChannelCounts;
  private readonly tail: ChannelCounts;
  /** The channels whose next flit to arrive is not a header. */
  private readonly arriving: UInt;

  constructor(
    readonly side: Side,
    private readonly network: NetworkParameters,
  ) {
    const { flitBits, bufferDepth } = network;
    const mask = (name: string): UInt => reg(ChannelMask, 0).named(side + name);
    this.buffer = memory(flitOf(flitBits), CHANNELS.length * bufferDepth, { latency: 0 }).named(
      `${side}Buffer`,
    );
    this.count = new ChannelCounts(`${side}Count`, bufferDepth);
    this.tail = new ChannelCounts(`${side}Tail`, bufferDepth - 1);
    this.arriving = mask("Arriving");
    this.started = mask("Started");
    this.wants = new Map(EXITS[side].map((exit) => [exit, mask(`Wants_${exit}`)]));
    this.occupied = this.count.at(0).not().named(`${side}Occupied`);
    this.offered = wire(ChannelMask).named(`${side}Offered`);
    this.taken = wire(Bool).named(`${side}Taken`);
    const head = new ChannelCounts(`${side}Head`, bufferDepth - 1);
    head.step(this.freed);
    const channel = Channel.fromBits(fromOneHot(this.offered));
    const flit = this.buffer.read(cat(channel, head.of(this.offered)));
    this.flit = channelFlitOf(flitBits).of({ channel, flit }).named(`${side}Next`);
  }

  /** The channel that a flit leaves in this cycle, if any. */
  get freed(): UInt {
    return gate(this.offered, this.taken);
  }

  /** The channels that can take a flit: a header needs an empty buffer. */
  get room(): UInt {
    return this.occupied.not().or(this.arriving.and(this.count.at(this.network.bufferDepth).not()));
  }

  receive({ valid, payload }: Valid<ChannelFlit>, here: UInt, nodes: number): void {
    const channel = toOneHot(payload.channel.asUInt(), CHANNELS.length).named(
      `${this.side}Channel`,
    );
    const update = (mask: UInt, value: Bool): void =>
      mask.set(mask.and(channel.not()).or(gate(channel, value)));
    when(valid, () => {
      assert(this.room.and(channel).orReduce(), `a flit overran the ${this.side} buffer`);
      this.buffer.write(cat(payload.channel, this.tail.of(channel)), payload.flit);
      update(this.arriving, payload.flit.last.not());
      when(this.arriving.and(channel).eq(0), () => {
        const exits = route(
          here,
          payload.flit.data.truncate(HEADER_FIELDS.destination),
          nodes,
          this.side,
        );
        for (const [exit, wanted] of this.wants) update(wanted, exits[exit]);
      });
    });
    this.tail.step(gate(channel, valid));
    this.count.step(gate(channel, valid), this.freed);
  }

  /** `open` gives the channels on which an exit could take this side's next flit. */
  offer(open: (exit: Side) => UInt): void {
    const movable = [...this.wants]
      .map(([exit, wanted]) => wanted.and(open(exit)))
      .reduce((a, b) => a.or(b));
    this.offered.set(
      roundRobin(movable.and(this.occupied).named(`${this.side}Movable`), this.taken),
    );
    when(this.taken, () => {
      this.started.set(
        this.started.and(this.offered.not()).or(gate(this.offered, this.flit.flit.last.not())),
      );
    });
  }
}
