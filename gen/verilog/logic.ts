/** Sorts a module's live logic into the items that Verilog has. */

import { operandsOf, sourcesIn } from "../../hdl/lang/dependencies.js";
import type { Sources } from "../../hdl/lang/dependencies.js";
import { assignedExpressions, soleValue } from "../../hdl/lang/drivers.js";
import { nest } from "../../hdl/lang/guards.js";
import { flatMapped } from "../../hdl/lang/lists.js";
import { isCombinational } from "../../hdl/lang/netlist.js";
import type { Definition, Expression, Signal } from "../../hdl/lang/netlist.js";
import { clockedItems, combinationalItems, isConditional } from "./blocks.js";
import { combinationalGroups } from "./groups.js";
import type { Item } from "./items.js";
import { Liveness } from "./liveness.js";
import type { Outline } from "./liveness.js";
import { Simplifier } from "./simplify.js";

export interface Logic extends Outline {
  readonly items: readonly Item[];
  /** The signals that need a declaration, in source order. */
  readonly signals: readonly Signal[];
}

/** What is known of the design around a module. */
export interface Context {
  readonly outlineOf: (child: Definition) => Outline;
  /** The signals that may share no process. */
  readonly glitchSensitive: ReadonlySet<Expression>;
  /** Leaves the logic as it was written, so that a prover sees every property. */
  readonly verbatim: boolean;
}

/** From the logic as it was written: a constant does not change which ports a module has. */
function outline(definition: Definition, { outlineOf }: Context): Outline {
  const { domain, ports, signals, instances, effects } = definition;
  const usesClock = (): boolean => {
    const { live } = new Liveness(definition, new Simplifier(true), outlineOf);
    return live.has(domain.clock) || live.has(domain.reset);
  };
  return {
    clocked:
      signals.some((each) => each.role === "register" && each.declaration.domain === domain) ||
      usesClock(),
    essential:
      nest(effects).length > 0 ||
      ports.some(({ role }) => role === "inout") ||
      instances.some((instance) => outlineOf(instance.definition).essential),
  };
}

/** What each node reads within a cycle, as `view` shows it. */
function sourcesInView(definition: Definition, view: Simplifier): Sources {
  const known = new Map<Signal, readonly Expression[]>();
  let written: Sources | undefined;
  return (node) => {
    if (node.kind !== "signal") return operandsOf(node);
    const sources =
      known.get(node) ??
      (isCombinational(node)
        ? assignedExpressions(view.driver(node).tree)
        : (written ??= sourcesIn(definition))(node).map(view.expression));
    known.set(node, sources);
    return sources;
  };
}

/** The wires that processes set. A wire that is one expression, and has no company, needs none. */
function processGroups(
  definition: Definition,
  wires: readonly Signal[],
  view: Simplifier,
  { glitchSensitive }: Context,
): Signal[][] {
  const conditional = wires.filter((wire) => isConditional(view.driver(wire).tree));
  const isAlone = (wire: Signal): boolean =>
    glitchSensitive.has(wire) || (view.verbatim && view.driver(wire).value !== undefined);
  const trees = new Map(
    conditional.filter((wire) => !isAlone(wire)).map((wire) => [wire, view.driver(wire).tree]),
  );
  return [
    ...combinationalGroups(trees, definition.ports, sourcesInView(definition, view)),
    ...conditional.filter(isAlone).map((wire) => [wire]),
  ].filter((group) => group.length > 1 || view.driver(group[0]).value === undefined);
}

export function analyse(definition: Definition, context: Context): Logic {
  const view = new Simplifier(context.verbatim);
  const liveness = new Liveness(definition, view, context.outlineOf);
  const { live, read } = liveness;
  const wires = definition.signals.filter((each) => live.has(each) && isCombinational(each));
  const groups = processGroups(definition, wires, view, context);
  const procedural = new Set(groups.flat());
  const valueOf = (signal: Signal): Expression | undefined =>
    isCombinational(signal) && !procedural.has(signal) ? view.driver(signal).value : undefined;

  const instances = definition.instances.filter((instance) => liveness.instances.has(instance));
  const instanceItems = instances.map((instance): Item => {
    const ports = new Map<Signal, Expression>();
    for (const [port, signal] of instance.connections) {
      // An input that nothing else reads needs no wire of its own.
      const inlined = port.role === "input" && !read.has(signal) ? valueOf(signal) : undefined;
      if (inlined !== undefined) live.delete(signal);
      if (port.role === "output") live.add(signal);
      ports.set(port, (port.role === "inout" ? soleValue(signal) : inlined) ?? signal);
    }
    return {
      kind: "instance",
      instance: { ...instance, domain: view.domain(instance.domain) },
      ports,
      clocked: context.outlineOf(instance.definition).clocked,
    };
  });

  const signals = definition.signals.filter((signal) => live.has(signal));
  const registers = signals.filter(({ role }) => role === "register");
  const items = [
    ...flatMapped(signals, (target): Item | [] => {
      const value = valueOf(target);
      return value === undefined ? [] : { kind: "assign", target, value };
    }),
    ...liveness.tristates,
    ...combinationalItems(groups, view),
    ...clockedItems(registers, view),
    ...liveness.memories.map((memory): Item => ({ kind: "memory", memory })),
    ...instanceItems,
    ...liveness.effects,
  ];
  return { items, signals, ...outline(definition, context) };
}
