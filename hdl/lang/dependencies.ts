/** What depends on what within one clock cycle. */

import { assignedExpressions, driverTree } from "./drivers.js";
import { isCombinational } from "./netlist.js";
import type { Definition, Expression, Signal } from "./netlist.js";

export type Sources = (node: Expression) => readonly Expression[];

export function operandsOf(node: Expression): readonly Expression[] {
  return node.kind === "constant" || node.kind === "signal" ? [] : node.operands;
}

/**
 * Everything that `roots` depend on, each after its sources. It uses no recursion, because a loop
 * in the user's code can make a chain of any length.
 */
export function inDependencyOrder(
  roots: Iterable<Expression>,
  sourcesOf: Sources,
  onLoop?: (loop: () => Expression[]) => void,
): Expression[] {
  const order: Expression[] = [];
  const isOpen = new Map<Expression, boolean>();
  const stack: { node: Expression; sources: readonly Expression[]; next: number }[] = [];
  const visit = (node: Expression): void => {
    if (node.kind === "constant") return;
    const open = isOpen.get(node);
    if (open === undefined) {
      isOpen.set(node, true);
      stack.push({ node, sources: sourcesOf(node), next: 0 });
    } else if (open) {
      onLoop?.(() => {
        const start = stack.findLastIndex((frame) => frame.node === node);
        return stack.slice(start).map((frame) => frame.node);
      });
    }
  };
  for (const root of roots) {
    visit(root);
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      if (top.next < top.sources.length) {
        visit(top.sources[top.next++]);
      } else {
        isOpen.set(top.node, false);
        order.push(top.node);
        stack.pop();
      }
    }
  }
  return order;
}

/** What each node of a definition reads within a cycle, through instances and memories too. */
export function sourcesIn(definition: Definition): Sources {
  const known = new Map<Expression, readonly Expression[]>();
  for (const { definition: child, connections, domain } of definition.instances) {
    for (const [output, inputs] of feedthrough(child)) {
      const outside = inputs.map((input) => connections.get(input) ?? domain.reset);
      known.set(connections.get(output) as Signal, outside);
    }
  }
  for (const { latency, reads } of definition.memories) {
    if (latency === 0) for (const { data, address } of reads) known.set(data, [address]);
  }
  return (node) => {
    if (node.kind !== "signal") return operandsOf(node);
    if (node.owner === definition && isCombinational(node) && !known.has(node)) {
      known.set(node, assignedExpressions(driverTree(node)));
    }
    return known.get(node) ?? [];
  };
}

/** Adds to each node's bit set those of its sources. */
export function spreadForward(
  order: readonly Expression[],
  sourcesOf: Sources,
  sets: Map<Expression, bigint>,
): void {
  for (const node of order) {
    let set = sets.get(node) ?? 0n;
    for (const source of sourcesOf(node)) set |= sets.get(source) ?? 0n;
    if (set !== 0n) sets.set(node, set);
  }
}

/** Adds each node's bit set to those of its sources. */
export function spreadBackward(
  order: readonly Expression[],
  sourcesOf: Sources,
  sets: Map<Expression, bigint>,
): void {
  for (const node of order.toReversed()) {
    const set = sets.get(node);
    if (set === undefined) continue;
    for (const source of sourcesOf(node)) sets.set(source, (sets.get(source) ?? 0n) | set);
  }
}

/** The items whose bits are in `set`. */
export function members<T>(items: readonly T[], set = 0n): T[] {
  const digits = set.toString(2);
  return [...digits.matchAll(/1/g)].map(({ index }) => items[digits.length - 1 - index]).reverse();
}

function findFeedthrough(definition: Definition): Map<Signal, Signal[]> {
  const [inputs, outputs] = ["input", "output"].map((role) =>
    definition.ports.filter((port) => port.role === role),
  );
  if (definition.domain.reset.kind === "signal") inputs.push(definition.domain.reset);
  const sourcesOf = sourcesIn(definition);
  const order = inDependencyOrder(outputs, sourcesOf);
  // The sets have a bit for each port on the side that has fewer.
  const fewer = inputs.length <= outputs.length ? inputs : outputs;
  const sets = new Map<Expression, bigint>(fewer.map((port, i) => [port, 1n << BigInt(i)]));
  if (fewer === inputs) {
    spreadForward(order, sourcesOf, sets);
    return new Map(outputs.map((output) => [output, members(inputs, sets.get(output))]));
  }
  spreadBackward(order, sourcesOf, sets);
  const reaching = new Map(outputs.map((output): [Signal, Signal[]] => [output, []]));
  for (const input of inputs) {
    for (const output of members(outputs, sets.get(input))) reaching.get(output)?.push(input);
  }
  return reaching;
}

const feedthroughs = new WeakMap<Definition, Map<Signal, Signal[]>>();

/** For each output of a finished definition, the inputs and the reset that reach it within a cycle. */
function feedthrough(definition: Definition): Map<Signal, Signal[]> {
  const found = feedthroughs.get(definition) ?? findFeedthrough(definition);
  feedthroughs.set(definition, found);
  return found;
}
