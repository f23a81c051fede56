/** Enumerations, whose members keep their names in the Verilog. */

import { Bool, Data, indexWidth } from "./bits.js";
import { fail, report } from "./builder.js";
import { constant } from "./expression.js";
import type { Expression } from "./netlist.js";
import { snakeCase } from "./names.js";
import { MAX_WIDTH } from "./netlist.js";
import { expectInteger, Type } from "./value.js";

class EnumValue<M extends string> extends Data<M> {
  /** Whether the value is any of `members`. */
  is(...members: M[]): Bool {
    return members.reduce<Bool>((found, member) => found.or(this.eq(member)), Bool.of(0));
  }
}

function isCounted(codes: readonly bigint[], width: number): boolean {
  return width === indexWidth(codes.length) && codes.every((code, i) => code === BigInt(i));
}

export class EnumType<M extends string> extends Type<Enum<M>> {
  /** @internal */
  constructor(
    private readonly name: string,
    /** In the order in which they were given. */
    readonly members: readonly M[],
    /** Each member's, in the same order. */
    readonly codes: readonly bigint[],
    width: number,
  ) {
    const counted = isCounted(codes, width);
    const listed = members.map((member, i) => (counted ? member : `${member} = ${codes[i]}`));
    super(
      [{ path: "", width, flipped: false }],
      `${name}(${listed.join(" | ")}${counted ? "" : `, ${width} bits`})`,
    );
  }

  /** @internal Its codes are those that a list of its members would get. */
  get isCounted(): boolean {
    return isCounted(this.codes, this.width);
  }

  /** @internal */
  memberWith(code: bigint): M | undefined {
    return this.members.find((_, i) => this.codes[i] === code);
  }

  /** @internal */
  wrap(leaves: readonly Expression[]): Enum<M> {
    return new EnumValue(this, leaves);
  }

  /** @internal */
  protected literalLeaves(member: unknown): Expression[] | undefined {
    if (typeof member !== "string") return undefined;
    const place = this.members.indexOf(member as M);
    if (place < 0) {
      report({
        code: "unknown-member",
        message: `${this.name} has no member '${member}'`,
        fix: `use one of ${this.members.join(", ")}`,
      });
    }
    const label = { type: snakeCase(this.name), member: snakeCase(member) };
    return [{ ...constant(this.codes.at(place) ?? 0n, this.width), label }];
  }

  /** @internal */
  protected override zeroLeaves(): Expression[] {
    return [...this.coerce(this.memberWith(0n) ?? this.members[0])];
  }
}

export interface Enum<M extends string> extends EnumValue<M> {}

function isCode(code: unknown): code is number | bigint {
  return (typeof code === "bigint" || Number.isSafeInteger(code)) && (code as number) >= 0;
}

function entriesOf(members: unknown): (readonly [member: unknown, code: unknown])[] {
  if (Array.isArray(members)) return members.map((member: unknown, code) => [member, code]);
  return typeof members === "object" && members !== null ? Object.entries(members) : [];
}

/**
 * A type with the given members. A member's name is its literal: `state.set("idle")`. A list is coded
 * from 0, and an object gives each member its code. By default it is as wide as the largest code.
 */
export function Enum<const M extends string>(
  name: string,
  members: readonly M[] | Readonly<Record<M, number | bigint>>,
  width?: number,
): EnumType<M> {
  const entries = entriesOf(members);
  const names = entries.flatMap(([member]) => (typeof member === "string" ? (member as M) : []));
  if (typeof name !== "string" || entries.length === 0 || new Set(names).size !== entries.length) {
    fail({
      code: "bad-enum",
      message: "an enum needs a name and a list of distinct member names",
      fix: 'write it as Enum("State", ["idle", "busy"]), or Enum("State", { idle: 1, busy: 2 })',
    });
  }
  const codes = entries.map(([member, code]) => {
    if (isCode(code)) return BigInt(code);
    return fail({
      code: "bad-enum",
      message: `the code of ${name}'s '${String(member)}' is ${String(code)}`,
      fix: "use a whole number that is not negative",
    });
  });
  const firstWith = new Map<bigint, M>();
  for (const [i, code] of codes.entries()) {
    const other = firstWith.get(code);
    firstWith.set(code, names[i]);
    if (other === undefined) continue;
    fail({
      code: "bad-enum",
      message: `${name}'s '${other}' and '${names[i]}' both have the code ${code}`,
      fix: "give each member a code of its own",
    });
  }
  const largest = codes.reduce((a, b) => (a > b ? a : b));
  const least = largest === 0n ? 0 : largest.toString(2).length;
  return new EnumType(
    name,
    names,
    codes,
    expectInteger(width ?? least, `the width of ${name}`, least, MAX_WIDTH),
  );
}
