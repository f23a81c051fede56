/** Turns a launched descriptor into flits. */

import { NodeNumber } from "../../defs/host.js";
import { Flit, Header } from "../../defs/network.js";
import type { MachineParameters } from "../../defs/parameters.js";
import { cat, Module, mux, Stream, typeOf, when } from "../../lang/index.js";
import type { UInt } from "../../lang/index.js";
import { GatherWord, Launch, Slot, SlotContents } from "./descriptor.js";
import { DmaShape } from "./dma-port.js";

/** The literal words go first, from the cycle after the launch, and then each block in turn. */
export class Sender extends Module<MachineParameters> {
  private readonly shape = new DmaShape(this.params);

  readonly node = this.input(NodeNumber);
  readonly launched = this.input(Stream(Launch));
  readonly slot = this.output(Slot);
  readonly contents = this.input(SlotContents);
  readonly blocks = this.output(Stream(this.shape.Block));
  readonly gathered = this.input(Stream(Flit));
  readonly flits = this.output(Stream(Flit));

  /** The next word of the descriptor. */
  private readonly position = this.reg(typeOf(Launch.zero.words), 0);

  protected build(): void {
    const { launched, blocks, gathered, flits, position } = this;
    const { words, slots } = launched.payload;
    const [even, odd] = this.contents.items;
    const isLiteral = position.lt(words).named("isLiteral");
    const nextSlot = position.or(1).add(1).named("nextSlot");
    const end = slots.extend(position.width).shl(1).named("end");
    const lastLiteral = position.add(1).eq(words).named("lastLiteral");
    const literal = mux(position.bit(0), odd, mux(position.eq(0), this.stamped(even), even));
    this.slot.set(position.shr(1).truncate(Slot.width));

    flits.valid.set(launched.valid.and(isLiteral.or(gathered.valid)));
    flits.payload.set({
      last: mux(
        isLiteral,
        lastLiteral.and(nextSlot.eq(end)),
        gathered.payload.last.and(position.eq(end)),
      ),
      data: mux(isLiteral, literal, gathered.payload.data),
    });
    gathered.ready.set(flits.ready);
    launched.ready.set(flits.fire.and(flits.payload.last));
    blocks.valid.set(launched.valid.and(isLiteral.not()).and(position.ne(end)));
    blocks.payload.set(
      this.shape.block(even, GatherWord.fromBits(odd.truncate(GatherWord.width)).words),
    );

    when(flits.fire.and(isLiteral), () =>
      position.set(mux(lastLiteral, nextSlot, position.add(1))),
    );
    when(blocks.fire, () => position.set(nextSlot));
    when(launched.fire, () => position.set(0));
  }

  /** A user cannot forge its node or its group. The supervisor may, to replay a message. */
  private stamped(word: UInt): UInt {
    const { user, group } = this.launched.payload;
    const header = Header.fromBits(word);
    const minor = this.params.ucu.enabled ? cat(header.minor.msb, group) : header.minor;
    return mux(user, header.with({ source: this.node, minor }), header).asUInt();
  }
}
