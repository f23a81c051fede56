/** Merges the statements of several signals into one process, in which each test is made once. */

import { firstStatement } from "../../hdl/lang/guards.js";
import type { SwitchNode, Tree, TreeNode, WhenNode } from "../../hdl/lang/guards.js";
import { flatMapped } from "../../hdl/lang/lists.js";
import type { Assignment, Conditional, Pattern } from "../../hdl/lang/netlist.js";

type Node = TreeNode<Assignment>;

/** A node, and the number of the tree that it is from. */
interface Entry<N = Node> {
  readonly node: N;
  readonly part: number;
}

/** In source order, with a conditional's nodes side by side. Each tree keeps its own order. */
function interleave(trees: readonly Tree<Assignment>[]): Entry[] {
  const starts = new Map<Conditional, number>();
  for (const node of trees.flat()) {
    if (node.kind === "leaf") continue;
    const { order } = firstStatement(node);
    starts.set(node.conditional, Math.min(order, starts.get(node.conditional) ?? order));
  }
  const entries = flatMapped(trees, (tree, part) => {
    let rank = 0;
    return tree.map((node) => {
      const start = node.kind === "leaf" ? node.statement.order : starts.get(node.conditional);
      rank = Math.max(rank, start ?? 0);
      return { node, part, rank };
    });
  });
  return entries.sort((a, b) => a.rank - b.rank);
}

function samePatterns(a: readonly Pattern[], b: readonly Pattern[]): boolean {
  return (
    a.length === b.length &&
    a.every(({ value, mask }, i) => value.value === b[i].value.value && mask === b[i].mask)
  );
}

/** Whether `node` makes the same tests as `widest`, or stops short of them, or goes on. */
function fits(widest: Node, node: Node): boolean {
  if (widest.kind === "switch" && node.kind === "switch") {
    const [a, b] = [widest.conditional.cases, node.conditional.cases];
    const alike = a === b || (a.length === b.length && a.every((x, i) => samePatterns(x, b[i])));
    return widest.subject === node.subject && alike;
  }
  if (widest.kind !== "when" || node.kind !== "when") return false;
  const [short, long] = widest.arms.length < node.arms.length ? [widest, node] : [node, widest];
  return (
    (short.arms.length === long.arms.length || short.otherwise.length === 0) &&
    short.arms.every(({ condition }, i) => condition === long.arms[i].condition)
  );
}

function isWider(node: Node, than: Node): boolean {
  if (node.kind !== "when" || than.kind !== "when") return false;
  const more = node.arms.length - than.arms.length;
  return more > 0 || (more === 0 && node.otherwise.length > 0);
}

/** Bodies from one tree stay in sequence. */
function mergeBodies(bodies: readonly Entry<Tree<Assignment>>[]): Tree<Assignment> {
  const parts = new Map<number, Tree<Assignment>>();
  for (const { node, part } of bodies) {
    if (node.length > 0) parts.set(part, parts.get(part)?.concat(node) ?? node);
  }
  return mergeTrees([...parts.values()]);
}

function mergeRun(widest: Node, run: readonly Entry[]): Node {
  if (widest.kind === "leaf" || run.length === 1) return widest;
  const members = run as readonly Entry<WhenNode<Assignment> | SwitchNode<Assignment>>[];
  const otherwise = mergeBodies(members.map(({ node, part }) => ({ node: node.otherwise, part })));
  const bodies: (Entry<Tree<Assignment>>[] | undefined)[] = [];
  for (const { node, part } of members) {
    node.arms.forEach((arm, i) => {
      (bodies["branch" in arm ? arm.branch : i] ??= []).push({ node: arm.body, part });
    });
  }
  const body = (branch: number): Tree<Assignment> => mergeBodies(bodies[branch] ?? []);
  if (widest.kind === "when") {
    const arms = widest.arms.map(({ condition }, i) => ({ condition, body: body(i) }));
    return { ...widest, conditional: members[0].node.conditional, arms, otherwise };
  }
  const arms = flatMapped(widest.conditional.cases, (patterns, branch) =>
    bodies[branch] === undefined ? [] : { branch, patterns, body: body(branch) },
  );
  return { ...widest, arms, otherwise };
}

/** Each tree sets a signal of its own, and none may see what another has set in the process. */
export function mergeTrees(trees: readonly Tree<Assignment>[]): Tree<Assignment> {
  const runs: { widest: Node; entries: Entry[] }[] = [];
  for (const entry of interleave(trees)) {
    const run = runs.at(-1);
    if (run !== undefined && fits(run.widest, entry.node)) {
      run.entries.push(entry);
      if (isWider(entry.node, run.widest)) run.widest = entry.node;
    } else {
      runs.push({ widest: entry.node, entries: [entry] });
    }
  }
  return runs.map(({ widest, entries }) => mergeRun(widest, entries));
}
