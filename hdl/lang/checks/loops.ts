/** Check: no combinational loop, within a module or through its instances. */

import { report } from "../builder.js";
import { assignedExpressions, driverTree } from "../drivers.js";
import { isCombinational } from "../netlist.js";
import type { Definition, Expression, Signal } from "../netlist.js";

/** What the outputs of instances and memories depend on within a cycle. */
function indirectSources(definition: Definition): Map<Signal, readonly Expression[]> {
  const sources = new Map<Signal, readonly Expression[]>();
  for (const { definition: child, connections } of definition.instances) {
    for (const [port, signal] of connections) {
      const inputs = child.feedthrough.get(port) ?? [];
      sources.set(
        signal,
        inputs.flatMap((input) => connections.get(input) ?? []),
      );
    }
  }
  for (const { latency, reads } of definition.memories) {
    if (latency === 0) for (const { data, address } of reads) sources.set(data, [address]);
  }
  return sources;
}

function reportLoop(loop: readonly Expression[]): void {
  const signals = loop.filter((node) => node.kind === "signal").reverse();
  const names = signals.flatMap((signal) => signal.name ?? []);
  report({
    code: "combinational-loop",
    message: `combinational loop: ${[...names, ...names.slice(0, 1)].join(" -> ")}`,
    fix: "put a register in the path",
    origin: signals.flatMap((signal) => signal.assignments).at(0)?.origin,
  });
}

/** Also fills in `definition.feedthrough`, which the same check of its parents needs. */
export function checkLoops(definition: Definition): void {
  const indirect = indirectSources(definition);
  const sourcesOf = (node: Expression): readonly Expression[] => {
    if (node.kind === "constant") return [];
    if (node.kind !== "signal") return node.operands;
    if (node.owner !== definition) return [];
    return isCombinational(node)
      ? assignedExpressions(driverTree(node))
      : (indirect.get(node) ?? []);
  };

  // For each visited node, the inputs that reach it as a bit set; OPEN while it is on the stack.
  const OPEN = -1n;
  const inputs = definition.ports.filter((port) => port.role === "input");
  const reached = new Map<Expression, bigint>(inputs.map((input, i) => [input, 1n << BigInt(i)]));
  const stack: { node: Expression; sources: readonly Expression[]; next: number; set: bigint }[] =
    [];
  const open = (node: Expression): void => {
    reached.set(node, OPEN);
    stack.push({ node, sources: sourcesOf(node), next: 0, set: 0n });
  };

  for (const root of definition.signals) {
    if (!reached.has(root)) open(root);
    for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
      const source = top.sources.at(top.next);
      if (source === undefined) {
        reached.set(top.node, top.set);
        stack.pop();
        continue;
      }
      const set = source.kind === "constant" ? 0n : reached.get(source);
      if (set === undefined) {
        open(source);
        continue;
      }
      top.next++;
      if (set !== OPEN) top.set |= set;
      else
        reportLoop(
          stack.slice(stack.findIndex(({ node }) => node === source)).map(({ node }) => node),
        );
    }
  }

  for (const port of definition.ports.filter(({ role }) => role === "output")) {
    const set = reached.get(port) ?? 0n;
    definition.feedthrough.set(
      port,
      set === 0n ? [] : inputs.filter((_, i) => ((set >> BigInt(i)) & 1n) === 1n),
    );
  }
}
