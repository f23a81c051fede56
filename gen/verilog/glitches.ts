/** Finds the logic that must not share a process. */

import { inDependencyOrder, operandsOf, sourcesIn } from "../../hdl/lang/dependencies.js";
import type { Sources } from "../../hdl/lang/dependencies.js";
import type { Definition, Design, Expression } from "../../hdl/lang/netlist.js";

function sinks({ otherDomains, tristates, instances }: Definition): Expression[] {
  return [
    ...[...otherDomains.keys()].flatMap(({ clock, reset, resetStyle }) =>
      resetStyle === "async" ? [clock, reset] : [clock],
    ),
    ...tristates.flatMap(({ enable, value }) => [enable, value]),
    ...instances.flatMap(({ definition, connections }) =>
      definition.external === undefined ? [] : [...connections.values()],
    ),
  ];
}

/**
 * All that drives a clock, an asynchronous reset, a pin or a black box, in any module. A process
 * that sets a default and then overrides it makes a pulse whenever it runs, which these could see.
 * The paths through a black box or a pin are unknown, too.
 */
export function findGlitchSensitive(design: Design): Set<Expression> {
  const { definitions } = design;
  const roots = definitions.flatMap(sinks);
  if (roots.length === 0) return new Set();
  const across = new Map<Expression, Expression[]>();
  const within = new Map<Definition, Sources>();
  for (const definition of definitions) {
    within.set(definition, sourcesIn(definition));
    for (const [port, signal] of definition.instances.flatMap((each) => [...each.connections])) {
      const [reader, source] = port.role === "output" ? [signal, port] : [port, signal];
      if (across.get(reader)?.push(source) === undefined) across.set(reader, [source]);
    }
  }
  const sourcesOf: Sources = (node) => {
    if (node.kind !== "signal") return operandsOf(node);
    return across.get(node) ?? within.get(node.owner)?.(node) ?? [];
  };
  return new Set(inDependencyOrder(roots, sourcesOf));
}
