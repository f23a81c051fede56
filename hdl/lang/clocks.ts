/** Clock domains. */

import { bool, condition } from "./bits.js";
import type { Bool } from "./bits.js";
import { builderFor, checkOwned, fail, report } from "./builder.js";
import { unconditionally } from "./control.js";
import { wire } from "./declarations.js";
import { FALSE, isConstant } from "./expression.js";
import type { Domain, ResetStyle } from "./netlist.js";
import { expectFunction, expectOneOf, LEAVES, typeOf } from "./value.js";
import type { Value } from "./value.js";

export interface ClockDomainOptions {
  /** Registers change as it rises. For the falling edge, pass `clock.not()`. */
  readonly clock: Bool;
  /** Active when true. For an active-low pin, pass `resetN.not()`. */
  readonly reset?: Bool;
  /** "sync" by default. With "none", or without a reset, registers only have power-up values. */
  readonly resetStyle?: ResetStyle;
  /** A domain whose edges line up with this one's, so that signals may pass between them. */
  readonly synchronousTo?: ClockDomain;
}

/** A clock and a reset, within one module. */
export class ClockDomain {
  /** @internal */
  constructor(/** @internal */ readonly domain: Domain) {}

  get clock(): Bool {
    return bool(this.domain.clock);
  }

  get reset(): Bool {
    return bool(this.domain.reset);
  }

  get resetStyle(): ResetStyle {
    return this.domain.resetStyle;
  }

  /** Places the registers, memory ports, instances and assertions that `body` makes here. */
  run<T>(body: () => T): T {
    const builder = builderFor("a clock domain");
    checkOwned(this.domain.clock);
    const outer = builder.domain;
    builder.domain = this.domain;
    const result = expectFunction(body, "run")();
    builder.domain = outer;
    return result;
  }
}

/** @internal */
export function expectResetStyle(style: ResetStyle): ResetStyle {
  return expectOneOf(style, ["sync", "async", "none"], "the reset style");
}

/** The domain that a register declared here would be in. */
export function currentDomain(): ClockDomain {
  return new ClockDomain(builderFor("currentDomain").domain);
}

/** A further domain of this module, from signals such as its inputs or a PLL's outputs. */
export function clockDomain(options: ClockDomainOptions): ClockDomain {
  const { definition } = builderFor("clockDomain");
  const clock = condition(options.clock, "a domain's clock");
  const style = expectResetStyle(options.resetStyle ?? "sync");
  const given = options.reset === undefined ? FALSE : condition(options.reset, "a domain's reset");
  const reset = style === "none" ? FALSE : given;
  if (clock.kind === "constant" || isConstant(reset, 1n)) {
    fail({
      code: "bad-clock",
      message: clock.kind === "constant" ? "the clock is a constant" : "the reset never ends",
      fix: "pass signals, such as inputs of the module",
    });
  }
  if (options.reset === undefined && options.resetStyle !== undefined && style !== "none") {
    report({
      code: "bad-clock",
      message: `the reset style is "${style}", but there is no reset`,
      fix: "pass a reset, or leave the style out",
    });
  }
  const related = options.synchronousTo?.domain;
  [clock, reset, related?.clock ?? FALSE].forEach(checkOwned);
  const domain: Domain = { clock, reset, resetStyle: reset.kind === "constant" ? "none" : style };
  definition.otherDomains.set(domain, related);
  return new ClockDomain(domain);
}

/** `value`, free to be used in any domain. It adds no hardware: the caller makes the crossing safe. */
export function crossing<V extends Value>(value: V): V {
  return unconditionally(() => {
    const result = wire(typeOf(value));
    result.set(value);
    for (const leaf of result[LEAVES]) if (leaf.kind === "signal") leaf.declaration.crosses = true;
    return result;
  });
}
