/** Stands in for a node: offers packets at a chosen rate, and checks those that arrive. */

import { NODE_BITS } from "../../../hdl/defs/address-map.js";
import { mergeChannels, splitChannels } from "../../../hdl/defs/channels.js";
import { NodeNumber } from "../../../hdl/defs/host.js";
import { CHANNELS, Flit, Header, HEADER_FIELDS, NetworkPort } from "../../../hdl/defs/network.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import {
  assert,
  Bool,
  choose,
  Enum,
  indexWidth,
  memory,
  Module,
  mux,
  reg,
  Struct,
  text,
  UInt,
  when,
} from "../../../hdl/lang/index.js";
import type { Memory, Stream, ValueOf } from "../../../hdl/lang/index.js";
import { gate, streamOf } from "../../../hdl/lib/index.js";
import { topologyOf } from "../../../hdl/router/network.js";
import { BenchNoise } from "../../lang/noise.js";

export const PATTERNS = ["uniform", "transpose", "hotSpot", "neighbour"] as const;
export type Pattern = (typeof PATTERNS)[number];

const Time = UInt(24);
const Sequence = UInt(8);
const Length = UInt(4);
const Probability = UInt(16);

export const Traffic = Struct({
  pattern: Enum("Pattern", PATTERNS),
  /** The chance in 65,536 that a channel gets a new packet in a cycle. */
  rate: Probability,
  /** Packets that have not begun to enter the network are forgotten. */
  paused: Bool,
  /** Arrivals are refused at random. */
  hesitant: Bool,
});

export const Tally = Struct({ sent: Word, received: Word, words: Word, latency: Word });
export type Tally = ValueOf<typeof Tally>;

/** The lengths in words from which each channel draws, as the protocol and messages have them. */
const LENGTHS = {
  request: [2, 2],
  invalidation: [2, 2],
  return: [2, 6],
  grant: [6, 6],
  message: [3, 9],
};
export const MEAN_WORDS =
  Object.values(LENGTHS)
    .flat()
    .reduce((a, b) => a + b) /
  (2 * CHANNELS.length);

const Stamp = Struct({ sequence: Sequence, born: Time });

/** Every word after the stamp follows from those before, so the receiver can check it. */
function following(word: UInt, header: UInt): UInt {
  return word.shl(7).xor(word.shr(3)).add(header);
}

/** Latency runs from a packet's birth to its last word, so it includes the wait to be injected. */
export class Terminal extends Module<{ nodes: number }> {
  readonly node = this.input(NodeNumber);
  readonly seed = this.input(Word);
  readonly traffic = this.input(Traffic);
  readonly inject = this.output(NetworkPort);
  readonly eject = this.input(NetworkPort);
  readonly tally = this.output(Tally);

  private readonly now = this.reg(Time, 0);
  private readonly counts = this.reg(Tally, Tally.zero);
  private readonly noises = CHANNELS.map(() => this.instance(BenchNoise));

  protected build(): void {
    this.now.set(this.now.add(1));
    this.tally.set(this.counts);
    this.noises.forEach(({ seed }, i) =>
      seed.set(this.seed.add((0x3c6e_f372 * i) % 2 ** 32).or(1)),
    );
    mergeChannels(
      this.inject,
      CHANNELS.map((channel, i) => this.generate(LENGTHS[channel], this.noises[i].word)),
    );
    splitChannels(this.eject).forEach((arrivals, i) => this.check(arrivals, this.noises[i].word));
  }

  private destination(noise: UInt): UInt {
    const { nodes } = this.params;
    const { partners } = topologyOf(this.params);
    const uniform = noise
      .truncate(12)
      .extend(12 + NODE_BITS + 1)
      .mul(nodes)
      .shr(12)
      .truncate(NODE_BITS);
    const existing = (node: UInt): UInt => mux(node.le(nodes - 1), node, 0);
    const hotSpot = gate(uniform, noise.slice(14, 12).ne(0));
    return choose(this.traffic.pattern.asUInt(), [
      uniform,
      existing(partners.transpose(this.node)),
      hotSpot,
      existing(partners.neighbour(this.node)),
    ]);
  }

  private sequences(): Memory<UInt> {
    return memory(Sequence, this.params.nodes, { latency: 0, contents: [] });
  }

  /** The queue of waiting packets is never stored: `drawn` is how far its births have been drawn. */
  private generate(lengths: readonly number[], noise: UInt): Stream<Flit> {
    const { traffic, counts } = this;
    const sequences = this.sequences();
    const drawn = reg(Time, 0);
    const header = reg(Header, Header.zero);
    const word = reg(Word, 0);
    const position = reg(Length, 0);
    const busy = reg(Bool, 0);
    const last = position.add(1).extend(header.minor.width).eq(header.minor);
    const flits = streamOf(
      busy,
      Flit.of({ last, data: mux(position.eq(0), header.asUInt(), word) }),
    );

    when(flits.fire, () => {
      position.set(mux(last, 0, position.add(1)));
      busy.set(last.not());
      when(position.ne(0), () => word.set(following(word, header.asUInt())));
      when(position.eq(0), () => counts.sent.set(counts.sent.add(1)));
    });
    // Two cycles' births are drawn at once when behind, so that a queue which can empty does.
    const behind = this.now.sub(drawn).gt(1);
    const chance = mux(behind, traffic.rate.shl(1), traffic.rate);
    when(traffic.paused, () => drawn.set(this.now)).elseWhen(
      busy.implies(flits.fire.and(last)).and(drawn.ne(this.now)),
      () => {
        drawn.set(drawn.add(mux(behind, Time.of(2), 1)));
        when(noise.slice(31, 16).lt(chance), () => {
          const destination = this.destination(noise);
          const index = destination.truncate(indexWidth(this.params.nodes));
          const sequence = sequences.read(index);
          sequences.write(index, sequence.add(1));
          busy.set(1);
          header.set({
            major: 0,
            minor: mux(noise.bit(15), UInt(HEADER_FIELDS.minor).of(lengths[0]), lengths[1]),
            source: this.node,
            destination,
          });
          word.set(Stamp.of({ sequence, born: drawn.add(1) }).asUInt());
        });
      },
    );
    return flits;
  }

  private check(arrivals: Stream<Flit>, noise: UInt): void {
    const { counts } = this;
    const sequences = this.sequences();
    const header = reg(Header, Header.zero);
    const expected = reg(Word, 0);
    const born = reg(Time, 0);
    const position = reg(Length, 0);
    const { last, data } = arrivals.payload;
    const from = text`a packet from ${header.source} to ${this.node}`;
    const stamp = Stamp.fromBits(data);

    arrivals.ready.set(this.traffic.hesitant.implies(noise.bit(20)));
    when(arrivals.fire, () => {
      position.set(mux(last, 0, position.add(1)));
      expected.set(following(data, header.asUInt()));
      counts.words.set(counts.words.add(1));
      when(position.eq(0), () => {
        header.set(Header.fromBits(data));
        assert(
          Header.fromBits(data).destination.eq(this.node).and(last.not()),
          "a packet went astray",
        );
      }).otherwise(() =>
        assert(
          last.eq(position.add(1).extend(header.minor.width).eq(header.minor)),
          text`${from} changed length`,
        ),
      );
      when(position.eq(1), () => {
        const index = header.source.truncate(indexWidth(this.params.nodes));
        assert(
          stamp.sequence.eq(sequences.read(index)),
          text`${from} was lost, repeated or overtaken`,
        );
        sequences.write(index, stamp.sequence.add(1));
        born.set(stamp.born);
      }).elseWhen(position.gt(1), () => assert(data.eq(expected), text`${from} was corrupted`));
      when(last, () => {
        counts.received.set(counts.received.add(1));
        counts.latency.set(
          counts.latency.add(this.now.sub(mux(position.eq(1), stamp.born, born)).extend(32)),
        );
      });
    });
  }
}
