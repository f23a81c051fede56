/** Messages through the whole CMMU: DMA against the cache, and what atomicity does to accesses. */

import { WORD_BYTES } from "../../../../hdl/defs/address-map.js";
import { ASI } from "../../../../hdl/defs/asi.js";
import {
  ATOMICITY,
  DISPOSE_FIELDS,
  GATHER_FIELDS,
  LAUNCH_FIELDS,
  MESSAGE_CONTROL_FIELDS,
  STYMIE_MODES,
} from "../../../../hdl/defs/messages.js";
import { REGISTERS } from "../../../../hdl/defs/registers.js";
import type { Thread } from "../../../lang/index.js";
import { flitsOf, header } from "../../messages/driver.js";
import { packed, randomWords, upTo } from "../../words.js";
import type { Rig } from "./rig.js";

/** A block over three lines: the end of one, a whole one, and the start of a third. */
class Block {
  readonly start: number;
  /** What the three lines hold. */
  readonly words: number[];
  private readonly first: number;
  private readonly length: number;

  constructor(
    private readonly rig: Rig,
    private readonly base: number,
  ) {
    const { words } = rig.placed.shape;
    this.words = upTo(3 * words).map(() => 0);
    [this.first, this.length] = [words - 1, words + 3];
    this.start = base + WORD_BYTES * this.first;
  }

  /** Makes each line dirty, in a word outside the block if it has one. */
  store(): void {
    for (const word of this.samples()) {
      [this.words[word]] = randomWords(this.rig.t.random, 1);
      this.rig.access(this.base + WORD_BYTES * word, { data: this.words[word] });
    }
  }

  load(): void {
    for (const word of [...this.samples(), this.first, this.first + this.length - 1]) {
      this.rig.access(this.base + WORD_BYTES * word, {}, { data: this.words[word] });
    }
  }

  /** Launches it, and gives the network's part. */
  gather(): (network: Thread) => void {
    const { rig } = this;
    const expected = flitsOf([header(), ...this.words.slice(this.first, this.first + this.length)]);
    rig.write("descriptor", header());
    rig.access(this.start, {
      asi: ASI.gather,
      data: packed(GATHER_FIELDS, { words: this.length, slot: 1 }),
    });
    rig.write("launch", packed(LAUNCH_FIELDS, { words: 1, blocks: 1 }));
    return (network) =>
      network.receive(rig.placed.messages.fromCmmu, expected, {
        timeout: 40 * rig.settling,
        strict: false,
      });
  }

  /** Starts to store a message there, and gives the network's part. */
  scatter(): (network: Thread) => void {
    const { rig } = this;
    const { toCmmu } = rig.placed.messages;
    const words = randomWords(rig.t.random, this.length);
    rig.t.send(toCmmu, flitsOf([header()], false));
    rig.access(this.start, {
      asi: ASI.scatter,
      data: packed(DISPOSE_FIELDS, { words: this.length, skip: 1, retire: 1 }),
    });
    this.words.splice(this.first, this.length, ...words);
    return (network) => network.send(toCmmu, flitsOf(words), { timeout: 40 * rig.settling });
  }

  private samples(): number[] {
    const { words } = this.rig.placed.shape;
    return [0, words + 1, 3 * words - 1];
  }
}

/** Both engines see and change what the cache holds, dirty or clean, while the processor goes on. */
export function coherentDma(rig: Rig): void {
  const { t } = rig;
  const { bytes } = rig.placed.shape;
  const [inPrivate, inShared] = [new Block(rig, 9 * bytes), new Block(rig, rig.local(11))];
  const beside = (network: readonly ((thread: Thread) => void)[], busy: number): void => {
    t.parallel(...network, (processor) => rig.on(processor, () => rig.keepBusy(busy)));
    rig.read("unstoredWords", 0);
  };
  for (const stalls of [false, true]) {
    t.set(rig.stalls, stalls);
    for (const [from, to] of [
      [inPrivate, inShared],
      [inShared, inPrivate],
    ]) {
      for (const dirty of [true, false]) {
        for (const block of dirty ? [from, to] : []) block.store();
        beside([to.scatter(), from.gather()], dirty ? 8 * bytes : rig.local(7));
        to.load();
      }
    }
  }
  t.set(rig.stalls, false);
}

/** A load that waits for a message can be given up, unless traps are disabled. */
export function heldByMessage(rig: Rig): void {
  const { t } = rig;
  const { cmmu, messages } = rig.placed;
  rig.counting({ messagesReceived: 1, messagesSent: 0 }, () => {
    t.send(messages.toCmmu, flitsOf([header()], false));
    rig.begin(REGISTERS.window.offset + WORD_BYTES, { asi: ASI.io });
    rig.quiet(true, 4);
    t.set(cmmu.data.trapsEnabled, false);
    t.set(cmmu.data.interruptWaiting, true);
    rig.quiet(true, 4);
    t.set(cmmu.data.trapsEnabled, true);
    rig.end({ trap: "accessAborted" });
    rig.access(REGISTERS.launch.offset, { asi: ASI.io, data: 0 }, { trap: "badLaunch" });
    rig.read("window", header());
    rig.read("counters", undefined, 1);
    t.set(cmmu.data.interruptWaiting, false);
    t.send(messages.toCmmu, flitsOf([5]));
    rig.read("window", 5, 1);
    rig.write("dispose", packed(DISPOSE_FIELDS, { retire: 1 }));
  });
}

export function stymied(rig: Rig): void {
  const [cached, absent] = [rig.local(), rig.node > 0 ? rig.remote(1) : rig.local(1)];
  const refused = { trap: "stymiedSharedMemory" } as const;
  const control = (mode: (typeof STYMIE_MODES)[number]): void =>
    rig.write(
      "messageControl",
      packed(MESSAGE_CONTROL_FIELDS, { stymie: STYMIE_MODES.indexOf(mode), watchSupervisor: 1 }),
    );
  rig.access(cached, { data: 3 });
  rig.write("atomicity", ATOMICITY.asserted);
  control("always");
  rig.access(cached, { data: 4 }, refused);
  rig.access(0);
  rig.access(cached, { asi: ASI.gather, data: packed(GATHER_FIELDS, { words: 1, slot: 1 }) });
  rig.write("described", 0);
  control("onMiss");
  rig.access(cached, {}, { data: 3, hits: true });
  rig.access(rig.machine.memory.privateKiB * 1024, {}, { trap: "dataAccess" });
  rig.access(absent, { switches: true }, refused);
  rig.write("atomicity", 0);
  rig.write("messageControl", 0);
  if (rig.node > 0) {
    rig.expect("read", absent);
    rig.send("readData", absent);
  }
  rig.access(absent);
  for (const line of [cached, absent]) rig.flush(line);
}
