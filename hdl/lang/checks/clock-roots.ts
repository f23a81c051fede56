/** Traces clocks back to where they start, so that two names for one clock are seen to be one. */

import { soleValue } from "../drivers.js";
import { sliceParts } from "../expression.js";
import type { Definition, Expression, Instance, Signal } from "../netlist.js";

/** One clock, as seen from within one definition. */
export interface Clock {
  readonly name: string;
  /** Its place in `ClockRoots.clocks`, as a one-bit set. */
  readonly bit: bigint;
  /** Where it starts, unless that is inside an instance. */
  readonly root?: { readonly node: Expression; readonly index: number };
}

export class ClockRoots {
  readonly clocks: Clock[] = [];
  /** By node and bit, or by instance and the instance's own clock. */
  private readonly known = new Map<object, Map<unknown, Clock>>();
  private readonly synchronous = new Map<Clock, Clock>();
  private readonly outputs = new Map<Expression, [Instance, Signal]>();

  constructor(
    definition: Definition,
    private readonly rootsOf: (child: Definition) => ClockRoots,
  ) {
    for (const instance of definition.instances) {
      for (const [port, signal] of instance.connections) {
        if (port.role === "output") this.outputs.set(signal, [instance, port]);
      }
    }
    for (const [domain, related] of definition.otherDomains) {
      const [clock, other] = [this.of(domain.clock), related && this.of(related.clock)];
      if (other !== undefined && other !== clock) this.synchronous.set(clock, other);
    }
  }

  /** The clock that one bit of `start` carries. Both edges of a clock count as the same. */
  of(start: Expression, startIndex = 0): Clock {
    let [node, index] = [start, startIndex];
    for (;;) {
      const value = node.kind === "signal" ? soleValue(node) : undefined;
      if (value !== undefined) node = value;
      else if (node.kind === "not") node = node.operands[0];
      else if (node.kind === "slice") [node, index] = [node.operands[0], index + node.low];
      else if (node.kind === "concat") [node, index] = [sliceParts(node.operands, index, 1)[0], 0];
      else break;
    }
    const output = this.outputs.get(node);
    if (output !== undefined) {
      const [instance, port] = output;
      return this.outside(instance, this.rootsOf(instance.definition).of(port, index));
    }
    const name = (node.kind === "constant" ? undefined : node.name) ?? "an unnamed clock";
    return this.intern(node, index, node.width > 1 ? `${name}[${index}]` : name, { node, index });
  }

  /** What a clock of an instance's definition is out here. */
  outside(instance: Instance, inner: Clock): Clock {
    const { root } = inner;
    if (root?.node === instance.definition.domain.clock) return this.of(instance.domain.clock);
    if (root?.node.kind === "signal" && root.node.role === "input") {
      return this.of(instance.connections.get(root.node) as Signal, root.index);
    }
    return this.intern(instance, inner, `${instance.name ?? ""}.${inner.name}`);
  }

  private intern(holder: object, key: unknown, name: string, root?: Clock["root"]): Clock {
    const clocks = this.known.get(holder) ?? new Map<unknown, Clock>();
    this.known.set(holder, clocks);
    let clock = clocks.get(key);
    if (clock === undefined) {
      clock = { name, root, bit: 1n << BigInt(this.clocks.length) };
      clocks.set(key, clock);
      this.clocks.push(clock);
    }
    for (let next = this.synchronous.get(clock); next; next = this.synchronous.get(next)) {
      clock = next;
    }
    return clock;
  }
}
