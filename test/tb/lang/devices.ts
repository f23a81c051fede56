import {
  assert,
  Bool,
  Enum,
  finish,
  Module,
  SInt,
  Stream,
  Struct,
  UInt,
  Vec,
  when,
} from "../../../hdl/lang/index.js";

export class Counter extends Module<{ limit?: number; finishAt?: number }> {
  readonly enable = this.input(Bool);
  readonly count = this.output(UInt(8));
  readonly unknown = this.output(UInt(8));
  private readonly value = this.reg(UInt(8), 0);
  private readonly neverReset = this.reg(UInt(8));

  protected build() {
    const { limit, finishAt } = this.params;
    when(this.enable, () => this.value.set(this.value.add(1)));
    this.neverReset.set(this.neverReset.add(1));
    this.count.set(this.value);
    this.unknown.set(this.neverReset);
    if (limit) assert(this.value.lt(limit), "the count is too high");
    if (finishAt) when(this.value.eq(finishAt), finish);
  }
}

export const Colour = Enum("Colour", ["red", "green", "blue"]);
export const Item = Struct({
  colour: Colour,
  offset: SInt(7),
  words: Vec(UInt(70), 2),
  flag: Bool,
});

/** A one-entry buffer, which takes a new item as the old one leaves. */
export class Buffer extends Module {
  readonly push = this.input(Stream(Item));
  readonly pop = this.output(Stream(Item));
  private readonly full = this.reg(Bool, 0);
  private readonly item = this.reg(Item);

  protected build() {
    this.push.ready.set(this.full.not().or(this.pop.ready));
    when(this.push.ready, () => {
      this.full.set(this.push.valid);
      this.item.set(this.push.payload);
    });
    this.pop.valid.set(this.full);
    this.pop.payload.set(this.item);
  }
}

export class Adder extends Module {
  readonly a = this.input(UInt(32));
  readonly b = this.input(UInt(32));
  readonly sum = this.output(UInt(32));

  protected build() {
    this.sum.set(this.a.add(this.b));
  }
}
