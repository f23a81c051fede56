/** Turns a very long chain of one associative operator into a tree, which no tool chokes on. */

import { concat, reduce } from "../../hdl/lang/expression.js";
import type { Expression, Operation, Operator } from "../../hdl/lang/netlist.js";

const ASSOCIATIVE: readonly Operator[] = ["and", "or", "xor", "add"];
/** A chain of fewer operands stays as it was written. */
const SHORTEST_BALANCED = 128;
/** The single bits that one reduction takes. */
const GROUP = 64;

function tree(like: Operation, leaves: readonly Expression[]): Expression[] {
  let level = [...leaves];
  while (level.length > 2) {
    const below = level;
    level = Array.from({ length: Math.ceil(below.length / 2) }, (_, i) => {
      const operands = below.slice(2 * i, 2 * i + 2);
      return operands.length === 1 ? operands[0] : { ...like, operands, name: undefined };
    });
  }
  return level;
}

/** Neighbouring bits merge into words here, which makes the text and the work of a tool small. */
function reduction(kind: Operator, bits: readonly Expression[]): Expression {
  const operator = kind === "and" ? "andReduce" : kind === "or" ? "orReduce" : "xorReduce";
  const groups = Array.from({ length: Math.ceil(bits.length / GROUP) }, (_, i) =>
    reduce(operator, concat(bits.slice(i * GROUP, (i + 1) * GROUP).reverse())),
  );
  return groups.length === 1 ? groups[0] : reduction(kind, groups);
}

/**
 * `uses` counts the readers of each operation, and lists each after the first that reads it.
 * Returns whether anything changed.
 */
export function balanceChains(uses: ReadonlyMap<Operation, number>): boolean {
  const links = new Set<Expression>();
  let changed = false;
  for (const root of uses.keys()) {
    if (!ASSOCIATIVE.includes(root.kind) || links.has(root)) continue;
    const isLink = (node: Expression): node is Operation =>
      node.kind === root.kind && node.name === undefined && uses.get(node) === 1;
    const leaves: Expression[] = [];
    const pending = root.operands.toReversed();
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (isLink(node)) {
        links.add(node);
        pending.push(node.operands[1], node.operands[0]);
      } else {
        leaves.push(node);
      }
    }
    if (leaves.length < SHORTEST_BALANCED) continue;
    root.operands = root.width === 1 ? [reduction(root.kind, leaves)] : tree(root, leaves);
    if (root.width === 1) root.kind = "concat";
    changed = true;
  }
  return changed;
}
