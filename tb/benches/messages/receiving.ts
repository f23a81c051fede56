/** Directed tests of the input window and the input DMA engine. */

import {
  DISPOSE_FIELDS,
  MAJOR,
  MESSAGE_STATUS_FIELDS,
  WINDOW_WORDS,
} from "../../../hdl/defs/messages.js";
import { packed } from "../words.js";
import { type Block, type Driver, header } from "./driver.js";
import { MEMORY_WORDS } from "./rig.js";

/** Sends the memory back out, to see that it holds what it should. */
function expectMemory(d: Driver, block: Block): void {
  d.send([header()], [block]);
  d.expectSent([[header(), ...d.rig.expected(...block)]]);
}

/** The first word interrupts, a missing word is waited for, and nothing shows past the end. */
export function trickle(d: Driver): void {
  const words = [header(), ...d.randomWords(3)];
  const next = [header({ major: MAJOR.call }), ...d.randomWords(WINDOW_WORDS + 3)];
  d.read("window", 0, { full: false });
  d.arrive(words.slice(0, 1), { ends: false });
  d.expectRaised("userMessage");
  d.read("window", words[0], { user: true, full: true });
  d.read("window", 0, { heldFor: 4 }, 1);
  d.read("windowLength", 0, { heldFor: 2 });
  d.parallel(
    (network) => {
      network.arrive(words.slice(1), { rate: 0.2 });
      network.arrive(next);
    },
    (processor) => {
      words.forEach((word, i) => processor.read("window", word, { waits: true, full: true }, i));
      for (const i of [4, WINDOW_WORDS - 1]) processor.read("window", 0, { full: false }, i);
      processor.read("windowLength", words.length, { full: true });
      processor.retire();
      processor.t.tick(2);
      processor.expectRaised("systemMessage");
      processor.read("windowLength", WINDOW_WORDS, { waits: true, full: false });
      processor.write("dispose", packed(DISPOSE_FIELDS, { skip: 6 }));
      processor.read("window", next[19], { waits: true, full: true }, 13);
      processor.retire();
    },
  );
  d.expectRaised();
}

/** Three blocks fit the message exactly. The third `ipicst` is held, and none of them retires it. */
export function threeWayScatter(d: Driver): void {
  const { rig } = d;
  const blocks: Block[] = [
    [5, 6],
    [MEMORY_WORDS + 2, 1],
    [19, 13],
  ];
  const parts = blocks.map(([, length]) => d.randomWords(length));
  const scatter = (driver: Driver, i: number, outcome: object): void => {
    const [word, words] = blocks[i];
    driver.scatter(rig.address(word), { words, skip: Number(i === 0), interrupt: i >> 1 }, outcome);
  };
  d.arrive([header()], { ends: false });
  scatter(d, 0, {});
  scatter(d, 1, { waits: true });
  scatter(d, 2, { heldFor: 5 });
  d.parallel(
    (network) => network.arrive(parts.flat().slice(0, -1), { rate: 0.7, ends: false }),
    (processor) => scatter(processor, 2, { waits: true }),
  );
  d.t.tick(40);
  d.expectRaised();
  d.arrive(parts[2].slice(-1));
  d.read("unstoredWords", 0, { waits: true });
  d.expectRaised("stored", "userMessage");
  d.read("windowLength", 0, { full: true });
  d.retire();
  d.clearInterrupts();
  d.expectRaised();

  blocks.forEach(([word], i) => rig.noteStored(word, parts[i]));
  expectMemory(d, [0, 36]);
  expectMemory(d, [MEMORY_WORDS, 8]);
}

/** Both engines at once, on messages that are shorter and longer than the room given to them. */
export function bothEngines(d: Driver): void {
  const { rig } = d;
  const room = 21;
  for (const length of [room - 4, room, room + WINDOW_WORDS + 5]) {
    const words = d.randomWords(length);
    const place = d.t.random.between(1, 8);
    const outgoing: Block = [MEMORY_WORDS + length, 40];
    d.send([header()], [outgoing]);
    d.parallel(
      (network) => network.arrive([header(), ...words]),
      (network) => network.expectSent([[header(), ...rig.expected(...outgoing)]]),
      (processor) => {
        processor.t.tick(2);
        processor.scatter(rig.address(place), { skip: 1, words: room, retire: 1 });
        processor.read("unstoredWords", Math.max(0, room - length), { waits: true });
      },
    );
    rig.noteStored(place, words.slice(0, room));
    expectMemory(d, [0, 32]);
  }
}

/** Each engine moves each line of a block once, wherever the block starts and ends in its lines. */
export function longBlocks(d: Driver): void {
  const { rig, t } = d;
  for (let length = 7; length <= 18; length++) {
    const block: Block = [
      t.random.below(MEMORY_WORDS - length) + (length % 2) * MEMORY_WORDS,
      length,
    ];
    const words = d.randomWords(length);
    d.arrive([header()], { ends: false });
    d.scatter(
      rig.address(block[0]),
      { skip: 1, words: length, retire: 1 },
      { user: length % 2 === 0 },
    );
    d.read("messageStatus", packed(MESSAGE_STATUS_FIELDS, { disposing: 1 }), { user: true });
    d.arrive(words);
    d.read("unstoredWords", 0, { waits: true });
    rig.expectMore(t, { writes: rig.linesOf(...block) });
    rig.noteStored(block[0], words);
    d.send([header()], [block]);
    t.tick(12);
    d.expectSent([[header(), ...words]]);
    rig.expectMore(t, { reads: rig.linesOf(...block) });
  }
}
