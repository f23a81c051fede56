/** Check: what enters a synchroniser comes straight from a register, and changes a bit at a time. */

import { describe, diagnose } from "../builder.js";
import type { Problem } from "../builder.js";
import type { Diagnostic } from "../diagnostics.js";
import { soleValue } from "../drivers.js";
import { isConstant, sliceParts } from "../expression.js";
import { isCombinational } from "../netlist.js";
import type { Definition, Expression, Instance, Signal, Synchronised } from "../netlist.js";

/** One bit, and the instances that were entered on the way to it, innermost last. */
interface Place {
  readonly node: Expression;
  readonly index: number;
  readonly within: readonly Instance[];
}

/** Follows bits back through wires, inverters and ports, in the whole design. */
class Tracer {
  private readonly outputs = new Map<Signal, [Instance, Signal]>();
  private readonly uses = new Map<Definition, Instance[]>();
  private readonly unregistered = new Set<Expression>();
  /** With one clock and nothing from outside, as in most benches, all logic settles in time. */
  private readonly isClosed: boolean;

  /** The top is the last of `definitions`. */
  constructor(definitions: readonly Definition[]) {
    this.isClosed =
      definitions.every(({ otherDomains, external }) => otherDomains.size === 0 && !external) &&
      definitions[definitions.length - 1].ports.every(({ role }) => role === "output");
    for (const instance of definitions.flatMap(({ instances }) => instances)) {
      const { definition, connections } = instance;
      if (this.uses.get(definition)?.push(instance) === undefined) {
        this.uses.set(definition, [instance]);
      }
      for (const [port, signal] of connections) {
        const isKnown = port.role === "output" && definition.external === undefined;
        if (isKnown) this.outputs.set(signal, [instance, port]);
      }
    }
    for (const { latency, reads } of definitions.flatMap(({ memories }) => memories)) {
      if (latency === 0) for (const { data } of reads) this.unregistered.add(data);
    }
  }

  /** Where a bit starts: one node for each place in which its module is used. */
  starts(node: Expression, index: number): Expression[] {
    const found = new Set<Expression>();
    const pending: Place[] = [{ node, index, within: [] }];
    for (let place = pending.pop(); place !== undefined; place = pending.pop()) {
      const earlier = this.before(place);
      if (earlier.length === 0) found.add(place.node);
      pending.push(...earlier);
    }
    return [...found];
  }

  mayGlitch(start: Expression): boolean {
    if (this.isClosed) return false;
    if (start.kind !== "signal") return start.kind !== "constant";
    return (isCombinational(start) && start.scripted !== true) || this.unregistered.has(start);
  }

  private before(place: Place): Place[] {
    const { node, index, within } = place;
    if (node.kind === "not") return [{ ...place, node: node.operands[0] }];
    if (node.kind === "slice") return [{ node: node.operands[0], index: index + node.low, within }];
    if (node.kind === "concat") {
      return [{ node: sliceParts(node.operands, index, 1)[0], index: 0, within }];
    }
    if (node.kind !== "signal" || node.scripted === true) return [];
    const output = this.outputs.get(node);
    if (output !== undefined) return [{ node: output[1], index, within: [...within, output[0]] }];
    if (node.role === "input" || node === node.owner.domain.reset) {
      const instances = within.length > 0 ? within.slice(-1) : (this.uses.get(node.owner) ?? []);
      return instances.map(({ connections, domain }) => ({
        node: connections.get(node) ?? domain.reset,
        index,
        within: within.slice(0, -1),
      }));
    }
    const value = soleValue(node);
    return value === undefined ? [] : [{ ...place, node: value }];
  }
}

function isHalf(half: Expression, whole: Expression): boolean {
  if (half.kind !== "concat" || half.operands.length !== 2) return false;
  const [top, rest] = half.operands;
  const shifted = rest.kind === "slice" && rest.operands[0] === whole && rest.low === 1;
  return shifted && top.width === 1 && isConstant(top, 0n);
}

/** Whether it is a register that is set to `x ^ (x >> 1)` alone. */
function holdsGrayCode(start: Expression): boolean {
  const isGray = (value: Expression | undefined): boolean => {
    if (value?.kind === "signal") return isGray(soleValue(value));
    if (value?.kind !== "xor") return false;
    const [a, b] = value.operands;
    return isHalf(a, b) || isHalf(b, a);
  };
  const isRegister = start.kind === "signal" && start.role === "register";
  return isRegister && start.assignments.every(({ value }) => isGray(value));
}

function problemsOf(crossing: Synchronised, tracer: Tracer): Problem[] {
  const { leaves, bitsAreSafe, glitchFree, origin } = crossing;
  const bits = leaves
    .flatMap((leaf) => Array.from({ length: leaf.width }, (_, i) => tracer.starts(leaf, i)))
    .map((starts) => starts.filter(({ kind }) => kind !== "constant"))
    .filter((starts) => starts.length > 0);
  const what = leaves.length === 1 && leaves[0].kind === "signal" ? describe(leaves[0]) : "a value";
  const problems: Problem[] = [];
  if (!glitchFree && bits.flat().some((start) => tracer.mayGlitch(start))) {
    problems.push({
      code: "unsafe-crossing",
      message: `synchronise is given ${what} that comes from logic, and may catch a glitch of it`,
      fix: "register it in its own domain first; or, if it has no glitch, pass { glitchFree: true }",
      origin,
    });
  }
  const isOneCode = bits.every((starts) =>
    starts.every((start) => bits[0].includes(start) && holdsGrayCode(start)),
  );
  if (!bitsAreSafe && bits.length > 1 && !isOneCode) {
    problems.push({
      code: "unsafe-crossing",
      message: `synchronise is given ${what} of ${bits.length} bits, which may arrive in different cycles and show a value that it never had`,
      fix: 'use asyncQueue, or a Gray code; or, if it is safe, pass { bits: "gray" } or { bits: "independent" }',
      origin,
    });
  }
  return problems;
}

/** Gives warnings. It needs the whole design, because the source may lie in any module. */
export function checkSynchronisers(definitions: readonly Definition[]): Diagnostic[] {
  let tracer: Tracer | undefined;
  return definitions.flatMap((definition) =>
    definition.synchronised
      .flatMap((crossing) => problemsOf(crossing, (tracer ??= new Tracer(definitions))))
      .map((problem) => diagnose(problem, definition)),
  );
}
