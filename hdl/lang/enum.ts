/** Enumerations, whose members keep their names in the Verilog. */

import { Bool, Data, indexWidth } from "./bits.js";
import { fail, report } from "./builder.js";
import { constant } from "./expression.js";
import type { Expression } from "./netlist.js";
import { snakeCase } from "./names.js";
import { Type } from "./value.js";

class EnumValue<M extends string> extends Data<M> {
  /** Whether the value is any of `members`. */
  is(...members: M[]): Bool {
    return members.reduce<Bool>((found, member) => found.or(this.eq(member)), Bool.of(0));
  }
}

export class EnumType<M extends string> extends Type<Enum<M>> {
  /** @internal */
  constructor(
    private readonly name: string,
    /** In the order of their codes, which count from 0. */
    readonly members: readonly M[],
  ) {
    const leaf = { path: "", width: indexWidth(members.length), flipped: false };
    super([leaf], `${name}(${members.join(" | ")})`);
  }

  /** @internal */
  wrap(leaves: readonly Expression[]): Enum<M> {
    return new EnumValue(this, leaves);
  }

  /** @internal */
  protected literalLeaves(member: unknown): Expression[] | undefined {
    if (typeof member !== "string") return undefined;
    const code = this.members.indexOf(member as M);
    if (code < 0) {
      report({
        code: "unknown-member",
        message: `${this.name} has no member '${member}'`,
        fix: `use one of ${this.members.join(", ")}`,
      });
    }
    const label = { type: snakeCase(this.name), member: snakeCase(member) };
    return [{ ...constant(BigInt(code), this.width), label }];
  }

  /** @internal */
  protected override zeroLeaves(): Expression[] {
    return [...this.coerce(this.members[0])];
  }
}

export interface Enum<M extends string> extends EnumValue<M> {}

/** A type with the given members. A member's name is its literal: `state.set("idle")`. */
export function Enum<const M extends string>(name: string, members: readonly M[]): EnumType<M> {
  const listed: unknown = members;
  const valid =
    typeof name === "string" &&
    Array.isArray(listed) &&
    members.length > 0 &&
    members.every((member) => typeof member === "string") &&
    new Set(members).size === members.length;
  if (!valid) {
    fail({
      code: "bad-enum",
      message: "an enum needs a name and a list of distinct member names",
      fix: 'write it as Enum("State", ["idle", "busy"])',
    });
  }
  return new EnumType(name, members);
}
