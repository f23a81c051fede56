/** Plays the processor and the network for one thread of the bench. */

import { WORD_BYTES } from "../../../hdl/defs/address-map.js";
import { ASI } from "../../../hdl/defs/asi.js";
import {
  DISPOSE_FIELDS,
  GATHER_FIELDS,
  LAUNCH_FIELDS,
  MAJOR,
  MESSAGE_INTERRUPTS,
} from "../../../hdl/defs/messages.js";
import type { MessageInterrupt } from "../../../hdl/defs/messages.js";
import { HEADER_FIELDS } from "../../../hdl/defs/network.js";
import { NODE_REGISTERS, type RegisterName, REGISTERS } from "../../../hdl/defs/registers.js";
import { INTERRUPT_LEVEL, TRAP } from "../../../hdl/defs/traps.js";
import type { Thread } from "../../lang/index.js";
import { type BusAccess, refusalsOf, requestFor } from "../bus-master.js";
import { type Fields, packed } from "../words.js";
import type { Rig } from "./rig.js";

export function header(fields: Fields<typeof HEADER_FIELDS> = {}): number {
  return packed(HEADER_FIELDS, { major: MAJOR.user, ...fields });
}

/** Who makes an access, and how it must end. */
export interface Outcome {
  readonly user?: boolean;
  readonly trap?: keyof typeof TRAP;
  /** It must wait for at least this many cycles, and is then given up. */
  readonly heldFor?: number;
  /** It may wait. Otherwise it must end in its first cycle, or its second if it names a block. */
  readonly waits?: boolean;
  readonly full?: boolean;
  /** Makes it a double word, of which this is the second. */
  readonly odd?: number;
}

/** A place in the rig's memory, and a length. */
export type Block = readonly [word: number, length: number];

export function flitsOf(words: readonly number[], ends = true): { data: number; last: boolean }[] {
  return words.map((data, i) => ({ data, last: ends && i === words.length - 1 }));
}

export class Driver {
  constructor(
    readonly t: Thread,
    readonly rig: Rig,
  ) {}

  parallel(...bodies: readonly ((driver: Driver) => void)[]): void {
    this.t.parallel(...bodies.map((body) => (t: Thread) => body(new Driver(t, this.rig))));
  }

  randomWords(count: number): number[] {
    return Array.from({ length: count }, () => Number(this.t.random.bits(32)));
  }

  store(asi: number, address: number, data: number, outcome: Outcome = {}): void {
    this.access("store", asi, address, data, outcome);
  }

  write(name: RegisterName, data: number, outcome?: Outcome): void {
    this.store(ASI.io, REGISTERS[name].offset, data, outcome);
  }

  read(name: RegisterName, expected: number, outcome: Outcome = {}, index = 0): void {
    this.access("load", ASI.io, REGISTERS[name].offset + WORD_BYTES * index, expected, outcome);
  }

  describe(words: readonly number[], outcome?: Outcome, first = 0): void {
    words.forEach((word, i) => {
      this.store(ASI.io, REGISTERS.descriptor.offset + WORD_BYTES * (first + i), word, outcome);
    });
  }

  gather(address: number, fields: Fields<typeof GATHER_FIELDS>, outcome?: Outcome): void {
    this.store(ASI.gather, address, packed(GATHER_FIELDS, fields), outcome);
  }

  launch(fields: Fields<typeof LAUNCH_FIELDS>, outcome?: Outcome): void {
    this.write("launch", packed(LAUNCH_FIELDS, fields), outcome);
  }

  /** Describing may wait for room, but the launch must not. */
  send(words: readonly number[], blocks: readonly Block[] = [], interrupt = 0): void {
    this.describe(words, { waits: true });
    blocks.forEach(([word, length], i) => {
      const slot = Math.ceil(words.length / 2) + i;
      this.gather(this.rig.address(word), { words: length, slot }, { waits: true });
    });
    this.launch({ words: words.length, blocks: blocks.length, interrupt });
  }

  scatter(address: number, fields: Fields<typeof DISPOSE_FIELDS>, outcome?: Outcome): void {
    this.store(ASI.scatter, address, packed(DISPOSE_FIELDS, fields), outcome);
  }

  /** Drops the message at the head, and waits until it has gone. */
  retire(): void {
    this.write("dispose", packed(DISPOSE_FIELDS, { retire: 1 }), { waits: true });
    this.read("unstoredWords", 0, { waits: true });
  }

  arrive(words: readonly number[], { rate = 1, ends = true } = {}): void {
    this.t.send(this.rig.unit.incoming, flitsOf(words, ends), { rate });
    this.t.tick();
  }

  expectSent(messages: readonly (readonly number[])[], rate = 1): void {
    const expected = messages.flatMap((words) => flitsOf(words));
    this.t.receive(this.rig.unit.outgoing, expected, { rate });
    this.t.tick();
  }

  /** In this cycle, these interrupts are raised and no others. Some share a line, so it asks which. */
  expectRaised(...raised: readonly MessageInterrupt[]): void {
    const maskOf = (bit: (name: MessageInterrupt) => number): number =>
      raised.reduce((mask, name) => mask | (1 << bit(name)), 0);
    const lines = maskOf((name) => INTERRUPT_LEVEL[name]);
    this.t.expect(this.rig.unit.bus.interrupts, lines, `the lines for [${raised.join(", ")}]`);
    this.read(
      "interruptsPending",
      maskOf((name) => MESSAGE_INTERRUPTS.indexOf(name)),
    );
  }

  clearInterrupts(): void {
    this.write("interruptsPending", 2 ** MESSAGE_INTERRUPTS.length - 1);
  }

  /** What the map forbids is left unclaimed or takes its trap. What is not `valid` gets no answer. */
  trespass(name: keyof typeof NODE_REGISTERS): void {
    const { t, rig } = this;
    const { request, reply } = rig.unit.bus;
    const entry = NODE_REGISTERS[name];
    const present = (access: BusAccess, trap?: number): void => {
      t.set(request.payload, requestFor(entry, access));
      t.expect(reply.response, { done: false, fault: trap !== undefined, trap: trap ?? 0 }, name);
    };
    for (const { access, trap } of refusalsOf(entry, t.random)) {
      rig.toggleRequest(t);
      present(access, trap);
      t.expect(reply.claimed, trap !== undefined, name);
      if (access.user === true && entry.user === "none") t.expect(reply.response.data, 0, name);
      t.tick();
      if (trap === undefined) rig.toggleRequest(t);
    }
    for (const data of [undefined, 2 ** 32 - 1]) {
      present({ data });
      t.tick();
    }
  }

  private access(
    operation: "load" | "store",
    asi: number,
    address: number,
    data: number,
    { user = false, trap, heldFor, waits = false, full, odd }: Outcome,
  ): void {
    const { t, rig } = this;
    const { request, reply } = rig.unit.bus;
    const label = `${operation} at 0x${address.toString(16)} of ASI 0x${asi.toString(16)}`;
    const size = odd === undefined ? "word" : "double";
    rig.toggleRequest(t);
    t.set(request.payload, {
      operation,
      size,
      asi,
      address,
      data,
      oddData: odd ?? 0,
      supervisor: !user,
    });
    if (heldFor !== undefined) {
      this.giveUp(heldFor, label);
      return;
    }
    if (asi !== ASI.io) {
      t.expect(rig.ends, false, `the early end of the ${label}`);
      t.tick();
    }
    if (waits) t.waitUntil(rig.ends);
    const response = {
      ...{ done: trap === undefined, fault: trap !== undefined, trap: trap ? TRAP[trap] : 0, full },
      ...(operation === "load" ? { data, oddData: odd } : {}),
    };
    t.expect(reply, { claimed: true, response }, label);
    t.tick();
  }

  private giveUp(cycles: number, label: string): void {
    const { t, rig } = this;
    for (let cycle = 0; cycle < cycles; cycle++) {
      t.expect(rig.ends, false, `the end of the held ${label}`);
      t.tick();
    }
    rig.toggleRequest(t);
    t.tick();
  }
}
