/** Which way of a cache's set is replaced next. */

import { indexWidth, Module, mux, UInt, when } from "../../lang/index.js";
import { lowestOne } from "../../lib/index.js";
import { replacementPolicy } from "../replacement.js";

/** An empty way, or else the least recently used. It shows the set of the last cycle's `nextIndex`. */
export class WayOrder extends Module<{ sets: number; ways: number }> {
  private readonly Index = UInt(indexWidth(this.params.sets));
  private readonly WaySet = UInt(this.params.ways);
  private readonly policy = replacementPolicy("lru", this.params.ways);

  readonly nextIndex = this.input(this.Index);
  readonly empty = this.input(this.WaySet);
  /** One way, or none. */
  readonly used = this.input(this.WaySet);
  readonly victim = this.output(this.WaySet);

  private readonly orders = this.memory(UInt(this.policy.width), this.params.sets, {
    latency: 1,
    readDuringWrite: "new",
    contents: [],
  });
  private readonly index = this.reg(this.Index, 0);

  protected build(): void {
    const { policy, empty, used, orders } = this;
    const order = orders.read(this.nextIndex).named("order");
    const oldest = policy.victim(order, this.WaySet.zero.not()).named("oldest");
    this.victim.set(mux(empty.orReduce(), lowestOne(empty), oldest));
    this.index.set(this.nextIndex);
    when(used.orReduce(), () => orders.write(this.index, policy.used(order, used)));
  }
}
