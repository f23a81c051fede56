/** The rule under which no requester starves. */

import type { AddressKeys } from "../../defs/address-space.js";
import type { Needs } from "../../defs/parameters.js";
import { Bool, indexWidth, Module, Struct, when } from "../../lang/index.js";
import { below } from "../../lib/comparisons.js";
import { Geometry } from "../geometry.js";
import { Age, RESERVING_AGE } from "../protocol/packets.js";

/**
 * The oldest refused request reserves its line, and others for that line are refused until it has
 * been served. Caches always retry, so it will come. Each refusal ages a request, so a starving
 * one becomes the oldest.
 */
export class Reservation extends Module<Needs<AddressKeys | "directory.sparse">> {
  private readonly geometry = new Geometry(this.params);

  readonly request = this.input(
    Struct({ node: this.geometry.NodeId, line: this.geometry.Line, age: Age }),
  );
  readonly refused = this.input(Bool);
  readonly served = this.input(Bool);
  /** The request holds the reservation. */
  readonly favoured = this.output(Bool);
  /** Another request has reserved the request's line. */
  readonly excluded = this.output(Bool);

  /** Zero if there is no reservation. */
  private readonly age = this.reg(Age, 0);
  private readonly node = this.reg(this.geometry.NodeId, 0);
  private readonly line = this.reg(this.geometry.Line, 0);

  protected build(): void {
    const { age, node, line } = this.request;
    // In a sparse directory the lines of a set compete for its ways, so the whole set is reserved.
    const { entries, ways } = this.params.directory.sparse;
    const contested = entries === 0 ? line.width : indexWidth(entries / ways);
    const contends = line.xor(this.line).truncate(contested).eq(0);
    const reserved = this.age.ne(0).and(contends).named("reserved");
    const oldest = age.gt(this.age).and(below(age, RESERVING_AGE).not());
    this.favoured.set(reserved.and(node.eq(this.node)).and(line.eq(this.line)));
    this.excluded.set(reserved.and(this.favoured.not()));
    when(this.served.and(this.favoured), () => this.age.set(0));
    when(this.refused.and(oldest), () => {
      this.age.set(age);
      this.node.set(node);
      this.line.set(line);
    });
  }
}
