/** The output descriptor: where software describes messages, and they wait once launched. */

import { ASI } from "../../defs/asi.js";
import { DeviceBus } from "../../defs/device-bus.js";
import {
  DESCRIBED_FIELDS,
  GatherWord,
  GROUP_BITS,
  LAUNCH_FIELDS,
  MAJOR,
  Process,
  WINDOW_WORDS,
} from "../../defs/messages.js";
import { Header } from "../../defs/network.js";
import { Word } from "../../defs/processor-ports.js";
import { type Access, type Register, serveRegisters, stored } from "../../defs/register-decoder.js";
import { NODE_REGISTERS } from "../../defs/registers.js";
import { TRAP } from "../../defs/traps.js";
import {
  all,
  Bool,
  cat,
  countWidth,
  fromBools,
  indexWidth,
  Module,
  mux,
  Stream,
  Struct,
  UInt,
  Vec,
  when,
} from "../../lang/index.js";
import type { ValueOf } from "../../lang/index.js";
import { below } from "../../lib/comparisons.js";
import { gate, toOneHot } from "../../lib/index.js";
import { PackedWord } from "../../lib/packed-word.js";
import { CheckedBlock } from "./block-check.js";

/** A slot is a double word. The ring holds two descriptors, so one is described as another leaves. */
const SLOTS = WINDOW_WORDS / 2;
const RING_SLOTS = 2 * SLOTS;
const RingPlace = UInt(indexWidth(RING_SLOTS));
/** A place and the parity of its lap, so that a full ring differs from an empty one. */
const RingCount = UInt(RingPlace.width + 1);

const Slot = UInt(indexWidth(SLOTS));
export const SlotContents = Vec(Word, 2);
const BOTH_WORDS = UInt(2).of(0b11);
const LaunchWord = PackedWord(LAUNCH_FIELDS);
const Described = PackedWord(DESCRIBED_FIELDS);

/** A launched message: `words` literal words, then a block in each slot up to `slots`. */
export const Launch = Struct({
  words: UInt(countWidth(WINDOW_WORDS)),
  slots: UInt(countWidth(SLOTS)),
  interrupt: Bool,
  user: Bool,
  group: UInt(GROUP_BITS),
});
export type Launch = ValueOf<typeof Launch>;

/** Who may launch a header. */
const Permissions = Struct({ supervisor: Bool, user: Bool });

function lowBits(count: UInt, width: number): UInt {
  return UInt(width).zero.not().shl(count).not();
}

function placeOf(count: UInt): UInt {
  return count.truncate(RingPlace.width);
}

/**
 * Stores wait for room, and a launch never does. A block's address is checked as it is described,
 * and a launch may name only what has been described, so nothing bad or stale can be sent.
 */
export class Descriptor extends Module<{ readonly nodes: number }> {
  readonly process = this.input(Process).named("running");
  readonly bus = this.input(DeviceBus);
  readonly block = this.input(CheckedBlock);
  /** The oldest launched message. Taking it frees its slots. */
  readonly launched = this.output(Stream(Launch));
  /** Its slots, in turn. They pause for a cycle when software reads a slot back. */
  readonly slots = this.output(Stream(SlotContents));
  /** The room that software asked for has come. */
  readonly hasSpace = this.output(Bool);

  private readonly banks = [0, 1].map(() =>
    this.memory(Word, RING_SLOTS, { latency: 1, readDuringWrite: "dontCare", contents: [] }),
  );
  private readonly launches = this.memory(Launch, RING_SLOTS, {
    latency: 1,
    readDuringWrite: "new",
    contents: [],
  });
  /** The first slot of the oldest message, the next to be sent, and the first being described. */
  private readonly oldest = this.reg(RingCount, 0);
  private readonly cursor = this.reg(RingPlace, 0);
  private readonly base = this.reg(RingCount, 0);
  /** The banks show software's slot, not the cursor's. */
  private readonly readingBack = this.reg(Bool, 0);
  private readonly mayLaunch = this.reg(Permissions, Permissions.zero);
  private readonly described = this.reg(Described, Described.zero);
  private readonly spaceRequest = this.reg(UInt(countWidth(WINDOW_WORDS)), 0);

  private readonly request = this.bus.request.payload;
  private readonly gathers = this.request.asi.eq(ASI.gather);
  private readonly gather = GatherWord.fromBits(this.request.data.truncate(GatherWord.width));
  private readonly addressed = mux(
    this.gathers,
    this.gather.slot,
    this.request.address.shr(3).truncate(Slot.width),
  );
  private readonly place = placeOf(this.base).add(this.addressed.extend(RingPlace.width));
  private readonly used = this.base.sub(this.oldest);
  /** How many slots of the descriptor can be written. */
  private readonly free = mux(
    below(this.used, SLOTS),
    SLOTS,
    RingCount.of(RING_SLOTS).sub(this.used),
  );
  private readonly hasRoom = lowBits(this.free, SLOTS).bit(this.addressed);
  /** The words of the addressed slot that this cycle writes. */
  private readonly writes = this.wire(UInt(2));
  private readonly readsBack = this.wire(Bool);

  protected build(): void {
    const { described, spaceRequest } = this;
    const { size, address } = this.request;
    const named = mux(size.eq("double"), BOTH_WORDS, toOneHot(address.bit(2).asUInt(), 2));
    const space = this.free.shl(1).named("space");
    this.writes.set(0);
    this.readsBack.set(0);
    this.hasSpace.set(spaceRequest.ne(0).and(space.ge(spaceRequest)));
    when(this.hasSpace, () => spaceRequest.set(0));

    serveRegisters(this.bus, NODE_REGISTERS, {
      descriptor: { ...this.readBack(), onWrite: (_, access) => this.describe(access, named) },
      gather: { onWrite: (_, access) => this.describeBlock(access) },
      launch: {
        onWrite: (data, access) =>
          this.launch(access, LaunchWord.fromBits(data.truncate(LaunchWord.width))),
      },
      described: { value: described.asUInt(), onWrite: () => described.set(Described.zero) },
      spaceAvailable: { value: space },
      spaceRequest: stored(spaceRequest),
    });
    this.write();
    this.release();
  }

  /** A word that has not been described reads as zero. */
  private readBack(): Register {
    const [even, odd] = this.slots.payload.items;
    const word = this.request.address.shr(2).truncate(indexWidth(WINDOW_WORDS));
    const written = (index: UInt): Bool => this.described.words.bit(index);
    return {
      value: gate(mux(word.bit(0), odd, even), written(word)),
      oddValue: gate(odd, written(word.or(1))),
      onRead: (access) => {
        this.readsBack.set(this.readingBack.not());
        access.waitFor(this.readingBack);
      },
    };
  }

  private describe(access: Access, words: UInt): void {
    access.waitFor(this.hasRoom);
    this.writes.set(gate(words, this.hasRoom));
  }

  private describeBlock(access: Access): void {
    const { valid: checked, payload: block } = this.block;
    when(checked.not(), () => access.waitFor(Bool.of(0)))
      .elseWhen(block.good.and(this.gather.words.ne(0)), () => this.describe(access, BOTH_WORDS))
      .otherwise(() => access.fault(TRAP.badDma));
  }

  private write(): void {
    const { writes, described, addressed, gathers } = this;
    const { size, data, oddData } = this.request;
    const { address } = this.block.payload;
    const values = [mux(gathers, address, data), mux(size.eq("double"), oddData, data)];
    this.banks.forEach((bank, i) => when(writes.bit(i), () => bank.write(this.place, values[i])));
    when(writes.orReduce(), () => {
      const slot = toOneHot(addressed, SLOTS);
      described.words.set(
        described.words.or(writes.extend(WINDOW_WORDS).shl(cat(addressed, UInt(1).zero))),
      );
      described.blocks.set(described.blocks.and(slot.not()).or(gate(slot, gathers)));
    });
    when(writes.bit(0).and(addressed.eq(0)), () => this.checkHeader(Header.fromBits(values[0])));
  }

  private checkHeader({ destination, major }: ValueOf<typeof Header>): void {
    const exists = below(destination, this.params.nodes);
    this.mayLaunch.set({
      supervisor: exists.and(below(major, MAJOR.system).not()),
      user: exists.and(below(major, MAJOR.user).not()),
    });
  }

  private launch(access: Access, { words, blocks, interrupt }: ValueOf<typeof LaunchWord>): void {
    const { described, process, mayLaunch, base } = this;
    const { supervisor } = this.request;
    const end = words.addWide(cat(blocks, UInt(1).of(1)).extend(words.width));
    const slots = end.shr(1).truncate(words.width).named("slots");
    const literals = lowBits(words, WINDOW_WORDS).named("literals");
    const literalSlots = fromBools(literals.toBools().filter((_, i) => i % 2 === 0));
    const blockSlots = lowBits(slots, SLOTS).and(literalSlots.not());
    const missing = cat(
      literals.and(described.words.not()),
      blockSlots.and(described.blocks.not()),
    );
    const good = all(
      missing.eq(0),
      words.ne(0).and(below(slots, SLOTS + 1)),
      mux(supervisor, mayLaunch.supervisor, mayLaunch.user.and(process.local.not())),
    ).named("goodLaunch");
    when(good, () => {
      this.launches.write(placeOf(base), {
        words,
        slots: slots.truncate(Launch.zero.slots.width),
        interrupt: interrupt.bit(0),
        user: supervisor.not(),
        group: process.group,
      });
      base.set(base.add(slots));
      described.set(Described.zero);
    }).otherwise(() => access.fault(TRAP.badLaunch));
  }

  /** No slot is written in the cycle of its launch, so by the next the banks show it rightly. */
  private release(): void {
    const { launched, slots, oldest, cursor, readsBack } = this;
    const following = oldest.add(launched.payload.slots.extend(RingCount.width));
    const nextOldest = mux(launched.fire, following, oldest).named("nextOldest");
    const nextCursor = mux(slots.fire, cursor.add(1), cursor).named("nextCursor");
    const read = mux(readsBack, this.place, nextCursor).named("readPlace");
    oldest.set(nextOldest);
    cursor.set(nextCursor);
    this.readingBack.set(readsBack);
    launched.valid.set(oldest.ne(this.base));
    launched.payload.set(this.launches.read(placeOf(nextOldest)));
    slots.valid.set(launched.valid.and(this.readingBack.not()));
    slots.payload.set(this.banks.map((bank) => bank.read(read)));
  }
}
