/** The unit's registers, word by word. */

import { WORD_BYTES } from "../../../hdl/defs/address-map.js";
import { ASI } from "../../../hdl/defs/asi.js";
import { DESCRIBED_FIELDS, TIMEOUT_BITS, WINDOW_WORDS } from "../../../hdl/defs/messages.js";
import { offsetsOf } from "../../../hdl/defs/register-map.js";
import { type RegisterName, REGISTERS } from "../../../hdl/defs/registers.js";
import { packed, upTo } from "../words.js";
import { type Driver, header, type Outcome } from "./driver.js";

const NAMES = (Object.keys(REGISTERS) as RegisterName[]).filter((name) =>
  offsetsOf(REGISTERS[name]).every((offset) => offset < REGISTERS.node.offset),
);
/** The bits that each keeps. */
const STORED = [
  ["atomicity", 4],
  ["messageControl", 5],
  ["interruptsEnabled", 8],
  ["atomicityTimeout", TIMEOUT_BITS],
  ["congestionTimeout", TIMEOUT_BITS],
] as const;

export function afterReset(d: Driver): void {
  for (const name of NAMES.filter((each) => REGISTERS[each].access !== "write")) {
    const user = REGISTERS[name].user !== "none";
    d.read(name, name === "spaceAvailable" ? WINDOW_WORDS : 0, {
      user,
      waits: name === "descriptor",
    });
  }
  d.t.expect(d.rig.unit.outgoing.valid, false);
  d.rig.expectMore(d.t, {});
}

/** Each keeps its own bits, and a load changes nothing. */
export function storedRegisters(d: Driver): void {
  for (const [name, bits] of STORED) {
    for (const data of [0xaaaa_aaaa, 0x5555_5555, name === "interruptsEnabled" ? 0xff : 0]) {
      d.write(name, data);
      d.read(name, data % 2 ** bits);
      d.read(name, data % 2 ** bits);
    }
  }
  d.write("spaceRequest", WINDOW_WORDS + 1);
  d.read("spaceRequest", WINDOW_WORDS + 1);
  d.write("spaceRequest", WINDOW_WORDS);
  d.t.tick();
  d.write("interruptsPending", 0xdf);
  d.expectRaised("space");
  d.write("interruptsEnabled", 0xdf);
  d.t.expect(d.rig.unit.bus.interrupts, 0, "a line whose interrupt is not enabled");
  d.write("interruptsEnabled", 0xff);
  d.clearInterrupts();
}

/** With a message at the head, one described and an interrupt raised, refusals change none. */
export function trespasses(d: Driver): void {
  const [arriving, leaving] = [0, 1].map(() => [header(), ...d.randomWords(1)]);
  d.arrive(arriving);
  d.describe(leaving);
  d.write("spaceRequest", 1);
  for (const name of [...NAMES, "gather", "scatter"] as const) d.trespass(name);
  for (const [name] of STORED) d.read(name, name === "interruptsEnabled" ? 0xff : 0);
  d.read("spaceRequest", 0);
  d.expectRaised("userMessage", "space");
  d.read("described", 0b11);
  d.read("window", arriving[0], { odd: arriving[1], full: true });
  d.launch({ words: leaving.length });
  d.expectSent([leaving]);
  d.retire();
  d.clearInterrupts();
}

/** Every word and double word of the descriptor and of the window, there and not. */
export function everyWord(d: Driver): void {
  const pairs = upTo(WINDOW_WORDS / 2).map((slot) => 2 * slot);
  const words = [header(), ...d.randomWords(WINDOW_WORDS - 1)];
  const readAll = (name: "window" | "descriptor", present: number): void => {
    const has = (i: number): boolean => ((present >> i) & 1) === 1;
    const word = (i: number): number => (has(i) ? words[i] : 0);
    const outcome = (i: number): Outcome =>
      name === "window" ? { full: has(i) } : { waits: true };
    for (const i of upTo(WINDOW_WORDS)) d.read(name, word(i), { ...outcome(i), user: true }, i);
    for (const i of pairs) d.read(name, word(i), { ...outcome(i), odd: word(i + 1) }, i);
  };
  const every = 2 ** WINDOW_WORDS - 1;
  for (const i of pairs) {
    d.store(ASI.io, REGISTERS.descriptor.offset + WORD_BYTES * i, words[i], { odd: words[i + 1] });
  }
  readAll("descriptor", every);
  d.gather(0, { words: 1, slot: 2 });
  d.read("described", packed(DESCRIBED_FIELDS, { words: every, blocks: 1 << 2 }));
  d.describe([0], {}, 4);
  d.read("described", every);
  d.write("described", 1, { user: true });
  d.read("described", 0);
  for (const present of [0x5555, 0xaaaa]) {
    for (const i of upTo(WINDOW_WORDS))
      if (((present >> i) & 1) === 1) d.describe([words[i]], {}, i);
    readAll("descriptor", present);
    d.write("described", 0);
  }

  // A load of a word that is on its way waits, and so does a double load of which half has come.
  d.arrive(words.slice(0, 1), { ends: false });
  d.read("window", 0, { heldFor: 1, odd: 0 });
  for (const i of upTo(WINDOW_WORDS).slice(1)) d.read("window", 0, { heldFor: 1 }, i);
  d.arrive(words.slice(1));
  readAll("window", every);
  d.retire();
  d.arrive(words.slice(0, 5));
  readAll("window", 0b11111);
  d.retire();
  readAll("window", 0);
}
