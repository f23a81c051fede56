/** Finds where a module is cut, and which of its values reach a cut within a cycle. */

import type {
  PrintedDesign,
  PrintedInstance,
  PrintedModule,
} from "../../../gen/verilog/printed.js";
import { sourcesIn } from "../../../hdl/lang/dependencies.js";
import type { Definition, Expression, Signal } from "../../../hdl/lang/netlist.js";

/** A partition's own module, or an instance below it that holds cuts. */
export interface Scope {
  readonly definition: Definition;
  readonly module: PrintedModule;
  /** From the partition's module. It is empty, or ends in a dot. */
  readonly path: string;
  /** The instances that run elsewhere. */
  readonly cuts: readonly PrintedInstance[];
  readonly children: ReadonlyMap<PrintedInstance, Scope>;
}

/** A value in one scope. The same expression may stand in several. */
export type Placed = readonly [scope: Scope, value: Expression];

export function scopeOf(
  design: PrintedDesign,
  definition: Definition,
  isCut: (definition: Definition) => boolean,
  path = "",
): Scope {
  const module = design.modules.get(definition) as PrintedModule;
  const own = module.instances.filter(({ instance }) => design.modules.has(instance.definition));
  const children = own
    .filter(({ instance }) => !isCut(instance.definition))
    .map((each) => {
      const below = scopeOf(design, each.instance.definition, isCut, `${path}${each.name}.`);
      return [each, below] as const;
    })
    .filter(([, below]) => below.cuts.length + below.children.size > 0);
  const cuts = own.filter(({ instance }) => isCut(instance.definition));
  return { definition, module, path, cuts, children: new Map(children) };
}

export function allScopes(root: Scope): Scope[] {
  return [root, ...[...root.children.values()].flatMap(allScopes)];
}

/** What the parent has put on a port. The one port without a connection is the implicit reset. */
export function connected({ ports, instance }: PrintedInstance, port: Signal): Expression {
  return ports.get(port) ?? instance.domain.reset;
}

/** For each scope, its signals that lead into another: across a port, or to nothing at a cut. */
function crossings(root: Scope): Map<Scope, Map<Expression, Placed[]>> {
  const found = new Map(allScopes(root).map((scope) => [scope, new Map<Expression, Placed[]>()]));
  for (const [scope, own] of found) {
    for (const { ports } of scope.cuts) {
      for (const [port, value] of ports) if (port.role === "output") own.set(value, []);
    }
    for (const [placed, child] of scope.children) {
      for (const port of child.module.ports) {
        if (port === child.definition.domain.clock) continue;
        if (port.role === "output") own.set(connected(placed, port), [[child, port]]);
        else found.get(child)?.set(port, [[scope, connected(placed, port)]]);
      }
    }
  }
  return found;
}

/** All that `roots` read without passing a register or a cut. */
export function sameCycle(root: Scope, roots: readonly Placed[]): (value: Placed) => boolean {
  const walks = new Map(
    [...crossings(root)].map(([scope, across]) => [
      scope,
      { across, sourcesOf: sourcesIn(scope.definition), seen: new Set<Expression>() },
    ]),
  );
  const pending = [...roots];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [scope, value] = next;
    const walk = walks.get(scope);
    if (walk === undefined || walk.seen.has(value)) continue;
    walk.seen.add(value);
    const sources = walk.across.get(value) ?? walk.sourcesOf(value).map((each) => [scope, each]);
    for (const source of sources) pending.push(source);
  }
  return ([scope, value]) => walks.get(scope)?.seen.has(value) === true;
}
