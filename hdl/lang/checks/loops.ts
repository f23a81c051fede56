/** Check: no combinational loop, within a module or through its instances. */

import { report } from "../builder.js";
import { inDependencyOrder, sourcesIn } from "../dependencies.js";
import { isCombinational } from "../netlist.js";
import type { Definition, Expression, Signal } from "../netlist.js";
import { untangle } from "../untangle.js";

/** One fault in a wide bus can make a great many loops. */
const MOST_REPORTED = 1000;

function reportLoop(loop: readonly Expression[], wholes: ReadonlyMap<Signal, Signal>): void {
  const signals = loop.filter((node) => node.kind === "signal").reverse();
  const names = [...new Set(signals.flatMap((each) => (wholes.get(each) ?? each).name ?? []))];
  const path = names.length > 0 ? [...names, names[0]].join(" -> ") : "among unnamed wires";
  report({
    code: "combinational-loop",
    message: `combinational loop: ${path}`,
    fix: "put a register in the path",
    origin: signals.flatMap((signal) => signal.assignments).at(0)?.origin,
  });
}

export function checkLoops(definition: Definition): void {
  const sourcesOf = sourcesIn(definition);
  let suspects = 0;
  const order = inDependencyOrder(
    definition.signals.filter(isCombinational),
    sourcesOf,
    () => suspects++,
  );
  if (suspects === 0) return;

  const wholes = untangle(order, sourcesOf);
  let reported = 0;
  inDependencyOrder(definition.signals, sourcesIn(definition), (loop) => {
    if (reported++ < MOST_REPORTED) reportLoop(loop(), wholes);
  });
}
