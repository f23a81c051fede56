/** Reshapes the conditionals of a process: drops the branches that are never taken, or empty. */

import * as build from "../../hdl/lang/expression.js";
import { bodiesOf, matchCount, matches } from "../../hdl/lang/guards.js";
import type { SwitchNode, Tree, TreeNode, WhenNode } from "../../hdl/lang/guards.js";
import { flatMapped } from "../../hdl/lang/lists.js";
import type { Expression } from "../../hdl/lang/netlist.js";

/** In a longer chain, going one level deeper at each empty arm could overflow a parser's stack. */
const LONGEST_NESTED_CHAIN = 32;

export interface Rewriting<S> {
  /** Whether the last arm of a complete switch stands for the illegal values too. */
  readonly combinational: boolean;
  readonly expression: (tested: Expression) => Expression;
  /** Undefined leaves the statement out. */
  readonly statement: (statement: S) => S | undefined;
}

function rewriteWhen<S>(node: WhenNode<S>, rewriting: Rewriting<S>): Tree<S> {
  const arms: WhenNode<S>["arms"][number][] = [];
  let rest = node.otherwise;
  for (const arm of node.arms) {
    const condition = rewriting.expression(arm.condition);
    if (build.isConstant(condition, 1n)) {
      rest = arm.body;
      break;
    }
    if (condition.kind !== "constant") {
      arms.push({ condition, body: rewriteTree(arm.body, rewriting) });
    }
  }
  const otherwise = rewriteTree(rest, rewriting);
  while (otherwise.length === 0 && arms.at(-1)?.body.length === 0) arms.pop();
  return arms.length === 0 ? otherwise : [{ ...node, arms, otherwise }];
}

function rewriteSwitch<S>(node: SwitchNode<S>, rewriting: Rewriting<S>): Tree<S> {
  const subject = rewriting.expression(node.subject);
  const lastIsDefault = rewriting.combinational && node.complete && node.otherwise.length === 0;
  const rest = lastIsDefault ? node.arms[node.arms.length - 1].body : node.otherwise;
  if (subject.kind === "constant") {
    const taken = node.arms.find(({ patterns }) =>
      build.isConstant(matches(subject, patterns), 1n),
    );
    return rewriteTree(taken?.body ?? rest, rewriting);
  }
  const otherwise = rewriteTree(rest, rewriting);
  const arms = node.arms
    .map((arm) => ({ ...arm, body: rewriteTree(arm.body, rewriting) }))
    .filter(({ body }) => body.length > 0 || otherwise.length > 0);
  return arms.length === 0 ? otherwise : [{ ...node, subject, arms, otherwise, complete: false }];
}

/**
 * Replaces a tree's tests and statements, and drops the branches that a constant then rules out.
 * In the result, `otherwise` alone says what an illegal value does, so trees can be merged.
 */
export function rewriteTree<S>(tree: Tree<S>, rewriting: Rewriting<S>): Tree<S> {
  return flatMapped(tree, (node): Tree<S> | TreeNode<S> => {
    if (node.kind === "when") return rewriteWhen(node, rewriting);
    if (node.kind === "switch") return rewriteSwitch(node, rewriting);
    const statement = rewriting.statement(node.statement);
    if (statement === node.statement) return node;
    return statement === undefined ? [] : { kind: "leaf", statement };
  });
}

function both(a: Expression, b: Expression): Expression {
  return build.binary("and", a, b);
}

/** Each arm tests for itself that no empty arm before it was taken. */
function flatChain<S>(node: WhenNode<S>): WhenNode<S> {
  const arms: WhenNode<S>["arms"][number][] = [];
  let open: Expression = build.TRUE;
  for (const { condition, body } of node.arms) {
    if (body.length === 0) open = both(open, build.not(condition));
    else arms.push({ condition: both(open, condition), body });
  }
  if (node.otherwise.length > 0) arms.push({ condition: open, body: node.otherwise });
  return { ...node, arms, otherwise: [] };
}

/** What follows an empty arm goes under the opposite of its condition. */
function closeChain<S>(node: WhenNode<S>): WhenNode<S> {
  const gap = node.arms.findIndex(({ body }) => body.length === 0);
  if (gap < 0) return node;
  const next = node.arms.findIndex(({ body }, i) => i > gap && body.length > 0);
  const single = next === node.arms.length - 1 && node.otherwise.length === 0;
  if (next < 0 || single || node.arms.length > LONGEST_NESTED_CHAIN) return flatChain(node);
  const skipped = node.arms.slice(gap, next).map(({ condition }) => build.not(condition));
  const body = [closeChain({ ...node, arms: node.arms.slice(next) })];
  const arms = [...node.arms.slice(0, gap), { condition: skipped.reduce(both), body }];
  return { ...node, arms, otherwise: [] };
}

/** Whether the arms match every value of the subject's bits. */
export function isFull<S>({ subject, arms }: SwitchNode<S>): boolean {
  const counts = flatMapped(arms, ({ patterns }) => patterns.map(matchCount));
  return counts.reduce((sum, count) => sum + count, 0n) === 1n << BigInt(subject.width);
}

/** `key` is the same for a statement and its copies. */
function sameTree<S>(a: Tree<S>, b: Tree<S>, key: (statement: S) => unknown): boolean {
  const sameNode = (one: TreeNode<S>, other: TreeNode<S>): boolean => {
    if (one.kind === "leaf" || other.kind === "leaf") {
      return (
        one.kind === "leaf" && other.kind === "leaf" && key(one.statement) === key(other.statement)
      );
    }
    const [bodies, others] = [bodiesOf(one), bodiesOf(other)];
    return (
      one.conditional === other.conditional &&
      bodies.length === others.length &&
      bodies.every((body, i) => sameTree(body, others[i], key))
    );
  };
  return a.length === b.length && a.every((node, i) => sameNode(node, b[i]));
}

/** A switch with empty arms and an `otherwise`, or with one arm, needs a test in their place. */
function closeSwitch<S>(node: SwitchNode<S>): Tree<S> {
  const { conditional, subject } = node;
  const under = (condition: Expression, body: Tree<S>): Tree<S> => {
    if (condition.kind === "constant") return condition.value === 1n ? body : [];
    return [{ kind: "when", conditional, arms: [{ condition, body }], otherwise: [] }];
  };
  const arms = node.arms.filter(({ body }) => body.length > 0);
  const idle = flatMapped(node.arms, ({ patterns, body }) => (body.length > 0 ? [] : patterns));
  const open = idle.map((each) => build.not(matches(subject, [each]))).reduce(both, build.TRUE);
  const otherwise = node.otherwise.length > 0 ? under(open, node.otherwise) : [];
  if (arms.length === 0) return otherwise;
  return arms.length === 1 && otherwise.length === 0 && !node.complete
    ? under(matches(subject, arms[0].patterns), arms[0].body)
    : [{ ...node, arms, otherwise }];
}

/** Marks the switches whose last arm can be their `default`, as a latch-free process needs. */
export function withDefaults<S>(tree: Tree<S>, key: (statement: S) => unknown): Tree<S> {
  return tree.map((node) => {
    if (node.kind === "leaf") return node;
    const inner = withBodies(node, (body) => withDefaults(body, key));
    if (node.kind === "when" || inner.kind === "when") return inner;
    if (node.arms.some(({ body }) => body.length === 0)) return inner;
    const complete = isFull(node) || sameTree(node.arms.at(-1)?.body ?? [], node.otherwise, key);
    return complete ? { ...inner, otherwise: [], complete } : inner;
  });
}

function withBodies<S>(
  node: WhenNode<S> | SwitchNode<S>,
  change: (body: Tree<S>) => Tree<S>,
): WhenNode<S> | SwitchNode<S> {
  const changed = <A extends { body: Tree<S> }>(arm: A): A => ({ ...arm, body: change(arm.body) });
  const otherwise = change(node.otherwise);
  return node.kind === "when"
    ? { ...node, arms: node.arms.map(changed), otherwise }
    : { ...node, arms: node.arms.map(changed), otherwise };
}

/** The same behaviour, with a statement in every branch. */
export function withoutEmptyBranches<S>(tree: Tree<S>): Tree<S> {
  return flatMapped(tree, (node): Tree<S> | TreeNode<S> => {
    if (node.kind === "leaf") return node;
    const inner = withBodies(node, withoutEmptyBranches);
    return inner.kind === "when" ? closeChain(inner) : closeSwitch(inner);
  });
}
