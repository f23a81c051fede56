/** Signals with several drivers, of which all but one let go. */

import { condition } from "./bits.js";
import type { Bool } from "./bits.js";
import { builderFor, checkOwned, describe, report } from "./builder.js";
import { declare } from "./declarations.js";
import { binary } from "./expression.js";
import { guardCondition } from "./guards.js";
import { isShared } from "./netlist.js";
import type { Expression } from "./netlist.js";
import { LEAVES, typeOf } from "./value.js";
import type { Like, Type, Value } from "./value.js";

/** @internal Whether it is an inout port, a net, or some of their bits. */
export function isPin(expression: Expression): boolean {
  if (expression.kind === "signal") return isShared(expression);
  return (
    (expression.kind === "slice" || expression.kind === "concat") &&
    expression.operands.every(isPin)
  );
}

/** A wire that joins the inout ports of instances, and that `tristate` may drive. */
export function net<V extends Value>(type: Type<V>): V {
  return declare(type, "net");
}

/** Drives an inout port or a net while `enable` and the conditions in force hold. */
export function tristate<V extends Value>(pin: V, value: NoInfer<Like<V>>, enable: Bool): void {
  const { definition, guard } = builderFor("tristate");
  const values = typeOf(pin).coerce(value);
  const enabled = binary("and", guardCondition(guard), condition(enable, "tristate"));
  pin[LEAVES].forEach((leaf, i) => {
    if (leaf.width === 0) return;
    [leaf, values[i], enabled].forEach(checkOwned);
    if (isPin(leaf)) {
      definition.tristates.push({ pin: leaf, value: values[i], enable: enabled });
      return;
    }
    report(() => ({
      code: "bad-pin",
      message: `tristate cannot drive ${describe(leaf)}`,
      fix: "pass an inout port or a net; use set for anything else",
    }));
  });
}
