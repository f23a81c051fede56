/** Gathers signals and statements into `always` blocks. */

import { firstStatement, nest } from "../../hdl/lang/guards.js";
import type { Tree } from "../../hdl/lang/guards.js";
import type { Assignment, Domain, Effect, Signal } from "../../hdl/lang/netlist.js";
import type { Site } from "../../hdl/lang/sites.js";
import { withDefaults, withoutEmptyBranches } from "./branches.js";
import { families } from "./groups.js";
import type { Item } from "./items.js";
import { mergeTrees } from "./merge.js";
import type { Simplifier } from "./simplify.js";

function groupBy<K, T>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.get(key)?.push(item) === undefined) groups.set(key, [item]);
  }
  return groups;
}

export function isConditional(tree: Tree<Assignment>): boolean {
  return tree.some(({ kind }) => kind !== "leaf");
}

/** The site of a process's first conditional. */
function conditionalSite(tree: Tree<Assignment>): Site | undefined {
  return tree.find((node) => node.kind !== "leaf")?.conditional.site;
}

function registersSite(targets: readonly Signal[]): Site | undefined {
  const set = targets.find(({ declaration }) => declaration.setAt !== undefined);
  return set?.declaration.setAt ?? targets[0].declaration.declaredAt;
}

/** A register that nothing sets, not even at power-up, still needs a driver. */
function held(target: Signal): Tree<Assignment> {
  const statement = { ...target.assignments[0], low: 0, value: target };
  return [{ kind: "leaf", statement }];
}

/** One block for the registers without conditions, and one for each family of the others. */
function domainItems(domain: Domain, registers: readonly Signal[], view: Simplifier): Item[] {
  const treeOf = (register: Signal): Tree<Assignment> => {
    const { tree } = view.driver(register);
    const unset = tree.length === 0 && register.initial === undefined;
    return unset && register.assignments.length > 0 ? held(register) : tree;
  };
  const conditional = registers.filter((each) => isConditional(treeOf(each)));
  const plain = registers.filter((each) => !isConditional(treeOf(each)));
  const trees = new Map(conditional.map((each) => [each, treeOf(each)]));
  return [plain, ...families(conditional, trees)].flatMap((targets): Item[] => {
    const tree = withoutEmptyBranches(mergeTrees(targets.map(treeOf)));
    const resets = targets.at(0)?.initial !== undefined && domain.resetStyle !== "none";
    if (tree.length === 0 && !resets) return [];
    const site = conditionalSite(tree) ?? registersSite(targets);
    return [{ kind: "clocked", domain, targets, tree, site }];
  });
}

/** Registers with a reset never share a block with those without. */
export function clockedItems(registers: readonly Signal[], view: Simplifier): Item[] {
  const byDomain = groupBy(registers, ({ declaration }) => declaration.domain);
  return [...byDomain].flatMap(([domain, group]) =>
    [
      group.filter(({ initial }) => initial !== undefined),
      group.filter(({ initial }) => initial === undefined),
    ].flatMap((alike) => domainItems(view.domain(domain), alike, view)),
  );
}

/** One block for each group, in the order of their first statements. */
export function combinationalItems(groups: readonly Signal[][], view: Simplifier): Item[] {
  const blocks = groups.map((targets) => {
    const merged = mergeTrees(targets.map((target) => view.driver(target).tree));
    const tree = withoutEmptyBranches(withDefaults(merged, ({ order }) => order));
    return { kind: "combinational" as const, targets, tree, site: conditionalSite(tree) };
  });
  return blocks.sort((a, b) => firstStatement(a.tree[0]).order - firstStatement(b.tree[0]).order);
}

export function effectItems(effects: readonly Effect[], view: Simplifier): Item[] {
  return [...groupBy(effects, ({ domain }) => domain)].flatMap(([domain, group]): Item[] => {
    const tree = withoutEmptyBranches(view.effects(nest(group)));
    return tree.length === 0 ? [] : [{ kind: "effects", domain: view.domain(domain), tree }];
  });
}
