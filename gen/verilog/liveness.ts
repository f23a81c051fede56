/** Finds what reaches an output, a pin, a black box or a simulation statement. */

import { operandsOf } from "../../hdl/lang/dependencies.js";
import { assignedExpressions, soleValue } from "../../hdl/lang/drivers.js";
import { isCombinational } from "../../hdl/lang/netlist.js";
import type {
  Definition,
  Expression,
  Instance,
  MemoryBlock,
  Signal,
} from "../../hdl/lang/netlist.js";
import { effectItems } from "./blocks.js";
import { edges, itemExpressions, memoryExpressions, pinsOf } from "./items.js";
import type { Item } from "./items.js";
import type { Simplifier } from "./simplify.js";

/** What a parent needs to know of a module. */
export interface Outline {
  /** Whether the module has the ports of its own domain. */
  readonly clocked: boolean;
  /** Whether it does something other than drive its outputs. */
  readonly essential: boolean;
}

export class Liveness {
  readonly live = new Set<Expression>();
  /** The inputs of instances that something live reads. */
  readonly read = new Set<Expression>();
  readonly instances = new Set<Instance>();
  readonly memories: readonly MemoryBlock[];
  readonly effects: readonly Item[];
  readonly tristates: readonly Item[];
  private readonly indirect = new Map<Signal, () => readonly Expression[]>();
  private readonly pending: Expression[] = [];

  constructor(
    definition: Definition,
    private readonly view: Simplifier,
    private readonly outlineOf: (child: Definition) => Outline,
  ) {
    const memories = definition.memories.map((memory) => view.memory(memory));
    for (const memory of memories) {
      for (const read of memory.reads) {
        this.indirect.set(read.data, () => memoryExpressions({ ...memory, reads: [read] }));
      }
    }
    for (const instance of definition.instances) {
      for (const [port, signal] of instance.connections) {
        if (port.role === "output") this.indirect.set(signal, () => this.keep(instance));
      }
      if (outlineOf(instance.definition).essential) this.addRead(this.keep(instance));
    }
    for (const port of definition.ports) this.pending.push(port);
    this.effects = effectItems(definition.effects, view);
    this.tristates = definition.tristates.map(({ pin, value, enable }) => ({
      kind: "tristate",
      pin,
      value: view.expression(value),
      enable: view.expression(enable),
    }));
    for (const item of [...this.effects, ...this.tristates]) this.addRead(itemExpressions(item));
    this.spread();
    this.memories = memories
      .map((each) => ({ ...each, reads: each.reads.filter(({ data }) => this.live.has(data)) }))
      .filter(({ reads }) => reads.length > 0);
  }

  private addRead(expressions: readonly Expression[]): void {
    for (const expression of expressions) {
      if (expression.kind === "constant") continue;
      if (expression.kind === "signal" && expression.role === "instanceInput")
        this.read.add(expression);
      this.pending.push(expression);
    }
  }

  private spread(): void {
    for (let node = this.pending.pop(); node !== undefined; node = this.pending.pop()) {
      const { size } = this.live;
      if (this.live.add(node).size === size) continue;
      this.addRead(node.kind === "signal" ? this.sourcesOf(node) : operandsOf(node));
    }
  }

  /** Makes an instance's inputs live, and returns whatever else it reads. */
  private keep(instance: Instance): Expression[] {
    if (this.instances.has(instance)) return [];
    this.instances.add(instance);
    const { clock, reset } = this.view.domain(instance.domain);
    const read = this.outlineOf(instance.definition).clocked ? [clock, reset] : [];
    for (const [port, signal] of instance.connections) {
      if (port.role === "input") this.pending.push(signal);
      if (port.role === "inout") read.push(...pinsOf(soleValue(signal) ?? signal));
    }
    return read;
  }

  private sourcesOf(signal: Signal): readonly Expression[] {
    if (signal.role === "register") {
      const domain = this.view.domain(signal.declaration.domain);
      this.addRead(edges(domain, signal.initial !== undefined));
    } else if (!isCombinational(signal)) {
      return this.indirect.get(signal)?.() ?? [];
    }
    const { tree, value } = this.view.driver(signal);
    return value !== undefined && this.view.verbatim ? [value] : assignedExpressions(tree);
  }
}
