/** Records assignments in the module under construction. */

import { builderFor, checkOwned, describe, registerSite, report } from "./builder.js";
import type { Builder } from "./builder.js";
import type { Origin } from "./diagnostics.js";
import { constant, ones, slice } from "./expression.js";
import { isCombinational, isShared } from "./netlist.js";
import type { Conditional, Expression, Guard, Signal } from "./netlist.js";
import { currentSite } from "./sites.js";

const READ_ONLY_FIX: Partial<Record<Signal["role"], string>> = {
  input: "the parent drives an input; declare an output or a wire instead",
  instanceOutput: "the instance drives its own outputs; read this one instead",
  inout: "drive it with tristate",
  net: "drive it with tristate",
  memoryData: "use the memory's write method",
};

/** Assigns `value` to the bits of `target` from `low` up, under the conditions in force. */
export function assign(target: Expression, value: Expression, origin: Origin): void {
  const builder = builderFor("set");
  checkOwned(value);
  assignPart(builder, builder.guard, target, 0, value, origin);
}

/** Whether `assign` can drive it. */
export function isAssignable(target: Expression): boolean {
  if (target.kind === "signal") return isCombinational(target) || target.role === "register";
  if (target.kind === "constant") return target.width === 0;
  if (target.kind === "pick") return target.operands.slice(1).every(isAssignable);
  const isPart = target.kind === "slice" || target.kind === "concat";
  return isPart && target.operands.every(isAssignable);
}

function assignPart(
  builder: Builder,
  guard: Guard | undefined,
  target: Expression,
  low: number,
  value: Expression,
  origin: Origin,
): void {
  if (value.width === 0) return;
  if (target.kind === "slice") {
    assignPart(builder, guard, target.operands[0], target.low + low, value, origin);
  } else if (target.kind === "concat") {
    let base = 0;
    for (const part of target.operands.toReversed()) {
      const from = Math.max(low, base);
      const width = Math.min(low + value.width, base + part.width) - from;
      if (width > 0) {
        assignPart(builder, guard, part, from - base, slice(value, from - low, width), origin);
      }
      base += part.width;
    }
  } else if (target.kind === "pick") {
    const [subject, ...items] = target.operands;
    const cases = items.map((_, i) => [
      { value: constant(BigInt(i), subject.width), mask: ones(subject.width) },
    ]);
    const site = currentSite();
    const conditional: Conditional = { kind: "switch", subject, cases, complete: false, site };
    items.forEach((item, branch) => {
      assignPart(builder, { parent: guard, conditional, branch }, item, low, value, origin);
    });
  } else if (target.kind === "signal" && target.owner !== builder.definition) {
    checkOwned(target);
  } else if (target.kind === "signal" && (isCombinational(target) || target.role === "register")) {
    const order = builder.statements++;
    if (target.role === "register" && guard === undefined) {
      target.declaration.setAt ??= registerSite(builder);
    }
    target.assignments.push({ kind: "assignment", guard, target, low, value, origin, order });
  } else {
    const fix = target.kind === "signal" ? READ_ONLY_FIX[target.role] : undefined;
    const driven = target.kind === "signal" && fix !== undefined && !isShared(target);
    report(() => ({
      code: driven ? "multiple-drivers" : "not-assignable",
      message: `${describe(target)} ${driven ? "already has a driver" : "cannot be assigned"}`,
      fix: fix ?? "assign to a wire, a register or an output",
      origin,
    }));
  }
}
