/** Gathers signals and statements into `always` blocks. */

import { assignedExpressions } from "../../hdl/lang/drivers.js";
import { guardPath, nest } from "../../hdl/lang/guards.js";
import type { Tree } from "../../hdl/lang/guards.js";
import type {
  Assignment,
  Conditional,
  Domain,
  Effect,
  Expression,
  Signal,
} from "../../hdl/lang/netlist.js";
import type { Item } from "./items.js";

function groupBy<K, T>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.get(key)?.push(item) === undefined) groups.set(key, [item]);
  }
  return groups;
}

function inOrder(signals: readonly Signal[]): Assignment[] {
  return signals.flatMap((signal) => signal.assignments).sort((a, b) => a.order - b.order);
}

/** One block for each group of registers that share conditionals. */
function domainItems(domain: Domain, registers: readonly Signal[]): Item[] {
  const groupOf = new Map<Conditional, Signal[]>();
  const groups = new Set<Signal[]>();
  const unconditional: Signal[] = [];
  const outermost = (signal: Signal): Conditional[] =>
    signal.assignments.flatMap(({ guard }) => guardPath(guard).at(0)?.conditional ?? []);
  for (const register of registers) {
    if (register.assignments.every(({ guard }) => guard === undefined)) {
      unconditional.push(register);
      continue;
    }
    const related = new Set(outermost(register).map((each) => groupOf.get(each)));
    const [group = [], ...others] = [...related].filter((each) => each !== undefined);
    for (const other of others) groups.delete(other);
    for (const signal of [...others.flat(), register]) {
      group.push(signal);
      for (const conditional of outermost(signal)) groupOf.set(conditional, group);
    }
    groups.add(group);
  }
  return [unconditional, ...groups]
    .filter((targets) => targets.length > 0)
    .map((targets) => ({ kind: "clocked", domain, targets, tree: nest(inOrder(targets)) }));
}

/** Registers with a reset never share a block with those without. */
export function clockedItems(registers: readonly Signal[]): Item[] {
  const byDomain = groupBy(registers, ({ declaration }) => declaration.domain);
  return [...byDomain].flatMap(([domain, group]) => [
    ...domainItems(
      domain,
      group.filter(({ initial }) => initial !== undefined),
    ),
    ...domainItems(
      domain,
      group.filter(({ initial }) => initial === undefined),
    ),
  ]);
}

/**
 * Signals share a combinational block only if they read the same expressions, as a decoder's
 * outputs do. Any other sharing could look like a loop to a simulator.
 */
export function combinationalItems(trees: ReadonlyMap<Signal, Tree<Assignment>>): Item[] {
  const numbers = new Map<Expression, number>();
  const groups = new Map<string, Signal[]>();
  for (const [signal, tree] of trees) {
    const read = assignedExpressions(tree).filter(({ kind }) => kind !== "constant");
    for (const each of read) if (!numbers.has(each)) numbers.set(each, numbers.size);
    const unguarded = signal.declaration.guard === undefined && tree.length > 0;
    const key = unguarded
      ? [...new Set(read.map((each) => numbers.get(each)))].join()
      : `#${groups.size}`;
    if (groups.get(key)?.push(signal) === undefined) groups.set(key, [signal]);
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

export function effectItems(effects: readonly Effect[]): Item[] {
  return [...groupBy(effects, ({ domain }) => domain)]
    .map(([domain, group]) => ({ kind: "effects" as const, domain, tree: nest(group) }))
    .filter(({ tree }) => tree.length > 0);
}
