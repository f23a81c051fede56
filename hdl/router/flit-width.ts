/** Between a node's words and the flits of a network that is narrower or wider. */

import { mergeChannels, splitChannels } from "../defs/channels.js";
import { Flit, flitOf, type NetworkPort, portOf, WORD_BITS } from "../defs/network.js";
import { Bool, cat, mux, reg, UInt, when, wire } from "../lang/index.js";
import type { Stream } from "../lang/index.js";
import { skidBuffer, streamOf } from "../lib/index.js";

/** A wide flit has one more bit, above its two words: it lacks the second, being a packet's last. */
function pairWords(words: Stream<Flit>): Stream<Flit> {
  const holding = reg(Bool, 0);
  const first = reg(UInt(WORD_BITS), 0);
  const { last, data } = words.payload;
  const pair = flitOf(2 * WORD_BITS).of({
    last,
    data: cat(holding.not(), data, mux(holding, first, data)),
  });
  const flits = streamOf(words.valid.and(holding.or(last)), pair);
  words.ready.set(holding.or(last).implies(flits.ready));
  when(words.fire, () => {
    holding.set(flits.valid.not());
    first.set(data);
  });
  return flits;
}

/** The low half goes first, because it has a header's destination. */
function halve(whole: Stream<Flit>, bits: number): Stream<Flit> {
  const second = reg(Bool, 0);
  const { last, data } = whole.payload;
  const finishes = data.width > 2 * bits ? second.or(data.msb) : second;
  const half = mux(second, data.slice(2 * bits - 1, bits), data.truncate(bits));
  const halves = streamOf(whole.valid, flitOf(bits).of({ last: last.and(finishes), data: half }));
  whole.ready.set(halves.ready.and(finishes));
  when(halves.fire, () => second.set(finishes.not()));
  return halves;
}

function joinHalves(halves: Stream<Flit>): Stream<Flit> {
  const holding = reg(Bool, 0);
  const low = reg(UInt(WORD_BITS / 2), 0);
  const { last, data } = halves.payload;
  const words = streamOf(halves.valid.and(holding), Flit.of({ last, data: cat(data, low) }));
  halves.ready.set(holding.implies(words.ready));
  when(halves.fire, () => {
    holding.set(holding.not());
    low.set(data);
  });
  return words;
}

function convert(
  to: NetworkPort,
  from: NetworkPort,
  change: (stream: Stream<Flit>) => Stream<Flit>,
): void {
  mergeChannels(
    to,
    splitChannels(from).map((stream) => change(skidBuffer(stream))),
  );
}

/** The node's two ports as the router sees them. */
export function resizePorts(
  inject: NetworkPort,
  eject: NetworkPort,
  flitBits: number,
): { inject: NetworkPort; eject: NetworkPort } {
  if (flitBits === WORD_BITS) return { inject, eject };
  const inner = {
    inject: wire(portOf(flitBits)).named("resizedInject"),
    eject: wire(portOf(flitBits)).named("resizedEject"),
  };
  const narrow = flitBits < WORD_BITS;
  convert(inner.inject, inject, narrow ? (words) => halve(words, flitBits) : pairWords);
  convert(eject, inner.eject, narrow ? joinHalves : (flits) => halve(flits, WORD_BITS));
  return inner;
}
