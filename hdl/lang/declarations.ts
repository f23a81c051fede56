/** Declares ports, wires and registers in the module under construction. */

import { currentBatch } from "./batch.js";
import type { Bool } from "./bits.js";
import { addSignal, builderFor, newDeclaration, registerSite, report } from "./builder.js";
import { captureOrigin } from "./diagnostics.js";
import { EMPTY } from "./expression.js";
import type { Role } from "./netlist.js";
import { expectOneWay, expectType, LEAVES } from "./value.js";
import type { Like, Type, Value } from "./value.js";

/** A constant of type `V`. Where no signal could belong, a JavaScript boolean is one too. */
export type Initial<V extends Value> = Like<V> | (V extends Bool ? boolean : never);

/** @internal */
export function declare<V extends Value>(type: Type<V>, role: Role, flippedRole = role): V {
  const builder = builderFor(role);
  const { definition } = builder;
  // The emitter may still find fault with a port, when it is too late to trace it.
  const isPort = role === "input" || role === "output" || role === "inout";
  const declaration = newDeclaration(
    isPort && currentBatch() === undefined ? captureOrigin() : undefined,
  );
  const value = expectType(type, role).wrap(
    type.leaves.map(({ width, flipped }) =>
      width === 0 ? EMPTY : addSignal(definition, flipped ? flippedRole : role, width, declaration),
    ),
  );
  declaration.value = value;
  if (role === "register") declaration.declaredAt = registerSite(builder);
  return value;
}

/** @internal Gives the signals of `value` their initial values. */
export function initialise<V extends Value>(value: V, type: Type<V>, initial: Initial<V>): V {
  const leaves = type.of(initial)[LEAVES];
  value[LEAVES].forEach((signal, i) => {
    const leaf = leaves[i];
    if (leaf.kind !== "constant") {
      report({
        code: "not-constant",
        message: "an initial value must be a constant",
        fix: "use a literal, and load other values with set",
      });
    } else if (signal.kind === "signal") {
      signal.initial = leaf;
    }
  });
  return value;
}

/** A combinational signal. It must be set on every path. */
export function wire<V extends Value>(type: Type<V>): V {
  return declare(type, "wire");
}

/** A register. It holds its value unless set, and is `initial` at power-up and after reset. */
export function reg<V extends Value>(type: Type<V>, initial?: NoInfer<Initial<V>>): V {
  const value = declare(expectOneWay(type, "a register"), "register");
  return initial === undefined ? value : initialise<V>(value, type, initial);
}
