/**
 * Decides which signals share a process. To a simulator, all that a combinational process sets
 * depends on all that it reads. So sharing must close no loop within the module, and open no path
 * from an input to an output, which a parent could close. Both can be told from the module alone.
 */

import { inDependencyOrder, spreadForward } from "../../hdl/lang/dependencies.js";
import type { Sources } from "../../hdl/lang/dependencies.js";
import type { Tree } from "../../hdl/lang/guards.js";
import { flatMapped } from "../../hdl/lang/lists.js";
import type { Assignment, Expression, Signal } from "../../hdl/lang/netlist.js";

export type Trees = ReadonlyMap<Signal, Tree<Assignment>>;

/** A signal is tried against this many groups, which bounds the work if thousands fit in none. */
const MOST_GROUPS_TRIED = 64;
const EVERY_INPUT = -1n;

/** What each of a tree's outermost conditionals tests first. */
function outerTests(tree: Tree<Assignment> = []): Expression[] {
  return flatMapped(tree, (node) => {
    if (node.kind === "leaf") return [];
    return node.kind === "when" ? node.arms[0].condition : node.subject;
  });
}

/** The sets of signals that shared tests link. They and their members are in the order given. */
export function families(signals: readonly Signal[], trees: Trees): Signal[][] {
  const links = new Map<Expression, Expression>();
  const rootOf = (test: Expression): Expression => {
    let root = test;
    for (let next = links.get(root); next !== undefined; next = links.get(root)) root = next;
    if (root !== test) links.set(test, root);
    return root;
  };
  const firstTests = signals.map((signal) => {
    const [first, ...others] = outerTests(trees.get(signal));
    for (const other of others) {
      if (rootOf(other) !== rootOf(first)) links.set(rootOf(other), rootOf(first));
    }
    return first;
  });
  const found = new Map<Expression, Signal[]>();
  signals.forEach((signal, i) => {
    const root = rootOf(firstTests[i]);
    if (found.get(root)?.push(signal) === undefined) found.set(root, [signal]);
  });
  return [...found.values()];
}

interface Family {
  /** The members whose sources all have their place. */
  ready: Signal[];
  waiting: number;
}

/** Takes the logic in dependency order, and holds each signal back for the rest of its family. */
class Scheduler {
  readonly groups: Signal[][] = [];
  /** Bit sets of the module's inputs: those that reach a node, and those that may. */
  private readonly reached = new Map<Expression, bigint>();
  private readonly allowed = new Map<Expression, bigint>();
  private readonly readers = new Map<Expression, Expression[]>();
  private readonly unplacedSources = new Map<Expression, number>();
  private readonly familyOf = new Map<Expression, Family>();
  private readonly partlyReady = new Set<Family>();
  private readonly placed: Expression[] = [];

  constructor(
    related: readonly (readonly Signal[])[],
    private readonly trees: Trees,
    ports: readonly Signal[],
    sourcesOf: Sources,
  ) {
    for (const members of related) {
      const family: Family = { ready: [], waiting: members.length };
      for (const member of members) this.familyOf.set(member, family);
    }
    const outputs = ports.filter(({ role }) => role === "output");
    const order = inDependencyOrder([...related.flat(), ...outputs], sourcesOf);
    ports
      .filter(({ role }) => role !== "output")
      .forEach((input, i) => this.reached.set(input, 1n << BigInt(i)));
    spreadForward(order, sourcesOf, this.reached);
    for (const output of outputs) this.allowed.set(output, this.reachedBy(output));
    for (const node of order.toReversed()) {
      const sources = sourcesOf(node).filter(({ kind }) => kind !== "constant");
      this.unplacedSources.set(node, sources.length);
      for (const source of sources) {
        this.allowed.set(source, this.allowedBy(source) & this.allowedBy(node));
        if (this.readers.get(source)?.push(node) === undefined) this.readers.set(source, [node]);
      }
    }
    for (const node of order) if (this.unplacedSources.get(node) === 0) this.arrive(node);
    this.advance();
    // Only a family that depends on itself, perhaps through another, is left waiting.
    for (const family of this.partlyReady) {
      this.place(family);
      this.advance();
    }
  }

  private reachedBy(node: Expression): bigint {
    return this.reached.get(node) ?? 0n;
  }

  private allowedBy(node: Expression): bigint {
    return this.allowed.get(node) ?? EVERY_INPUT;
  }

  private arrive(node: Expression): void {
    const family = this.familyOf.get(node);
    if (family === undefined || node.kind !== "signal") {
      this.placed.push(node);
      return;
    }
    family.ready.push(node);
    if (--family.waiting === 0) this.place(family);
    else this.partlyReady.add(family);
  }

  private advance(): void {
    for (let node = this.placed.pop(); node !== undefined; node = this.placed.pop()) {
      for (const reader of this.readers.get(node) ?? []) {
        this.reached.set(reader, this.reachedBy(reader) | this.reachedBy(node));
        const left = (this.unplacedSources.get(reader) ?? 0) - 1;
        this.unplacedSources.set(reader, left);
        if (left === 0) this.arrive(reader);
      }
    }
  }

  /** No ready signal depends on another, so only the module's paths can keep them apart. */
  private place(family: Family): void {
    const groups: { members: Signal[]; reached: bigint; allowed: bigint }[] = [];
    family.ready.sort((a, b) => a.assignments[0].order - b.assignments[0].order);
    for (const signal of family.ready) {
      const [reached, allowed] = [this.reachedBy(signal), this.allowedBy(signal)];
      const group = groups
        .slice(-MOST_GROUPS_TRIED)
        .findLast((each) => ((each.reached | reached) & ~(each.allowed & allowed)) === 0n);
      if (group === undefined) {
        groups.push({ members: [signal], reached, allowed });
      } else {
        group.members.push(signal);
        group.reached |= reached;
        group.allowed &= allowed;
      }
    }
    for (const { members, reached } of groups) {
      for (const group of families(members, this.trees)) this.groups.push(group);
      for (const member of members) {
        this.reached.set(member, reached);
        this.placed.push(member);
      }
    }
    family.ready = [];
    this.partlyReady.delete(family);
  }
}

/** Divides combinational signals, each of which has a conditional in its tree, among processes. */
export function combinationalGroups(
  trees: Trees,
  ports: readonly Signal[],
  sourcesOf: Sources,
): Signal[][] {
  const all = families([...trees.keys()], trees);
  const related = all.filter((members) => members.length > 1);
  if (related.length === 0) return all;
  const { groups } = new Scheduler(related, trees, ports, sourcesOf);
  return [...all.filter((members) => members.length === 1), ...groups];
}
