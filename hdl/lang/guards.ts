/** Turns guarded statements back into nested conditionals, or into plain conditions. */

import * as build from "./expression.js";
import { flatMapped } from "./lists.js";
import { OTHERWISE } from "./netlist.js";
import type { Conditional, Expression, Guard, Pattern } from "./netlist.js";

export interface WhenNode<S> {
  readonly kind: "when";
  readonly conditional: Conditional;
  readonly arms: readonly { readonly condition: Expression; readonly body: Tree<S> }[];
  readonly otherwise: Tree<S>;
}

export interface SwitchNode<S> {
  readonly kind: "switch";
  readonly conditional: Extract<Conditional, { kind: "switch" }>;
  readonly subject: Expression;
  readonly arms: readonly {
    /** Its place among the conditional's cases. */
    readonly branch: number;
    readonly patterns: readonly Pattern[];
    readonly body: Tree<S>;
  }[];
  readonly otherwise: Tree<S>;
  /** Whether the arms cover every legal value. */
  readonly complete: boolean;
}

export type TreeNode<S> =
  { readonly kind: "leaf"; readonly statement: S } | WhenNode<S> | SwitchNode<S>;
export type Tree<S> = readonly TreeNode<S>[];

interface Guarded {
  readonly guard: Guard | undefined;
}

/** The branches that lead to a guard, outermost first. */
export function guardPath(guard: Guard | undefined): Guard[] {
  const path: Guard[] = [];
  for (let step = guard; step !== undefined; step = step.parent) path.push(step);
  return path.reverse();
}

interface Placed<S> {
  readonly statement: S;
  readonly path: readonly Guard[];
}

/**
 * Nests statements under their conditionals, ignoring the outermost `skipped` of them. Branches
 * that a constant rules out are dropped.
 */
export function nest<S extends Guarded>(statements: readonly S[], skipped = 0): Tree<S> {
  if (statements.every(({ guard }) => guard === undefined)) {
    return statements.map((statement) => ({ kind: "leaf", statement }));
  }
  const placed = statements.map((statement) => ({ statement, path: guardPath(statement.guard) }));
  return nestAt(placed, skipped);
}

function nestAt<S>(items: readonly Placed<S>[], depth: number): Tree<S> {
  const tree: TreeNode<S>[] = [];
  for (let i = 0; i < items.length;) {
    const conditional = items[i].path.at(depth)?.conditional;
    if (conditional === undefined) {
      tree.push({ kind: "leaf", statement: items[i++].statement });
      continue;
    }
    const bodies = new Map<number, Placed<S>[]>();
    for (; items.at(i)?.path.at(depth)?.conditional === conditional; i++) {
      const { branch } = items[i].path[depth];
      if (!bodies.has(branch)) bodies.set(branch, []);
      bodies.get(branch)?.push(items[i]);
    }
    const body = (branch: number): Tree<S> => nestAt(bodies.get(branch) ?? [], depth + 1);
    for (const node of resolve(conditional, body)) tree.push(node);
  }
  return tree;
}

function resolve<S>(conditional: Conditional, body: (branch: number) => Tree<S>): Tree<S> {
  if (conditional.kind === "when") {
    const certain = conditional.conditions.findIndex((each) => build.isConstant(each, 1n));
    const otherwise = body(certain < 0 ? OTHERWISE : certain);
    const tested = conditional.conditions.slice(0, certain < 0 ? undefined : certain);
    const arms = flatMapped(tested, (condition, i) =>
      condition.kind === "constant" ? [] : { condition, body: body(i) },
    );
    while (otherwise.length === 0 && arms.at(-1)?.body.length === 0) arms.pop();
    return arms.length === 0 ? otherwise : [{ kind: "when", conditional, arms, otherwise }];
  }
  const { subject, cases } = conditional;
  if (subject.kind === "constant") {
    const taken = cases.findIndex((patterns) => build.isConstant(matches(subject, patterns), 1n));
    return body(taken < 0 ? OTHERWISE : taken);
  }
  const otherwise = body(OTHERWISE);
  const possible = cases
    .map((patterns, branch) => ({ branch, patterns, body: body(branch) }))
    .filter((arm) => arm.patterns.length > 0);
  const arms = possible.filter((arm) => arm.body.length > 0 || otherwise.length > 0);
  const complete = conditional.complete && arms.length === possible.length;
  return arms.length === 0
    ? otherwise
    : [{ kind: "switch", conditional, subject, arms, otherwise, complete }];
}

/** The number of values that a pattern matches. */
export function matchCount({ value, mask }: Pattern): bigint {
  return 1n << BigInt(value.width - mask.toString(2).replaceAll("0", "").length);
}

export function matches(subject: Expression, patterns: readonly Pattern[]): Expression {
  return patterns.reduce<Expression>((found, { value, mask }) => {
    const masked = build.binary("and", subject, build.constant(mask, subject.width));
    return build.binary("or", found, build.equal(masked, value));
  }, build.FALSE);
}

/** The condition under which a guard's branch, and every branch around it, is taken. */
export function guardCondition(guard: Guard | undefined): Expression {
  let result: Expression = build.TRUE;
  for (const { conditional, branch } of guardPath(guard)) {
    const tests =
      conditional.kind === "when"
        ? conditional.conditions
        : conditional.cases.map((patterns) => matches(conditional.subject, patterns));
    const excluded =
      conditional.kind === "when" || branch === OTHERWISE ? tests.slice(0, branch) : [];
    for (const test of excluded) result = build.binary("and", result, build.not(test));
    if (branch !== OTHERWISE) result = build.binary("and", result, tests[branch]);
  }
  return result;
}

/** The bodies of a conditional, `otherwise` last. */
export function bodiesOf<S>(node: WhenNode<S> | SwitchNode<S>): Tree<S>[] {
  return [...node.arms.map(({ body }) => body), node.otherwise];
}

export function statementsOf<S>(tree: Tree<S>): S[] {
  return flatMapped(tree, (node) =>
    node.kind === "leaf" ? [node.statement] : bodiesOf(node).flatMap(statementsOf),
  );
}

export function firstStatement<S>(node: TreeNode<S>): S {
  if (node.kind === "leaf") return node.statement;
  return firstStatement((node.arms.find(({ body }) => body.length > 0)?.body ?? node.otherwise)[0]);
}

/** Every expression that a tree tests, and those that `ofLeaf` gives for its statements. */
export function treeExpressions<S>(
  tree: Tree<S>,
  ofLeaf: (statement: S) => readonly Expression[],
): Expression[] {
  const found: Expression[] = [];
  const visit = (node: TreeNode<S>): void => {
    if (node.kind === "leaf") {
      for (const expression of ofLeaf(node.statement)) found.push(expression);
      return;
    }
    if (node.kind === "switch") found.push(node.subject);
    else for (const { condition } of node.arms) found.push(condition);
    for (const { body } of node.arms) body.forEach(visit);
    node.otherwise.forEach(visit);
  };
  tree.forEach(visit);
  return found;
}
