/** Works out what drives each combinational signal. */

import { addSignal } from "./builder.js";
import { concat, slice, sliceParts } from "./expression.js";
import { guardPath, nest, treeExpressions } from "./guards.js";
import type { Tree, TreeNode } from "./guards.js";
import { isCombinational } from "./netlist.js";
import type { Assignment, Definition, Expression, Operation, Signal } from "./netlist.js";

/** Whether a node assigns on every path through it. */
function isTotal(node: TreeNode<Assignment>): boolean {
  if (node.kind === "leaf") return true;
  const exhaustive = node.kind === "switch" && node.complete && node.otherwise.length === 0;
  return (exhaustive || covers(node.otherwise)) && node.arms.every((arm) => covers(arm.body));
}

export function covers(tree: Tree<Assignment>): boolean {
  return tree.some(isTotal);
}

/** One combinational signal's assignments, less those that later ones always undo. */
export function withoutUndone(tree: Tree<Assignment>): Tree<Assignment> {
  return tree.slice(Math.max(0, tree.findLastIndex(isTotal)));
}

/** The assignments of a combinational signal, nested, less those that later ones always undo. */
export function driverTree(signal: Signal): Tree<Assignment> {
  const { assignments, declaration } = signal;
  const scope = guardPath(declaration.guard);
  let skipped = scope.length;
  for (const { guard } of skipped > 0 ? assignments : []) {
    const path = guardPath(guard);
    while (skipped > 0 && path.at(skipped - 1) !== scope[skipped - 1]) skipped--;
  }
  return withoutUndone(nest(assignments, skipped));
}

export function assignedExpressions(tree: Tree<Assignment>): Expression[] {
  return treeExpressions(tree, (assignment) => [assignment.value]);
}

/** A new wire to stand for some bits of a signal. */
export function addPart(signal: Signal, low: number, width: number): Signal {
  const part = addSignal(signal.owner, "wire", width, signal.declaration);
  const range = width === 1 ? `bit${low}` : `bits${low + width - 1}_${low}`;
  if (signal.name !== undefined) part.name = `${signal.name}_${range}`;
  return part;
}

/** The value of a combinational signal that is assigned once, whole and unconditionally. */
export function soleValue(signal: Signal): Expression | undefined {
  const tree = isCombinational(signal) ? driverTree(signal) : [];
  return tree.length === 1 && tree[0].kind === "leaf" ? tree[0].statement.value : undefined;
}

/** Replaces a signal's assignments to parts of it by one wire for each part. */
function split(signal: Signal): Signal[] {
  const edges = new Set([0, signal.width]);
  for (const { low, value } of signal.assignments) edges.add(low).add(low + value.width);
  const bounds = [...edges].sort((a, b) => a - b);
  const parts = bounds.slice(1).map((end, i) => addPart(signal, bounds[i], end - bounds[i]));
  const partAt = new Map(bounds.map((bound, i) => [bound, i]));
  for (const assignment of signal.assignments) {
    const { low, value } = assignment;
    for (let i = partAt.get(low) ?? 0; bounds[i] < low + value.width; i++) {
      const piece = slice(value, bounds[i] - low, parts[i].width);
      parts[i].assignments.push({ ...assignment, target: parts[i], low: 0, value: piece });
    }
  }
  parts.reverse();
  signal.assignments = [
    { ...signal.assignments[0], guard: undefined, low: 0, value: concat(parts) },
  ];
  return parts;
}

/**
 * Splits the combinational signals that are assigned in parts, so that every assignment is to a
 * whole signal. Reads go to the parts, so one part may depend on another without a false loop.
 */
export function splitPartialDrivers(definition: Definition): void {
  const partial = definition.signals.filter(
    (signal) =>
      isCombinational(signal) && signal.assignments.some(({ value }) => value.width < signal.width),
  );
  if (partial.length === 0) return;
  const partsOf = new Map<Expression, Signal[]>(partial.map((signal) => [signal, split(signal)]));

  const pending = definition.signals
    .filter(isCombinational)
    .flatMap((signal) => assignedExpressions(driverTree(signal)));
  const seen = new Set<Operation>();
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (next.kind === "constant" || next.kind === "signal" || seen.has(next)) continue;
    seen.add(next);
    const parts = next.kind === "slice" ? partsOf.get(next.operands[0]) : undefined;
    if (parts === undefined) {
      for (const operand of next.operands) pending.push(operand);
    } else {
      next.operands = sliceParts(parts, next.low, next.width);
      next.kind = "concat";
    }
  }
}
