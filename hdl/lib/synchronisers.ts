/** Brings signals from other clock domains into the current one. */

import { builderFor } from "../lang/builder.js";
import { captureOrigin } from "../lang/diagnostics.js";
import {
  attributes,
  Bool,
  clockDomain,
  crossing,
  Module,
  instance,
  reg,
  typeOf,
} from "../lang/index.js";
import type { ClockDomain, Like, Value } from "../lang/index.js";
import { expectInteger, expectOneOf, LEAVES } from "../lang/value.js";

export interface SynchroniserOptions<V extends Value> {
  /** The number of flip-flops in a row; 2 by default. */
  readonly stages?: number;
  /** The value during reset; zero by default. */
  readonly initial?: Like<V>;
  /** Says why several bits may cross: only one changes at a time, or they are unrelated. */
  readonly bits?: "gray" | "independent";
  /** Says that a value which does not come straight from a register has no glitch that matters. */
  readonly glitchFree?: boolean;
}

/**
 * `value`, some cycles later, in the current domain. Each bit crosses alone, so several bits are
 * safe only if they are unrelated or if one changes at a time. `value` should come from a register.
 * Anything else gets a warning, unless the options say that it is meant.
 */
export function synchronise<V extends Value>(
  value: V,
  { stages = 2, initial, bits, glitchFree = false }: NoInfer<SynchroniserOptions<V>> = {},
): V {
  expectInteger(stages, "the number of stages", 2, 16);
  const type = typeOf(value);
  if (bits !== undefined) expectOneOf(bits, ["gray", "independent"], "the option bits");
  builderFor("synchronise").definition.synchronised.push({
    leaves: value[LEAVES],
    bitsAreSafe: bits !== undefined,
    glitchFree,
    origin: captureOrigin(),
  });
  let last = crossing(value);
  for (let i = 0; i < stages; i++) {
    const stage = attributes(reg(type, initial ?? type.zero), { ASYNC_REG: "TRUE" });
    stage.set(last);
    last = stage;
  }
  return last;
}

class ResetSynchroniser extends Module {
  readonly held = this.output(Bool);

  protected build(): void {
    this.held.set(synchronise(Bool.of(0), { initial: 1 }));
  }
}

/** A reset for `clock`. It rises with `reset`, and falls at the second edge after `reset` has. */
export function synchroniseReset(clock: Bool, reset: Bool): Bool {
  const domain = clockDomain({ clock, reset: crossing(reset), resetStyle: "async" });
  return domain.run(() => instance(ResetSynchroniser)).held;
}

/**
 * One cycle high in the current domain for each cycle in which `pulse` is high in `source`. Pulses
 * must be at least two cycles of the current domain apart.
 */
export function synchronisePulse(pulse: Bool, source: ClockDomain): Bool {
  const toggle = source.run(() => reg(Bool, 0));
  toggle.set(toggle.xor(pulse));
  const level = synchronise(toggle);
  const previous = reg(Bool, 0);
  previous.set(level);
  return level.xor(previous);
}
