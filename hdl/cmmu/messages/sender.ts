/** Turns a launched descriptor into flits. */

import { NodeNumber } from "../../defs/host.js";
import { GatherWord } from "../../defs/messages.js";
import { Flit, Header } from "../../defs/network.js";
import { Bool, cat, Enum, Module, mux, Stream, typeOf, type UInt, when } from "../../lang/index.js";
import { Launch, SlotContents } from "./descriptor.js";
import { DmaShape } from "./dma-port.js";
import type { MessageParameters } from "./parameters.js";

const Part = Enum("MessagePart", ["header", "literals", "blocks", "lastBlock"]);

/** The literal words go first, from the cycle after the launch, and then each block in turn. */
export class Sender extends Module<MessageParameters> {
  private readonly shape = new DmaShape(this.params);

  readonly node = this.input(NodeNumber);
  readonly launched = this.input(Stream(Launch));
  readonly slots = this.input(Stream(SlotContents));
  readonly blocks = this.output(Stream(this.shape.Block));
  readonly gathered = this.input(Stream(Flit));
  readonly flits = this.output(Stream(Flit));
  /** A flit is due, even if it is not on offer because the slots have paused. */
  readonly due = this.output(Bool);

  private readonly part = this.reg(Part, "header");
  /** The numbers of the next literal word and the next slot, counted from one. */
  private readonly word = this.reg(typeOf(Launch.zero.words), 1);
  private readonly slot = this.reg(typeOf(Launch.zero.slots), 1);

  protected build(): void {
    const { launched, slots, blocks, gathered, flits, part, word, slot } = this;
    const [even, odd] = slots.payload.items;
    const isLiteral = part.is("header", "literals").named("isLiteral");
    const lastLiteral = word.eq(launched.payload.words).named("lastLiteral");
    const lastSlot = slot.eq(launched.payload.slots).named("lastSlot");
    const endsSlot = word.bit(0).not();
    const literal = mux(endsSlot, odd, mux(part.eq("header"), this.stamped(even), even));

    this.due.set(mux(isLiteral, launched.valid, gathered.valid));
    flits.valid.set(mux(isLiteral, slots.valid, gathered.valid));
    flits.payload.set({
      last: mux(
        isLiteral,
        lastLiteral.and(lastSlot),
        gathered.payload.last.and(part.eq("lastBlock")),
      ),
      data: mux(isLiteral, literal, gathered.payload.data),
    });
    gathered.ready.set(flits.ready);
    launched.ready.set(flits.fire.and(flits.payload.last));
    slots.ready.set(mux(isLiteral, flits.ready.and(endsSlot.or(lastLiteral)), blocks.fire));
    blocks.valid.set(slots.valid.and(part.eq("blocks")));
    blocks.payload.set(
      this.shape.block(even, GatherWord.fromBits(odd.truncate(GatherWord.width)).words),
    );

    when(slots.fire, () => slot.set(slot.add(1)));
    when(flits.fire.and(isLiteral), () => {
      word.set(word.add(1));
      part.set(mux(lastLiteral, Part.of("blocks"), "literals"));
    });
    when(blocks.fire.and(lastSlot), () => part.set("lastBlock"));
    when(launched.fire, () => {
      part.set("header");
      word.set(1);
      slot.set(1);
    });
  }

  /** A user cannot forge its node or its group. The supervisor may, to replay a message. */
  private stamped(word: UInt): UInt {
    const { user, group } = this.launched.payload;
    const header = Header.fromBits(word);
    const minor = this.params.groups ? cat(header.minor.msb, group) : header.minor;
    return mux(user, header.with({ source: this.node, minor }), header).asUInt();
  }
}
