/** Check: nothing reads a register, memory or net that can never have a value. */

import { describe, report } from "../builder.js";
import { inDependencyOrder, operandsOf } from "../dependencies.js";
import type { Origin } from "../diagnostics.js";
import { assignedExpressions } from "../drivers.js";
import { nest, treeExpressions } from "../guards.js";
import { effectExpressions } from "../netlist.js";
import type { Definition, Expression } from "../netlist.js";

interface Empty {
  readonly what: string;
  readonly fix: string;
  readonly origin: Origin;
}

function drivenPins({ tristates, instances }: Definition): Set<Expression> {
  const joined = instances.flatMap(({ connections }) =>
    [...connections].flatMap(([{ role }, signal]) => (role === "inout" ? signal.assignments : [])),
  );
  const pins = [...tristates.map(({ pin }) => pin), ...joined.map(({ value }) => value)];
  return new Set(inDependencyOrder(pins, operandsOf));
}

function findEmpty(definition: Definition): Map<Expression, Empty> {
  const empty = new Map<Expression, Empty>();
  let pins: Set<Expression> | undefined;
  for (const signal of definition.signals) {
    const { role, initial, assignments, declaration } = signal;
    const add = (fix: string): void => {
      empty.set(signal, { what: describe(signal), fix, origin: declaration.origin });
    };
    if (role === "register" && initial === undefined && assignments.length === 0) {
      add("set it, or give it a reset value");
    } else if (role === "net" && !(pins ??= drivenPins(definition)).has(signal)) {
      add("drive it with tristate, or connect an inout port to it");
    }
  }
  for (const memory of definition.memories) {
    const { name = "memory", writes, contents, image, preload, reads, origin } = memory;
    if (writes.length > 0 || (contents ?? image ?? preload) !== undefined) continue;
    const fix = "write it, or give it contents";
    for (const { data } of reads) empty.set(data, { what: `'${name}'`, fix, origin });
  }
  return empty;
}

/** A field of a stored struct may well be neither set nor read, so only a read is an error. */
export function checkStored(definition: Definition): void {
  const empty = findEmpty(definition);
  if (empty.size === 0) return;
  const { signals, effects, memories, tristates } = definition;
  const ends = [
    ...signals.filter(({ role }) => role === "output" || role === "instanceInput"),
    ...treeExpressions(nest(effects), effectExpressions),
    ...memories.flatMap(({ writes }) => writes.flatMap(({ data, address }) => [data, address])),
    ...tristates.flatMap(({ value, enable }) => [value, enable]),
  ];
  const read = inDependencyOrder(ends, (node) =>
    node.kind === "signal" ? assignedExpressions(nest(node.assignments)) : operandsOf(node),
  );
  for (const { what, fix, origin } of read.flatMap((node) => empty.get(node) ?? [])) {
    report({ code: "undriven", message: `${what} is read, but never given a value`, fix, origin });
  }
}
