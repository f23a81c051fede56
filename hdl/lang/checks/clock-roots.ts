/** Traces clocks back to where they start, so that two names for one clock are seen to be one. */

import { soleValue } from "../drivers.js";
import { sliceParts } from "../expression.js";
import type { Definition, Expression, Instance, Signal } from "../netlist.js";

/**
 * What counts as one clock. In the view "related", so do both of its edges and the clocks that are
 * declared synchronous to it. In the view "edges", each edge of each clock stands alone.
 */
export type View = "related" | "edges";

/** One clock, as seen from within one definition. */
export interface Clock {
  readonly name: string;
  /** Its place in `ClockRoots.clocks`, as a one-bit set. */
  readonly bit: bigint;
  /** Where it starts, unless that is inside an instance. */
  readonly root?: { readonly node: Expression; readonly index: number };
  /** If it starts inside an instance, what it is in there. */
  readonly inner?: { readonly instance: Instance; readonly clock: Clock };
  readonly falling: boolean;
}

export class ClockRoots {
  readonly clocks: Clock[] = [];
  /** By node and bit, or by instance and the instance's own clock; and then by edge. */
  private readonly known = new Map<object, Map<unknown, (Clock | undefined)[]>>();
  private readonly synchronous = new Map<Clock, Clock>();
  private readonly outputs = new Map<Expression, [Instance, Signal]>();

  constructor(
    definition: Definition,
    private readonly view: View,
    private readonly rootsOf: (child: Definition) => ClockRoots,
  ) {
    for (const instance of definition.instances) {
      for (const [port, signal] of instance.connections) {
        if (port.role === "output") this.outputs.set(signal, [instance, port]);
      }
    }
    for (const [domain, related] of definition.otherDomains) {
      const [clock, other] = [this.of(domain.clock), related && this.of(related.clock)];
      if (view === "related" && other !== undefined && other !== clock) {
        this.synchronous.set(clock, other);
      }
    }
  }

  /** The clock that one bit of `start` carries. */
  of(start: Expression, startIndex = 0, inverted = false): Clock {
    let [node, index, falling] = [start, startIndex, inverted];
    for (;;) {
      const value = node.kind === "signal" ? soleValue(node) : undefined;
      if (value !== undefined) node = value;
      else if (node.kind === "not") [node, falling] = [node.operands[0], !falling];
      else if (node.kind === "slice") [node, index] = [node.operands[0], index + node.low];
      else if (node.kind === "concat") [node, index] = [sliceParts(node.operands, index, 1)[0], 0];
      else break;
    }
    const output = this.outputs.get(node);
    if (output !== undefined) {
      const [instance, port] = output;
      return this.outside(instance, this.rootsOf(instance.definition).of(port, index, falling));
    }
    const name = (node.kind === "constant" ? undefined : node.name) ?? "an unnamed clock";
    return this.intern(node, index, {
      name: node.width > 1 ? `${name}[${index}]` : name,
      root: { node, index },
      falling: falling && this.view === "edges",
    });
  }

  /** What a clock of an instance's definition is out here. */
  outside(instance: Instance, inner: Clock): Clock {
    const { root, falling } = inner;
    if (root?.node === instance.definition.domain.clock) {
      return this.of(instance.domain.clock, 0, falling);
    }
    if (root?.node.kind === "signal" && root.node.role === "input") {
      return this.of(instance.connections.get(root.node) as Signal, root.index, falling);
    }
    const name = `${instance.name ?? ""}.${inner.name}`;
    return this.intern(instance, inner, { name, inner: { instance, clock: inner }, falling });
  }

  private intern(holder: object, key: unknown, fresh: Omit<Clock, "bit">): Clock {
    const clocks = this.known.get(holder) ?? new Map<unknown, (Clock | undefined)[]>();
    const edges = clocks.get(key) ?? [];
    this.known.set(holder, clocks.set(key, edges));
    let clock = edges[Number(fresh.falling)];
    if (clock === undefined) {
      clock = { ...fresh, bit: 1n << BigInt(this.clocks.length) };
      edges[Number(fresh.falling)] = clock;
      this.clocks.push(clock);
    }
    for (let next = this.synchronous.get(clock); next; next = this.synchronous.get(next)) {
      clock = next;
    }
    return clock;
  }
}
