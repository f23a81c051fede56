/** The output descriptor: where software describes messages, and they wait once launched. */

import { NODE_BITS } from "../../defs/address-map.js";
import { ASI } from "../../defs/asi.js";
import { NodeNumber } from "../../defs/host.js";
import {
  DESCRIBED_FIELDS,
  GATHER_FIELDS,
  GROUP_BITS,
  LAUNCH_FIELDS,
  MAJOR,
  Process,
  WINDOW_WORDS,
} from "../../defs/messages.js";
import { Header } from "../../defs/network.js";
import { PackedWord } from "../../defs/packed-word.js";
import type { MachineParameters } from "../../defs/parameters.js";
import { DataRequest, Word } from "../../defs/processor-ports.js";
import { TRAP } from "../../defs/traps.js";
import {
  all,
  Bool,
  cat,
  countWidth,
  indexWidth,
  Module,
  mux,
  Stream,
  Struct,
  UInt,
  Valid,
  Vec,
  when,
} from "../../lang/index.js";
import type { ValueOf } from "../../lang/index.js";
import { gate, toOneHot } from "../../lib/index.js";
import { RegisterBus, RegisterReply } from "../register-bus.js";
import { DmaShape } from "./dma-port.js";

/** A slot is a double word. The ring holds two descriptors, so one is described as another leaves. */
const SLOTS = WINDOW_WORDS / 2;
const RING_SLOTS = 2 * SLOTS;
const RingPlace = UInt(indexWidth(RING_SLOTS));
const RingCount = UInt(countWidth(RING_SLOTS));

export const Slot = UInt(indexWidth(SLOTS));
export const SlotContents = Vec(Word, 2);
export const GatherWord = PackedWord(GATHER_FIELDS);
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

function lowBits(count: UInt, width: number): UInt {
  return UInt(width).zero.not().shl(count).not();
}

/**
 * Stores wait for room, and a launch never does. A block's address is checked as it is described,
 * and a launch may name only what has been described, so nothing bad or stale can be sent.
 */
export class Descriptor extends Module<MachineParameters> {
  readonly node = this.input(NodeNumber);
  readonly process = this.input(Process).named("running");
  readonly request = this.input(Valid(DataRequest));
  readonly reply = this.output(RegisterReply);
  /** The oldest launched message. Taking it frees its slots. */
  readonly launched = this.output(Stream(Launch));
  readonly slot = this.input(Slot);
  readonly contents = this.output(SlotContents);
  /** The room that software asked for has come. */
  readonly hasSpace = this.output(Bool);

  private readonly banks = [0, 1].map(() =>
    this.memory(Word, RING_SLOTS, { latency: 0, contents: [] }),
  );
  private readonly launches = this.memory(Launch, RING_SLOTS, { latency: 0, contents: [] });
  private readonly oldest = this.reg(RingPlace, 0);
  private readonly base = this.reg(RingPlace, 0);
  private readonly used = this.reg(RingCount, 0);
  private readonly described = this.reg(Described, Described.zero);
  private readonly spaceRequest = this.reg(UInt(countWidth(WINDOW_WORDS)), 0);

  private readonly bus = new RegisterBus(this.request, this.reply);
  private readonly gathers = this.request.payload.asi.eq(ASI.gather);
  private readonly gather = GatherWord.fromBits(
    this.request.payload.data.truncate(GatherWord.width),
  );
  /** The launch register's address names slot 0, so a launch sees the header. */
  private readonly addressed = mux(
    this.gathers,
    this.gather.slot,
    this.request.payload.address.shr(3).truncate(Slot.width),
  );
  private readonly place = this.base.add(this.addressed.extend(RingPlace.width));
  private readonly stored = this.banks.map((bank) => bank.read(this.place));
  private readonly hasRoom = this.used.add(this.addressed.extend(RingCount.width)).lt(RING_SLOTS);
  /** The words of the addressed slot that this cycle writes, and the slots that it launches. */
  private readonly writes = this.wire(UInt(2));
  private readonly added = this.wire(RingCount);

  protected build(): void {
    const { bus, used, described, spaceRequest } = this;
    const { size, address } = this.request.payload;
    const named = mux(size.eq("double"), UInt(2).of(0b11), toOneHot(address.bit(2).asUInt(), 2));
    const free = mux(used.lt(SLOTS), SLOTS, RingCount.of(RING_SLOTS).sub(used));
    const space = free.shl(1).named("space");
    this.writes.set(0);
    this.added.set(0);
    this.hasSpace.set(spaceRequest.ne(0).and(space.ge(spaceRequest)));
    when(this.hasSpace, () => spaceRequest.set(0));

    bus.decode({
      descriptor: {
        read: () => this.readBack(),
        write: () => {
          bus.answer(0, this.hasRoom);
          this.writes.set(gate(named, this.hasRoom));
        },
      },
      launch: {
        write: (data) => this.launch(LaunchWord.fromBits(data.truncate(LaunchWord.width))),
      },
      described: {
        read: () => bus.answer(described.asUInt()),
        write: () => {
          bus.answer();
          described.set(Described.zero);
        },
      },
      spaceAvailable: bus.constant(space),
      spaceRequest: bus.stored(spaceRequest),
    });
    this.describeBlock();
    this.write();
    this.release();
  }

  private readBack(): void {
    const written = this.described.words.shr(cat(this.addressed, UInt(1).zero));
    const [even, odd] = this.stored.map((word, i) => gate(word, written.bit(i)));
    this.bus.answer(mux(this.request.payload.address.bit(2), odd, even));
    this.reply.response.oddData.set(odd);
  }

  private describeBlock(): void {
    const { address, operation, size } = this.request.payload;
    const { words } = this.gather;
    const good = words.ne(0).and(new DmaShape(this.params).isLocal(address, words, this.node));
    when(all(this.request.valid, this.gathers, operation.eq("store"), size.eq("word")), () => {
      when(good, () => {
        this.bus.answer(0, this.hasRoom);
        this.writes.set(this.hasRoom.repeat(2));
      }).otherwise(() => this.bus.fault(TRAP.badDma));
    });
  }

  private write(): void {
    const { writes, described, addressed, gathers } = this;
    const { size, address, data, oddData } = this.request.payload;
    const values = [mux(gathers, address, data), mux(size.eq("double"), oddData, data)];
    this.banks.forEach((bank, i) => when(writes.bit(i), () => bank.write(this.place, values[i])));
    when(writes.orReduce(), () => {
      const slot = toOneHot(addressed, SLOTS);
      described.words.set(
        described.words.or(writes.extend(WINDOW_WORDS).shl(cat(addressed, UInt(1).zero))),
      );
      described.blocks.set(described.blocks.and(slot.not()).or(gate(slot, gathers)));
    });
  }

  private launch({ words, blocks, interrupt }: ValueOf<typeof LaunchWord>): void {
    const { described, process } = this;
    const { supervisor } = this.request.payload;
    const header = Header.fromBits(this.stored[0]);
    const literalSlots = words.addWide(1).shr(1).truncate(words.width).named("literalSlots");
    const slots = literalSlots.add(blocks.extend(words.width)).named("slots");
    const blockSlots = lowBits(slots, SLOTS).and(lowBits(literalSlots, SLOTS).not());
    const good = all(
      words.ne(0),
      slots.le(SLOTS),
      lowBits(words, WINDOW_WORDS).and(described.words.not()).eq(0),
      blockSlots.and(described.blocks.not()).eq(0),
      header.destination.extend(NODE_BITS + 1).lt(this.params.nodes),
      mux(
        supervisor,
        header.major.ge(MAJOR.system),
        header.major.ge(MAJOR.user).and(process.local.not()),
      ),
    ).named("goodLaunch");
    when(good, () => {
      this.bus.answer();
      this.launches.write(this.base, {
        words,
        slots: slots.truncate(Launch.zero.slots.width),
        interrupt: interrupt.bit(0),
        user: supervisor.not(),
        group: process.group,
      });
      this.base.set(this.base.add(slots.truncate(RingPlace.width)));
      this.added.set(slots);
      described.set(Described.zero);
    }).otherwise(() => this.bus.fault(TRAP.badLaunch));
  }

  private release(): void {
    const { launched, oldest, used } = this;
    const place = oldest.add(this.slot.extend(RingPlace.width));
    const freed = gate(launched.payload.slots, launched.fire);
    launched.valid.set(used.ne(0));
    launched.payload.set(this.launches.read(oldest));
    this.contents.set(this.banks.map((bank) => bank.read(place)));
    oldest.set(oldest.add(freed));
    used.set(used.add(this.added).sub(freed.extend(RingCount.width)));
  }
}
