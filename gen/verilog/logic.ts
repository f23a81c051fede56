/** Finds a module's live logic and sorts it into the items that Verilog has. */

import { operandsOf } from "../../hdl/lang/dependencies.js";
import { assignedExpressions, driverTree, soleValue } from "../../hdl/lang/drivers.js";
import { mux } from "../../hdl/lang/expression.js";
import { nest } from "../../hdl/lang/guards.js";
import type { Tree } from "../../hdl/lang/guards.js";
import { isCombinational } from "../../hdl/lang/netlist.js";
import type {
  Assignment,
  Definition,
  Expression,
  Instance,
  Signal,
} from "../../hdl/lang/netlist.js";
import { clockedItems, combinationalItems, effectItems } from "./blocks.js";
import { ConstantFinder } from "./constants.js";
import { edges, itemExpressions, memoryExpressions, pinsOf } from "./items.js";
import type { Item } from "./items.js";

export interface Logic {
  readonly items: readonly Item[];
  /** The signals that need a declaration, in source order. */
  readonly signals: readonly Signal[];
  /** Whether the module has the ports of its own domain. */
  readonly clocked: boolean;
  /** Whether it does something other than drive its outputs. */
  readonly essential: boolean;
}

/** What is known of the modules that a module instantiates. */
export type LogicOf = (child: Definition) => Pick<Logic, "clocked" | "essential">;

/** The driver as one expression, if it has no switch and no nesting. */
function flatten(tree: Tree<Assignment>): Expression | undefined {
  let value: Expression | undefined;
  const only = (body: Tree<Assignment>): Expression | undefined => {
    const last = body.at(-1);
    if (last === undefined) return value;
    return last.kind === "leaf" ? last.statement.value : undefined;
  };
  for (const node of tree) {
    if (node.kind === "switch") return undefined;
    if (node.kind === "leaf") {
      value = node.statement.value;
      continue;
    }
    value = node.arms.reduceRight((rest, { condition, body }) => {
      const taken = only(body);
      return taken && rest && mux(condition, taken, rest);
    }, only(node.otherwise));
    if (value === undefined) return undefined;
  }
  return value;
}

/** Finds what reaches an output, a pin, a black box or a simulation statement. */
class Liveness {
  readonly live = new Set<Expression>();
  /** The signals that something live reads. */
  readonly read = new Set<Expression>();
  readonly instances = new Set<Instance>();
  /** The driver of each live combinational signal, as one expression or else as statements. */
  readonly values = new Map<Signal, Expression>();
  readonly trees = new Map<Signal, Tree<Assignment>>();
  private readonly indirect = new Map<Signal, () => readonly Expression[]>();
  private readonly constants = new ConstantFinder((signal) => flatten(driverTree(signal)));
  private readonly pending: Expression[] = [];

  constructor(
    definition: Definition,
    private readonly logicOf: LogicOf,
  ) {
    for (const memory of definition.memories) {
      for (const read of memory.reads) {
        this.indirect.set(read.data, () => memoryExpressions({ ...memory, reads: [read] }));
      }
    }
    for (const instance of definition.instances) {
      for (const [port, signal] of instance.connections) {
        if (port.role === "output") this.indirect.set(signal, () => this.keep(instance));
      }
      if (logicOf(instance.definition).essential) this.addRead(this.keep(instance));
    }
    for (const port of definition.ports) this.pending.push(port);
  }

  addRead(expressions: readonly Expression[]): void {
    for (const expression of expressions) {
      if (expression.kind === "signal") this.read.add(expression);
      this.pending.push(expression);
    }
  }

  spread(): void {
    for (let node = this.pending.pop(); node !== undefined; node = this.pending.pop()) {
      if (node.kind === "constant" || this.live.has(node)) continue;
      this.live.add(node);
      if (node.kind !== "signal") this.constants.foldComparison(node);
      this.addRead(node.kind === "signal" ? this.sourcesOf(node) : operandsOf(node));
    }
  }

  /** Makes an instance's inputs live, and returns whatever else it reads. */
  private keep(instance: Instance): Expression[] {
    if (this.instances.has(instance)) return [];
    this.instances.add(instance);
    const { connections, definition, domain } = instance;
    const read = this.logicOf(definition).clocked ? [domain.clock, domain.reset] : [];
    for (const [port, signal] of connections) {
      if (port.role === "input") this.pending.push(signal);
      if (port.role === "inout") read.push(...pinsOf(soleValue(signal) ?? signal));
    }
    return read;
  }

  private sourcesOf(signal: Signal): readonly Expression[] {
    if (signal.role === "register") {
      this.addRead(edges(signal.declaration.domain, signal.initial !== undefined));
      return assignedExpressions(nest(signal.assignments));
    }
    if (!isCombinational(signal)) return this.indirect.get(signal)?.() ?? [];
    const tree = driverTree(signal);
    const value = flatten(tree);
    if (value === undefined) this.trees.set(signal, tree);
    else this.values.set(signal, value);
    return value === undefined ? assignedExpressions(tree) : [value];
  }
}

function memoryItems({ memories }: Definition, live: ReadonlySet<Expression>): Item[] {
  return memories.flatMap((memory): Item[] => {
    const reads = memory.reads.filter(({ data }) => live.has(data));
    return reads.length === 0 ? [] : [{ kind: "memory", memory: { ...memory, reads } }];
  });
}

export function analyse(definition: Definition, logicOf: LogicOf): Logic {
  const liveness = new Liveness(definition, logicOf);
  const effects = effectItems(definition.effects);
  const tristates = definition.tristates.map((each): Item => ({ kind: "tristate", ...each }));
  for (const item of [...effects, ...tristates]) liveness.addRead(itemExpressions(item));
  liveness.spread();
  const { live, read, values, trees } = liveness;

  const instances = definition.instances.filter((instance) => liveness.instances.has(instance));
  const instanceItems = instances.map((instance): Item => {
    const ports = new Map<Signal, Expression>();
    for (const [port, signal] of instance.connections) {
      // An input that nothing else reads needs no wire of its own.
      const inlined = port.role === "input" && !read.has(signal) ? values.get(signal) : undefined;
      if (inlined !== undefined) live.delete(signal);
      if (port.role === "output") live.add(signal);
      ports.set(port, (port.role === "inout" ? soleValue(signal) : inlined) ?? signal);
    }
    return { kind: "instance", instance, ports, clocked: logicOf(instance.definition).clocked };
  });

  const signals = definition.signals.filter((signal) => live.has(signal));
  const assigns: Item[] = [];
  const procedural = new Map<Signal, Tree<Assignment>>();
  for (const target of signals) {
    const [value, tree] = [values.get(target), trees.get(target)];
    if (value !== undefined) assigns.push({ kind: "assign", target, value });
    if (tree !== undefined) procedural.set(target, tree);
  }
  const items = [
    ...assigns,
    ...tristates,
    ...combinationalItems(procedural),
    ...clockedItems(signals.filter(({ role }) => role === "register")),
    ...memoryItems(definition, live),
    ...instanceItems,
    ...effects,
  ];

  const { domain, ports } = definition;
  const clocked =
    live.has(domain.clock) ||
    live.has(domain.reset) ||
    definition.signals.some(
      (each) => each.role === "register" && each.declaration.domain === domain,
    );
  const essential =
    effects.length > 0 ||
    ports.some(({ role }) => role === "inout") ||
    instances.some((instance) => logicOf(instance.definition).essential);
  return { items, signals, clocked, essential };
}
