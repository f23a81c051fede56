/** One message unit, with a small memory behind its DMA port. */

import type { LocalLine } from "../../../hdl/cmmu/messages/dma-port.js";
import { MessageUnit } from "../../../hdl/cmmu/messages/message-unit.js";
import { messageParameters } from "../../../hdl/cmmu/messages/parameters.js";
import { HOME_SHIFT, SHARED_BASE, WORD_BYTES } from "../../../hdl/defs/address-map.js";
import { LineShape, wordsOf } from "../../../hdl/defs/line.js";
import { ASI } from "../../../hdl/defs/asi.js";
import { DisposeWord, type MessageInterrupt } from "../../../hdl/defs/messages.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import { offsetsOf } from "../../../hdl/defs/register-map.js";
import { type RegisterName, REGISTERS } from "../../../hdl/defs/registers.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { INTERRUPT_LEVEL } from "../../../hdl/defs/traps.js";
import { Bool, cat, instance, memory, mux, reg, when, wire } from "../../../hdl/lang/index.js";
import type { UInt } from "../../../hdl/lang/index.js";
import { recordOf } from "../../../hdl/lib/index.js";
import type { Thread } from "../../lang/index.js";
import { Restart } from "../restart.js";

/** Of each of the two memories. Higher addresses wrap round. */
export const MEMORY_WORDS = 128;

const TALLIES = ["diverted", "congestions", "reads", "writes"] as const;

export class Rig {
  readonly unit: MessageUnit;
  readonly node: number;
  /** The access that is presented ends in this cycle. */
  readonly ends: Bool;
  /** Stands in for the UCU's check of a block. */
  readonly leavesPage = wire(Bool);
  /** An access is presented while these differ, so that one can follow another with no gap. */
  private readonly asked = wire(Bool);
  private readonly served = reg(Bool, 0);
  private parity = false;
  private readonly forgetting = new Restart();
  private readonly tallies = recordOf(TALLIES, (name) =>
    this.forgetting.domain.run(() => reg(Word, 0).named(name)),
  );
  private readonly expectedTallies = recordOf(TALLIES, () => 0);
  /** What the two memories should hold, private first. */
  private readonly words: number[];

  constructor(
    t: Thread,
    readonly machine: MachineParameters,
  ) {
    this.unit = instance(MessageUnit, messageParameters(machine));
    this.node = machine.nodes - 1;
    this.words = Array.from({ length: 2 * MEMORY_WORDS }, () => Number(t.random.bits(32)));
    const { done, fault } = this.unit.bus.reply.response;
    this.ends = done.or(fault);
    this.unit.node.set(this.node);
    this.unit.bus.request.valid.set(this.asked.ne(this.served));
    const { valid, payload } = this.unit.bus.request;
    this.unit.address.set({
      valid,
      payload: { address: payload.address, leavesPage: this.leavesPage },
    });
    when(this.ends, () => this.served.set(this.asked));
    this.serveDma(t);
    this.checkOutputs(t);
  }

  /** What holds in every cycle. */
  private checkOutputs(t: Thread): void {
    const { bus, events, outgoing, dma } = this.unit;
    const { asi, address, data } = bus.request.payload;
    const { done, oddData, conditionValid } = bus.reply.response;
    const names = (...registers: readonly RegisterName[]): Bool =>
      asi.eq(ASI.io).and(address.is(...registers.flatMap((name) => offsetsOf(REGISTERS[name]))));
    const conditional = names("window", "windowLength", "enableAtomicity", "disableAtomicity");
    const retires = names("dispose")
      .or(asi.eq(ASI.scatter))
      .and(DisposeWord.fromBits(data).retire.bit(0));
    t.check(done.implies(conditionValid.eq(conditional)), "an access sets the wrong conditions");
    t.check(done.implies(names("window", "descriptor").or(oddData.eq(0))), "a stray odd word");
    t.check(
      events.messagesSent.eq(outgoing.fire.and(outgoing.payload.last)),
      "messagesSent is wrong",
    );
    t.check(events.messagesReceived.eq(done.and(retires)), "messagesReceived is wrong");
    const counted = {
      diverted: events.messagesDiverted,
      congestions: events.congestions,
      reads: dma.reads.fire,
      writes: dma.writes.fire,
    };
    for (const name of TALLIES)
      when(counted[name], () => this.tallies[name].set(this.tallies[name].add(1)));
  }

  /** The script has caused so many more of each, and no others. */
  expectMore(t: Thread, more: Partial<Record<(typeof TALLIES)[number], number>>): void {
    for (const name of TALLIES)
      t.expect(this.tallies[name], (this.expectedTallies[name] += more[name] ?? 0), name);
  }

  /** Leaves out of `expectMore` all that has happened. */
  forgetTallies(t: Thread): void {
    this.forgetting.pulse(t);
    for (const name of TALLIES) this.expectedTallies[name] = 0;
  }

  /** How many lines a block touches. */
  linesOf(word: number, length: number): number {
    const { words } = new LineShape(this.machine);
    return Math.floor((word + length - 1) / words) - Math.floor(word / words) + 1;
  }

  /** The line on which that interrupt comes. */
  line(name: MessageInterrupt): Bool {
    return this.unit.bus.interrupts.bit(INTERRUPT_LEVEL[name]);
  }

  /** Presents an access until it ends, or gives up one that has not. */
  toggleRequest(t: Thread): void {
    this.parity = !this.parity;
    t.set(this.asked, this.parity);
  }

  /** The address of a word of the private memory, or from `MEMORY_WORDS` up, of the node's slice. */
  address(word: number): number {
    const base = word < MEMORY_WORDS ? 0 : SHARED_BASE + this.node * 2 ** HOME_SHIFT;
    return base + WORD_BYTES * (word % MEMORY_WORDS);
  }

  expected(word: number, length: number): number[] {
    return this.words.slice(word, word + length);
  }

  noteStored(word: number, words: readonly number[]): void {
    this.words.splice(word, words.length, ...words);
  }

  private serveDma(t: Thread): void {
    const { reads, read, writes } = this.unit.dma;
    const shape = new LineShape(this.machine);
    const lineBits = Math.log2(MEMORY_WORDS / shape.words);
    const contents = Array.from({ length: this.words.length / shape.words }, (_, line) =>
      this.expected(line * shape.words, shape.words).reduce((a, b) => (a << 32n) | BigInt(b), 0n),
    );
    const lines = memory(shape.Data, contents.length, { latency: 0, contents });
    const place = ({ shared, line }: LocalLine): UInt => cat(shared, line.resize(lineBits));
    const answers = reg(Bool, 0);
    const answer = reg(shape.Data, 0);
    reads.ready.set(t.chance(0.6));
    answers.set(reads.fire);
    answer.set(lines.read(place(reads.payload)));
    read.set({ valid: answers, payload: answer });

    const { to, words, data } = writes.payload;
    const old = wordsOf(lines.read(place(to)));
    const merged = wordsOf(data).map((word, i) => mux(words.bit(i), word, old[i]));
    writes.ready.set(t.chance(0.6));
    when(writes.fire, () => lines.write(place(to), cat(...merged)));
  }
}
