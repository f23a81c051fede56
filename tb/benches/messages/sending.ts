/** Directed tests of the descriptor, the output DMA engine and the congestion timer. */

import { MESSAGE_CONTROL_FIELDS, WINDOW_WORDS } from "../../../hdl/defs/messages.js";
import { packed } from "../words.js";
import { type Block, type Driver, header } from "./driver.js";
import { MEMORY_WORDS } from "./rig.js";

const SLOTS = WINDOW_WORDS / 2;
const MOST_BLOCKS = SLOTS - 1;
const RING_SLOTS = 2 * SLOTS;
const LONGEST_BLOCK = 6;

type Shape = readonly [words: number, blocks: number];

const slotsOf = ([words, blocks]: Shape): number => Math.ceil(words / 2) + blocks;

const SHAPES = Array.from({ length: WINDOW_WORDS }, (_, i) =>
  Array.from({ length: MOST_BLOCKS + 1 }, (_, blocks): Shape => [i + 1, blocks]),
)
  .flat()
  .filter((shape) => slotsOf(shape) <= SLOTS);

function sendShapes(d: Driver, shapes: readonly Shape[]): void {
  const { random } = d.t;
  const randomBlock = (): Block => [
    random.below(2) * MEMORY_WORDS + random.below(MEMORY_WORDS - LONGEST_BLOCK),
    random.between(1, LONGEST_BLOCK),
  ];
  const messages = shapes.map(([words, blocks]) => ({
    words: [
      header({ destination: random.below(d.rig.machine.nodes) }),
      ...d.randomWords(words - 1),
    ],
    blocks: Array.from({ length: blocks }, randomBlock),
  }));
  const expected = messages.map(({ words, blocks }) => [
    ...words,
    ...blocks.flatMap((block) => d.rig.expected(...block)),
  ]);
  d.parallel(
    (processor) => messages.forEach(({ words, blocks }) => processor.send(words, blocks)),
    (network) => network.expectSent(expected, 0.8),
  );
  const lines = messages.flatMap(({ blocks }) => blocks.map((block) => d.rig.linesOf(...block)));
  d.rig.expectMore(d.t, { reads: lines.reduce((sum, each) => sum + each, 0) });
}

/** Every legal shape, then a whole descriptor at every place in the ring. */
export function launchShapes(d: Driver): void {
  const wholeAndOneMore: Shape[] = [
    [9, 3],
    [1, 0],
  ];
  const everywhere = Array.from({ length: RING_SLOTS }, () => wholeAndOneMore).flat();
  sendShapes(d, [...d.t.random.shuffled(SHAPES), ...everywhere]);
}

/** A store that finds no room waits and changes nothing, and `space` comes at the threshold. */
export function blockedOutput(d: Driver): void {
  const messages = Array.from({ length: RING_SLOTS / 2 }, () => [header(), ...d.randomWords(3)]);
  for (const words of messages) d.send(words);
  d.read("spaceAvailable", 0);
  d.describe([header()], { heldFor: 5 });
  d.gather(0, { words: 1, slot: 1 }, { heldFor: 2 });
  d.read("described", 0);
  d.write("spaceRequest", 8);
  d.expectSent(messages.slice(0, 1));
  d.read("spaceAvailable", 4);
  for (const word of [4, 6, 8, 10, 12, 14]) d.describe([0], { heldFor: 2 }, word);
  d.describe([0], {}, 2);
  d.expectRaised();
  d.expectSent(messages.slice(1, 2));
  d.t.tick();
  d.expectRaised("space");
  d.read("spaceRequest", 0);
  d.describe([0], {}, 4);
  d.describe([0], { heldFor: 2 }, 8);
  d.write("described", 0);
  d.expectSent(messages.slice(2));
  d.clearInterrupts();
}

/** Reading back borrows the port from which earlier messages are being sent, and disturbs neither. */
export function readBack(d: Driver): void {
  const block: Block = [2, 9];
  const leaving = [header(), ...d.randomWords(10)];
  const words = [header(), ...d.randomWords(4)];
  d.send(leaving, [block, block]);
  d.describe(words);
  d.parallel(
    (network) =>
      network.expectSent([[...leaving, ...d.rig.expected(...block), ...d.rig.expected(...block)]]),
    (processor) => {
      for (let i = 0; i < WINDOW_WORDS; i++)
        processor.read("descriptor", words.at(i) ?? 0, { waits: true }, i);
    },
  );
  d.launch({ words: words.length });
  d.expectSent([words]);
}

/** `sent` waits for the last word of its own message, and so of every earlier one. */
export function sendCompletion(d: Driver): void {
  const blocks: Block[] = [
    [3, 9],
    [MEMORY_WORDS + 1, 14],
  ];
  blocks.forEach((block, i) => d.send([header()], [block], i));
  const [first, second] = blocks.map((block) => [header(), ...d.rig.expected(...block)]);
  const { outgoing } = d.rig.unit;
  d.expectSent([first]);
  d.t.receive(
    outgoing,
    second.slice(0, -1).map((data) => ({ data, last: false })),
  );
  d.t.tick(10);
  d.expectRaised();
  d.expectSent([second.slice(-1)]);
  d.expectRaised("sent");
  d.clearInterrupts();
}

/** The output is stuck for one cycle less than the time-out, for just that long, and for one more. */
export function congestion(d: Driver): void {
  const timeout = 12;
  const stickFor = (cycles: number, fires: boolean): void => {
    d.send([header()]);
    d.t.tick(cycles);
    d.expectSent([[header()]]);
    d.t.expect(d.rig.line("congestion"), fires, `congestion after ${cycles} cycles`);
    d.clearInterrupts();
  };
  d.write("congestionTimeout", timeout);
  for (const cycles of [timeout - 1, timeout, timeout + 1]) stickFor(cycles, cycles >= timeout);

  d.write("messageControl", packed(MESSAGE_CONTROL_FIELDS, { bothStuck: 1 }));
  stickFor(2 * timeout, false);
  d.arrive([header()]);
  stickFor(timeout, true);
  d.retire();
  d.rig.expectMore(d.t, { congestions: 3 });
  d.write("messageControl", 0);
  d.send([header()]);
  d.t.tick(3);
  d.read("congestionCountdown", timeout - 3);
  d.t.tick(timeout);
  d.read("congestionCountdown", 0);
  d.expectSent([[header()]]);
  d.clearInterrupts();
  d.write("congestionTimeout", 0);
}
