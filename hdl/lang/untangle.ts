/** Splits vectors that depend on themselves into bits, so that only true loops are left. */

import { inDependencyOrder, operandsOf } from "./dependencies.js";
import type { Sources } from "./dependencies.js";
import { addPart } from "./drivers.js";
import * as build from "./expression.js";
import { isCombinational } from "./netlist.js";
import type { Expression, Operation, Signal } from "./netlist.js";

type BitsOf = (node: Expression) => readonly Expression[];

/** The nodes that lie on a loop, by Kosaraju's algorithm. */
function onLoops(order: readonly Expression[], sourcesOf: Sources): Set<Expression> {
  const readers = new Map<Expression, Expression[]>(order.map((node) => [node, []]));
  for (const node of order) for (const source of sourcesOf(node)) readers.get(source)?.push(node);
  const placed = new Set<Expression>();
  const looping = new Set<Expression>();
  for (const start of order.toReversed()) {
    if (placed.has(start)) continue;
    const component = [start];
    placed.add(start);
    for (const node of component) {
      for (const reader of readers.get(node) ?? []) {
        if (!placed.has(reader)) component.push(reader);
        placed.add(reader);
      }
    }
    if (component.length > 1) for (const node of component) looping.add(node);
  }
  return looping;
}

/** The bits of an operation, lowest first, unless each may depend on all of its operands' bits. */
function bitwise(node: Operation, bitsOf: BitsOf): Expression[] | undefined {
  const { kind, width, low } = node;
  const [first, ...rest] = node.operands;
  const each = (make: (i: number) => Expression): Expression[] =>
    Array.from({ length: width }, (_, i) => make(i));
  switch (kind) {
    case "not":
      return bitsOf(first).map(build.not);
    case "and":
    case "or":
    case "xor":
      return each((i) => build.binary(kind, bitsOf(first)[i], bitsOf(rest[0])[i]));
    case "mux":
      return each((i) => build.mux(first, bitsOf(rest[0])[i], bitsOf(rest[1])[i]));
    case "pick":
      return each((i) =>
        build.pick(
          first,
          rest.map((item) => bitsOf(item)[i]),
        ),
      );
    case "concat":
      return node.operands.toReversed().flatMap(bitsOf);
    case "repeat":
      return each((i) => bitsOf(first)[i % first.width]);
    case "slice":
      return bitsOf(first).slice(low, low + width);
    default:
      return undefined;
  }
}

/** Rewrites the loops among `order` in place. Returns the signal that each new bit is part of. */
export function untangle(order: readonly Expression[], sourcesOf: Sources): Map<Signal, Signal> {
  const looping = onLoops(order, sourcesOf);
  const bits = new Map<Expression, readonly Expression[]>();
  const bitsOf: BitsOf = (node) => {
    const found =
      bits.get(node) ?? Array.from({ length: node.width }, (_, i) => build.slice(node, i, 1));
    bits.set(node, found);
    return found;
  };

  const partsOf = new Map<Signal, Signal[]>();
  for (const node of looping) {
    if (node.kind !== "signal" || !isCombinational(node) || node.width === 1) continue;
    const parts = Array.from({ length: node.width }, (_, i) => addPart(node, i, 1));
    partsOf.set(node, parts);
    bits.set(node, parts);
  }
  for (const node of inDependencyOrder(looping, (each) =>
    looping.has(each) ? operandsOf(each) : [],
  )) {
    if (node.kind === "signal" || node.kind === "constant" || !looping.has(node)) continue;
    const found = bitwise(node, bitsOf);
    if (found === undefined) continue;
    bits.set(node, found);
    node.kind = "concat";
    node.operands = found.toReversed();
  }

  const wholes = new Map<Signal, Signal>();
  for (const [signal, parts] of partsOf) {
    parts.forEach((target, i) => {
      wholes.set(target, signal);
      target.assignments = signal.assignments.map((each) => ({
        ...each,
        target,
        value: bitsOf(each.value)[i],
      }));
    });
    const value = build.concat(parts.toReversed());
    signal.assignments = [{ ...signal.assignments[0], guard: undefined, value }];
  }
  return wholes;
}
