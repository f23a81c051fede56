/** The buffers of one of a router's input ports, and the arbiter among their channels. */

import {
  Channel,
  channelFlitOf,
  ChannelMask,
  CHANNELS,
  flitOf,
  HEADER_FIELDS,
} from "../defs/network.js";
import type { ChannelFlit } from "../defs/network.js";
import type { NetworkParameters } from "../defs/parameters.js";
import { all, assert, Bool, cat, memory, mux, reg, typeOf, when, wire } from "../lang/index.js";
import type { Memory, UInt, Valid } from "../lang/index.js";
import { fromOneHot, gate, toOneHot } from "../lib/index.js";
import { aboveLowest, lowestOne } from "../lib/one-hot.js";
import { ChannelCounts } from "./counts.js";
import type { Port, Routing } from "./topology.js";

/**
 * Each channel's buffer holds flits of one packet at a time, so its route is a register. In each
 * cycle the port requests the crossbar for one channel. Input arbitration chose that channel in the
 * cycle before, a pipeline stage ahead of output arbitration, so it may turn out to be blocked.
 */
export class InputPort<L extends string> {
  /** The channels that hold a flit. */
  readonly occupied: UInt;
  /** The channels whose next flit to leave is not a header. */
  readonly started: UInt;
  /** The channels whose next flit to leave ends its packet: it is alone, and no more will come. */
  readonly ending: UInt;
  /** For each output port, the channels whose packet wants it. */
  readonly wants: ReadonlyMap<Port<L>, UInt>;
  /** The channel that input arbitration chose, one-hot, and its flit. */
  readonly chosen: UInt;
  readonly flit: ChannelFlit;
  /** Whether the crossbar grants its request. */
  readonly granted: Bool;

  private readonly buffer: Memory<UInt>;
  private readonly count: ChannelCounts;
  private readonly tail: ChannelCounts;
  /** The channels whose next flit to arrive is not a header. */
  private readonly arriving: UInt;
  /** The channel on which a flit arrives in this cycle, if any. */
  private readonly entering: UInt;

  constructor(
    readonly name: Port<L>,
    private readonly routing: Routing<L>,
    network: NetworkParameters,
  ) {
    const { flitBits, bufferDepth } = network;
    const mask = (role: string): UInt => reg(ChannelMask, 0).named(name + role);
    this.buffer = memory(typeOf(flitOf(flitBits).zero.data), CHANNELS.length * bufferDepth, {
      latency: 0,
    }).named(`${name}Buffer`);
    this.count = new ChannelCounts(`${name}Count`, bufferDepth);
    this.tail = new ChannelCounts(`${name}Tail`, bufferDepth - 1);
    this.arriving = mask("Arriving");
    this.started = mask("Started");
    this.wants = new Map(routing.turns[name].map((output) => [output, mask(`Wants_${output}`)]));
    this.occupied = this.count.at(0).not().named(`${name}Occupied`);
    this.ending = this.count.at(1).and(this.arriving.not()).named(`${name}Ending`);
    this.chosen = reg(ChannelMask, 1).named(`${name}Chosen`);
    this.entering = wire(ChannelMask).named(`${name}Entering`);
    this.granted = wire(Bool).named(`${name}Granted`);
    const head = new ChannelCounts(`${name}Head`, bufferDepth - 1);
    head.step(this.freed);
    const channel = Channel.fromBits(fromOneHot(this.chosen));
    const data = this.buffer.read(cat(channel, head.of(this.chosen)));
    const flit = { last: this.ending.and(this.chosen).orReduce(), data };
    this.flit = channelFlitOf(flitBits).of({ channel, flit }).named(`${name}Next`);
  }

  /** The channel that a flit leaves in this cycle, if any. */
  get freed(): UInt {
    return gate(this.chosen, this.granted);
  }

  /** The channels that can take a flit: a header needs an empty buffer. */
  get room(): UInt {
    return this.occupied.not().or(this.arriving.and(this.count.full.not()));
  }

  receive({ valid, payload }: Valid<ChannelFlit>, here: UInt): void {
    const channel = toOneHot(payload.channel.asUInt(), CHANNELS.length).named(
      `${this.name}Channel`,
    );
    const update = (mask: UInt, value: Bool): void =>
      mask.set(mask.and(channel.not()).or(gate(channel, value)));
    when(valid, () => {
      assert(this.room.and(channel).orReduce(), `a flit overran the ${this.name} buffer`);
      this.buffer.write(cat(payload.channel, this.tail.of(channel)), payload.flit.data);
      update(this.arriving, payload.flit.last.not());
      when(this.arriving.and(channel).eq(0), () => {
        const destination = payload.flit.data.truncate(HEADER_FIELDS.destination);
        const outputs = this.routing.route(here, destination, this.name);
        for (const [output, wanted] of this.wants) update(wanted, outputs[output]);
      });
    });
    this.entering.set(gate(channel, valid));
    this.tail.step(this.entering);
    this.count.step(this.entering, this.freed);
  }

  /**
   * `open` gives the channels on which an output port could take this port's next flit. The result
   * is the request to each output port. The chosen channel stays while it loses to another input
   * port, and when nothing else could move. So a port with one packet never loses a cycle.
   */
  request(open: (output: Port<L>) => UInt): ReadonlyMap<Port<L>, Bool> {
    const { name, chosen, occupied, freed } = this;
    const movable = [...this.wants]
      .map(([output, wanted]) => wanted.and(open(output)))
      .reduce((a, b) => a.or(b))
      .and(occupied)
      .named(`${name}Movable`);
    const asks = movable.and(chosen).orReduce().named(`${name}Asks`);
    const candidates = movable.or(this.entering.and(occupied.not())).named(`${name}Candidates`);
    const later = candidates.and(aboveLowest(chosen)).named(`${name}Later`);
    when(all(candidates.orReduce(), asks.implies(this.granted)), () =>
      chosen.set(lowestOne(mux(later.orReduce(), later, candidates))),
    );
    this.started.set(this.started.and(freed.not()).or(freed.and(this.ending.not())));
    // Each request is made without `asks`, which would add two levels to the longest path.
    return new Map(
      [...this.wants].map(([output, wanted]) => [
        output,
        wanted.and(open(output)).and(occupied).and(chosen).orReduce(),
      ]),
    );
  }
}
