/** Finds a module's live logic and sorts it into the items that Verilog has. */

import { assignedExpressions, driverTree } from "../../hdl/lang/drivers.js";
import { mux } from "../../hdl/lang/expression.js";
import { guardPath, nest, treeExpressions } from "../../hdl/lang/guards.js";
import type { Tree } from "../../hdl/lang/guards.js";
import { isCombinational } from "../../hdl/lang/netlist.js";
import type {
  Assignment,
  Conditional,
  Definition,
  Effect,
  Expression,
  Instance,
  MemoryBlock,
  Signal,
} from "../../hdl/lang/netlist.js";

export type Item =
  | { readonly kind: "assign"; readonly target: Signal; readonly value: Expression }
  | {
      readonly kind: "combinational" | "clocked";
      readonly targets: Signal[];
      readonly tree: Tree<Assignment>;
    }
  | { readonly kind: "memory"; readonly memory: MemoryBlock }
  | {
      readonly kind: "instance";
      readonly instance: Instance;
      readonly ports: ReadonlyMap<Signal, Expression>;
    }
  | { readonly kind: "effects"; readonly tree: Tree<Effect> };

export interface Logic {
  readonly items: readonly Item[];
  /** The signals that need a declaration, in source order. */
  readonly signals: readonly Signal[];
}

function effectExpressions(effect: Effect): Expression[] {
  if (effect.kind === "finish") return [];
  const values = effect.text.flatMap((part) => (typeof part === "string" ? [] : part.value));
  return effect.kind === "assert" ? [effect.condition, ...values] : values;
}

function memoryExpressions({ reads, writes, preload }: MemoryBlock): Expression[] {
  return [
    ...reads.flatMap(({ address, enable }) => [address, enable]),
    ...writes.flatMap(({ address, data, enables }) => [address, data, ...enables]),
    ...(preload?.index === undefined ? [] : [preload.index]),
  ];
}

/** The expressions that an item reads. */
export function itemExpressions(item: Item): readonly Expression[] {
  switch (item.kind) {
    case "assign":
      return [item.value];
    case "combinational":
    case "clocked":
      return assignedExpressions(item.tree);
    case "memory":
      return memoryExpressions(item.memory);
    case "instance":
      return [...item.ports].flatMap(([port, value]) => (port.role === "input" ? value : []));
    case "effects":
      return treeExpressions(item.tree, effectExpressions);
  }
}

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

/** Everything that reaches an output, an instance or a simulation statement. */
function findLive(
  roots: Expression[],
  sourcesOf: (signal: Signal) => readonly Expression[],
): Set<Expression> {
  const live = new Set<Expression>();
  for (let node = roots.pop(); node !== undefined; node = roots.pop()) {
    if (node.kind === "constant" || live.has(node)) continue;
    live.add(node);
    for (const source of node.kind === "signal" ? sourcesOf(node) : node.operands)
      roots.push(source);
  }
  return live;
}

function inOrder(signals: readonly Signal[]): Assignment[] {
  return signals.flatMap((signal) => signal.assignments).sort((a, b) => a.order - b.order);
}

/** One clocked block for each group of registers that share conditionals and a reset style. */
function clockedItems(registers: readonly Signal[]): Item[] {
  const groupOf = new Map<Conditional, Signal[]>();
  const groups = new Set<Signal[]>();
  const outermost = (signal: Signal): Conditional[] =>
    signal.assignments.flatMap(({ guard }) => guardPath(guard).at(0)?.conditional ?? []);
  for (const register of registers) {
    const related = new Set(
      outermost(register).flatMap((each) =>
        groupOf.has(each) ? [groupOf.get(each) as Signal[]] : [],
      ),
    );
    const [group = [], ...others] = related;
    const joining = [...others.flat(), register];
    for (const other of others) groups.delete(other);
    for (const signal of joining) {
      group.push(signal);
      for (const conditional of outermost(signal)) groupOf.set(conditional, group);
    }
    groups.add(group);
  }
  const unconditional = [...groups].flat().filter((signal) => outermost(signal).length === 0);
  const conditional = [...groups].filter((group) => outermost(group[0]).length > 0);
  return [unconditional, ...conditional]
    .filter((targets) => targets.length > 0)
    .map((targets) => ({ kind: "clocked", targets, tree: nest(inOrder(targets)) }));
}

/**
 * Signals share a combinational block only if they read the same expressions, as a decoder's
 * outputs do. Any other sharing could look like a loop to a simulator.
 */
function combinationalItems(trees: ReadonlyMap<Signal, Tree<Assignment>>): Item[] {
  const numbers = new Map<Expression, number>();
  const groups = new Map<string, Signal[]>();
  for (const [signal, tree] of trees) {
    const read = assignedExpressions(tree).filter(({ kind }) => kind !== "constant");
    for (const each of read) if (!numbers.has(each)) numbers.set(each, numbers.size);
    const unguarded = signal.declaration.guard === undefined && tree.length > 0;
    const key = unguarded
      ? [...new Set(read.map((each) => numbers.get(each)))].join()
      : `#${groups.size}`;
    groups.set(key, [...(groups.get(key) ?? []), signal]);
  }
  const leaves = (tree: Tree<Assignment>): Assignment[] =>
    tree.flatMap((node) =>
      node.kind === "leaf"
        ? node.statement
        : [...node.arms.flatMap((arm) => leaves(arm.body)), ...leaves(node.otherwise)],
    );
  return [...groups.values()].map((targets) => {
    const parts = targets.map((target) => trees.get(target) ?? []);
    const merged = (): Tree<Assignment> =>
      nest(parts.flatMap(leaves).sort((a, b) => a.order - b.order));
    return { kind: "combinational", targets, tree: parts.length === 1 ? parts[0] : merged() };
  });
}

export function analyse(definition: Definition): Logic {
  const values = new Map<Signal, Expression>();
  const trees = new Map<Signal, Tree<Assignment>>();
  const memoryOf = new Map(
    definition.memories.flatMap((memory) =>
      memory.reads.map((read) => [read.data, { memory, read }]),
    ),
  );
  const sourcesOf = (signal: Signal): readonly Expression[] => {
    if (signal.role === "register") return assignedExpressions(nest(signal.assignments));
    const port = memoryOf.get(signal);
    if (port !== undefined) return memoryExpressions({ ...port.memory, reads: [port.read] });
    if (!isCombinational(signal)) return [];
    const tree = driverTree(signal);
    const value = flatten(tree);
    if (value === undefined) trees.set(signal, tree);
    else values.set(signal, value);
    return value === undefined ? assignedExpressions(tree) : [value];
  };

  const effects: Item = { kind: "effects", tree: nest(definition.effects) };
  const inputs = definition.signals.filter(({ role }) => role === "instanceInput");
  const readByLogic = new Set<Expression>();
  const live = findLive([...definition.ports, ...inputs, ...itemExpressions(effects)], (signal) => {
    const sources = sourcesOf(signal);
    for (const source of sources) if (source.kind === "signal") readByLogic.add(source);
    return sources;
  });
  for (const source of itemExpressions(effects)) readByLogic.add(source);
  for (const node of live) {
    if (node.kind === "signal" || node.kind === "constant") continue;
    for (const operand of node.operands) if (operand.kind === "signal") readByLogic.add(operand);
  }

  // An instance's input that nothing else reads needs no wire of its own.
  const inlined = new Set(inputs.filter((input) => values.has(input) && !readByLogic.has(input)));
  const instances = definition.instances.map((instance): Item => {
    const ports = [...instance.connections].map(([port, signal]): [Signal, Expression] => [
      port,
      (inlined.has(signal) ? values.get(signal) : undefined) ?? signal,
    ]);
    return { kind: "instance", instance, ports: new Map(ports) };
  });
  const signals = definition.signals.filter(
    (signal) => signal.role === "instanceOutput" || (live.has(signal) && !inlined.has(signal)),
  );
  const registers = signals.filter(({ role }) => role === "register");
  const items: Item[] = [
    ...signals.flatMap((target): Item[] => {
      const value = values.get(target);
      return value === undefined ? [] : [{ kind: "assign", target, value }];
    }),
    ...combinationalItems(
      new Map(
        signals.flatMap((signal) => (trees.has(signal) ? [[signal, trees.get(signal) ?? []]] : [])),
      ),
    ),
    ...clockedItems(registers.filter(({ initial }) => initial !== undefined)),
    ...clockedItems(registers.filter(({ initial }) => initial === undefined)),
    ...definition.memories.flatMap((memory): Item[] => {
      const reads = memory.reads.filter(({ data }) => live.has(data));
      return reads.length === 0 ? [] : [{ kind: "memory", memory: { ...memory, reads } }];
    }),
    ...instances,
    ...(definition.effects.length > 0 ? [effects] : []),
  ];
  return { items, signals };
}
