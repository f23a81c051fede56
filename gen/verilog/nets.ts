/** Decides which expressions become wires of their own, and names everything in a module. */

import { LARGEST_INLINE_PICK } from "../../hdl/lang/expression.js";
import { bodiesOf, firstStatement } from "../../hdl/lang/guards.js";
import type { Tree } from "../../hdl/lang/guards.js";
import { flatMapped } from "../../hdl/lang/lists.js";
import type { Assignment, Expression, Operation, Signal } from "../../hdl/lang/netlist.js";
import { balanceChains } from "./balance.js";
import { itemEdges, itemExpressions, pinsOf } from "./items.js";
import type { Item } from "./items.js";
import type { Logic } from "./logic.js";
import type { Namespace } from "./names.js";

/** Sizes count operators and operands. A larger expression is broken up, to stay readable. */
const LARGEST_INLINE = 32;
/** A smaller expression is repeated where it is used, rather than shared through a wire. */
const LARGEST_REPEATED = 4;

export interface Nets {
  readonly names: Map<Expression, string>;
  /** The operations to declare before each item, each after those that it reads. */
  readonly wires: ReadonlyMap<Item, readonly Operation[]>;
  /** Each unnamed value that has taken the name of the signal that it is assigned to. */
  readonly owners: ReadonlyMap<Expression, Signal>;
}

export function needsCase(operation: Operation): boolean {
  return operation.kind === "pick" && operation.operands.length - 1 > LARGEST_INLINE_PICK;
}

function isOperation(node: Expression): node is Operation {
  return node.kind !== "signal" && node.kind !== "constant";
}

/** How often each operation is used, and which ones Verilog can only use through a name. */
interface Uses {
  readonly uses: Map<Operation, number>;
  readonly indexed: Set<Expression>;
}

function countUses(items: readonly Item[]): Uses {
  const uses = new Map<Operation, number>();
  const indexed = new Set<Expression>();
  const pending = flatMapped(items, itemExpressions);
  // The bits of a slice are bits of what it is taken from.
  const index = (node: Expression): void => {
    if (node.kind !== "slice") indexed.add(node);
  };
  for (const item of items) {
    for (const edge of itemEdges(item)) indexed.add(edge);
    if (item.kind !== "memory") continue;
    for (const { data, enables } of item.memory.writes) if (enables.length > 1) index(data);
    pending.push(...itemExpressions(item));
  }
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (!isOperation(node)) continue;
    const count = uses.get(node) ?? 0;
    uses.set(node, count + 1);
    if (count > 0) continue;
    if (node.kind === "slice" || node.kind === "pick") index(node.operands[0]);
    for (const operand of node.operands) pending.push(operand);
  }
  return { uses, indexed };
}

type Visit = (expression: Expression, fed: Signal | string) => void;

/** A test feeds the first signal that is set under it, whatever else shares the process. */
function eachTreeFeed(tree: Tree<Assignment>, visitValue: Visit, visitTest: Visit): void {
  for (const node of tree) {
    const { value, target } = firstStatement(node);
    if (node.kind === "leaf") {
      visitValue(value, target);
      continue;
    }
    if (node.kind === "switch") visitTest(node.subject, target);
    else
      for (const { condition, body } of node.arms)
        visitTest(condition, firstStatement(body[0]).target);
    for (const body of bodiesOf(node)) eachTreeFeed(body, visitValue, visitTest);
  }
}

/** Visits the expressions of an item, each with the signal or the name that it feeds. */
function eachFeed(item: Item, visit: Visit): void {
  const all = (fed: Signal | string): void => {
    for (const expression of itemExpressions(item)) visit(expression, fed);
  };
  if (item.kind === "assign") all(item.target);
  else if (item.kind === "tristate") all(pinsOf(item.pin)[0]);
  else if (item.kind === "memory") all(item.memory.name ?? "memory");
  else if (item.kind === "effects") all("check");
  else if (item.kind === "instance") {
    const { name = "" } = item.instance;
    for (const [port, value] of item.ports) visit(value, `${name}_${port.name ?? ""}`);
    all(name);
  } else {
    const tests: Parameters<Visit>[] = [];
    eachTreeFeed(item.tree, visit, (...test) => tests.push(test));
    for (const test of tests) visit(...test);
    for (const edge of itemEdges(item)) visit(edge, item.targets[0]);
  }
}

/**
 * For each unnamed signal, and each operation in `kept`, the name of the nearest named thing that
 * it feeds. `kept` has at least the operations that several others use.
 */
function findStems(logic: Logic, kept: ReadonlySet<Expression>): Map<Expression, string> {
  const sources = new Map<Expression, Expression[]>();
  const roots: [Expression, string][] = [];
  for (const item of logic.items) {
    eachFeed(item, (expression, fed) => {
      if (typeof fed === "string") roots.push([expression, fed]);
      else if (fed.name !== undefined) roots.push([expression, fed.name]);
      else if (sources.get(fed)?.push(expression) === undefined) sources.set(fed, [expression]);
    });
  }
  const stems = new Map<Expression, string>();
  const pending = roots.reverse();
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [node, stem] = next;
    if (!isOperation(node) || kept.has(node)) {
      if (stems.has(node)) continue;
      stems.set(node, stem);
    }
    for (const source of isOperation(node) ? node.operands : (sources.get(node) ?? [])) {
      if (source.kind !== "constant")
        pending.push([source, (isOperation(node) ? node.name : undefined) ?? stem]);
    }
  }
  return stems;
}

/** For each unnamed value that is all there is to a named signal, the first such signal. */
function findHeirs(items: readonly Item[]): Map<Expression, Signal> {
  const heirs = new Map<Expression, Signal>();
  for (const item of items) {
    if (item.kind !== "assign" || item.target.name === undefined) continue;
    const { target, value } = item;
    if (value.kind === "constant" || value.name !== undefined || heirs.has(value)) continue;
    const temporary =
      value.kind !== "signal" ||
      (["wire", "memoryData"].includes(value.role) && value.declaration.attributes === undefined);
    if (temporary) heirs.set(value, target);
  }
  return heirs;
}

/** The operations that get a wire of their own, by the first item that reads them. */
function findWires(items: readonly Item[], { uses, indexed }: Uses): Map<Item, Operation[]> {
  const sizes = new Map<Expression, number>();
  const wires = new Map<Item, Operation[]>();
  for (const item of items) {
    const declared: Operation[] = [];
    const roots = new Set(itemExpressions(item));
    const stack = [...roots].filter(isOperation).reverse();
    for (let node = stack.at(-1); node !== undefined; node = stack.at(-1)) {
      if (sizes.has(node)) {
        stack.pop();
        continue;
      }
      let size = node.kind === "slice" ? 0 : 1;
      for (let i = node.operands.length - 1; i >= 0; i--) {
        const operand = node.operands[i];
        const known = isOperation(operand) ? sizes.get(operand) : 1;
        if (known === undefined) stack.push(operand as Operation);
        else size += known;
      }
      if (stack.at(-1) !== node) continue;
      stack.pop();
      const isLarge =
        size > LARGEST_REPEATED &&
        ((uses.get(node) ?? 0) > 1 || (size > LARGEST_INLINE && !roots.has(node)));
      const needsName = node.name !== undefined || indexed.has(node) || needsCase(node);
      const own = isLarge || needsName;
      sizes.set(node, own ? 1 : size);
      if (own) declared.push(node);
    }
    wires.set(item, declared);
  }
  return wires;
}

/** `names` holds the ports, and `namespace` everything else that is named already. */
export function planNets(logic: Logic, names: Map<Expression, string>, namespace: Namespace): Nets {
  const counted = countUses(logic.items);
  const { uses, indexed } = balanceChains(counted.uses) ? countUses(logic.items) : counted;
  const wires = findWires(logic.items, { uses, indexed });
  const kept = new Set<Expression>();
  for (const declared of wires.values()) for (const node of declared) kept.add(node);
  for (const [node, count] of uses) if (count > 1) kept.add(node);
  const stems = findStems(logic, kept);

  // Every name from the source is taken before any is made up, so that none is displaced.
  for (const node of [...logic.signals, ...uses.keys()]) {
    if (node.name === undefined || names.has(node)) continue;
    if (namespace.tryClaim(node.name)) names.set(node, node.name);
  }
  const heirs = findHeirs(logic.items);
  const owners = new Map<Expression, Signal>();
  const name = (node: Signal | Operation): void => {
    if (names.has(node)) return;
    const owner = heirs.get(node);
    if (owner !== undefined) {
      name(owner);
      owners.set(node, owner);
      names.set(node, names.get(owner) ?? "");
      return;
    }
    const tag = node.kind === "signal" && node.role === "register" ? "r" : "t";
    const stem = `${stems.get(node) ?? "unused"}_${tag}`;
    names.set(
      node,
      node.name === undefined ? namespace.claimNumbered(stem) : namespace.claim(node.name),
    );
  };
  logic.signals.forEach(name);

  for (const declared of wires.values()) declared.forEach(name);
  return { names, wires, owners };
}
