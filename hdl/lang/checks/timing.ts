/** Finds which clocks change each signal of a module, and which sample it. */

import { describe } from "../builder.js";
import {
  inDependencyOrder,
  members,
  sourcesIn,
  spreadBackward,
  spreadForward,
} from "../dependencies.js";
import type { Sources } from "../dependencies.js";
import type { Origin } from "../diagnostics.js";
import { assignedExpressions } from "../drivers.js";
import { nest } from "../guards.js";
import type { Definition, Domain, Expression, Instance, MemoryBlock } from "../netlist.js";
import { ClockRoots } from "./clock-roots.js";
import type { Clock, View } from "./clock-roots.js";

/** Something that takes in `values` at an edge of `clock`. */
interface Sampler {
  readonly what: string;
  readonly clock: Clock;
  readonly values: readonly Expression[];
  readonly origin: Origin;
}

/** For each node of one definition, the clocks that change it and those that sample it. */
export class Timing {
  readonly roots: ClockRoots;
  readonly samplers: Sampler[] = [];
  readonly changedBy = new Map<Expression, bigint>();
  readonly sampledBy = new Map<Expression, bigint>();
  readonly sourcesOf: Sources;

  constructor(
    definition: Definition,
    private readonly view: View,
  ) {
    this.roots = new ClockRoots(definition, view, (child) => timingOf(child, view).roots);
    const direct = sourcesIn(definition);
    this.sourcesOf = (node) =>
      node.kind === "signal" && node.declaration.crosses === true ? [] : direct(node);

    if (definition.domain.reset.kind === "signal") {
      this.changes(definition.domain.reset, this.clockOf(definition.domain));
    }
    this.addRegisters(definition);
    for (const memory of definition.memories) this.addMemory(memory);
    for (const instance of definition.instances) this.addInstance(instance);

    const clocks = this.roots.clocks.flatMap(({ root }) => root?.node ?? []);
    const ends = [...definition.ports, ...clocks, ...this.samplers.flatMap(({ values }) => values)];
    const order = inDependencyOrder(ends, this.sourcesOf);
    for (const { values, clock } of this.samplers) {
      for (const value of values) add(this.sampledBy, value, clock);
    }
    spreadForward(order, this.sourcesOf, this.changedBy);
    spreadBackward(order, this.sourcesOf, this.sampledBy);
  }

  /** The state that `clock` changes, and on which `value` depends. */
  culprit(value: Expression, clock: Clock): Expression {
    const isChanged = (node: Expression): boolean =>
      ((this.changedBy.get(node) ?? 0n) & clock.bit) !== 0n;
    let node = value;
    for (
      let next: Expression | undefined = value;
      next;
      next = this.sourcesOf(next).find(isChanged)
    ) {
      node = next;
    }
    return node;
  }

  private clockOf({ clock }: Domain): Clock {
    return this.roots.of(clock);
  }

  private changes(node: Expression, clock: Clock): void {
    add(this.changedBy, node, clock);
  }

  /** A reset lasts for several cycles, so it does not matter in which of them an edge sees it. */
  private addReset(sampler: Sampler): void {
    if (this.view === "related") this.samplers.push(sampler);
  }

  private addRegisters({ signals }: Definition): void {
    for (const signal of signals.filter(({ role }) => role === "register")) {
      const { domain, origin } = signal.declaration;
      const [clock, what] = [this.clockOf(domain), describe(signal)];
      this.changes(signal, clock);
      if (signal.initial) this.addReset({ what, clock, values: [domain.reset], origin });
      for (const assignment of signal.assignments) {
        const values = assignedExpressions(nest([assignment]));
        this.samplers.push({ what, clock, values, origin: assignment.origin });
      }
    }
  }

  private addMemory({ name = "memory", origin, latency, reads, writes }: MemoryBlock): void {
    const sample = (domain: Domain, values: readonly Expression[]): void => {
      this.samplers.push({ what: `'${name}'`, clock: this.clockOf(domain), values, origin });
    };
    for (const { domain, address, data, enables } of writes) {
      sample(domain, [address, data, ...enables]);
    }
    for (const read of reads) {
      if (latency === 1) sample(read.domain, [read.address, read.enable]);
      for (const { domain } of latency === 1 ? [read] : writes) {
        this.changes(read.data, this.clockOf(domain));
      }
    }
  }

  private addInstance(instance: Instance): void {
    const { definition, connections, domain, origin } = instance;
    const inner = timingOf(definition, this.view);
    const outside = (set: bigint | undefined): Clock[] =>
      members(inner.roots.clocks, set).map((clock) => this.roots.outside(instance, clock));
    for (const clock of outside(inner.sampledBy.get(definition.domain.reset))) {
      this.addReset({ what: `'${instance.name ?? ""}'`, clock, values: [domain.reset], origin });
    }
    for (const [port, signal] of connections) {
      if (port.role === "output") {
        for (const clock of outside(inner.changedBy.get(port))) this.changes(signal, clock);
        continue;
      }
      for (const clock of outside(inner.sampledBy.get(port))) {
        const set = signal.assignments.at(0)?.origin ?? origin;
        this.samplers.push({ what: describe(signal), clock, values: [signal], origin: set });
      }
    }
  }
}

function add(sets: Map<Expression, bigint>, node: Expression, { bit }: Clock): void {
  sets.set(node, (sets.get(node) ?? 0n) | bit);
}

const timings = {
  related: new WeakMap<Definition, Timing>(),
  edges: new WeakMap<Definition, Timing>(),
};

export function timingOf(definition: Definition, view: View): Timing {
  const timing = timings[view].get(definition) ?? new Timing(definition, view);
  timings[view].set(definition, timing);
  return timing;
}
