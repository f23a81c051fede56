/** Statements for simulation and proof. They run at each clock edge outside reset; synthesis omits them. */

import { bool, condition, UInt } from "./bits.js";
import type { Bool } from "./bits.js";
import { builderFor, checkOwned } from "./builder.js";
import { declare, initialise } from "./declarations.js";
import { captureOrigin } from "./diagnostics.js";
import { EnumType } from "./enum.js";
import { constant, equal, known, mux, pick } from "./expression.js";
import type { Expression, Property, Radix, TextPart } from "./netlist.js";
import { currentSite } from "./sites.js";
import { expectInteger, expectValue, pack, typeOf, Value } from "./value.js";

/** Fixed text mixed with values. */
class Text {
  /** @internal */
  constructor(/** @internal */ readonly parts: readonly TextPart[]) {}
}

export type { Text };
export type Printable = Value | Text | string | number | bigint;

/** Verilator prints no wider value, and Icarus reads no longer string once it is escaped. */
const WIDEST_PRINTED = 8192;
const LONGEST_TEXT = 4000;

function checked(parts: readonly TextPart[]): readonly TextPart[] {
  const fixed = parts.filter((part) => typeof part === "string").join("");
  expectInteger(Buffer.byteLength(fixed), "the length of the text", 0, LONGEST_TEXT);
  return parts;
}

function formatted(value: Expression, radix: Radix): Text {
  expectInteger(value.width, "the width of a printed value", 0, WIDEST_PRINTED);
  checkOwned(value);
  return new Text([value.width === 0 ? "0" : { value, radix }]);
}

function memberName(code: Expression, type: EnumType<string>): Text {
  const { members, isCounted } = type;
  if (isCounted && members.length === 1) return new Text(members);
  const names = members.map((member) => Buffer.from(member));
  const width = 8 * Math.max(...names.map((name) => name.length));
  const spelt = (name: Buffer): Expression => constant(BigInt(`0x0${name.toString("hex")}`), width);
  if (isCounted) return formatted(pick(code, names.map(spelt)), "text");
  const found = names.reduce(
    (rest, name, i) => mux(equal(code, constant(type.codes[i], code.width)), spelt(name), rest),
    spelt(Buffer.from("?")),
  );
  return formatted(found, "text");
}

function toText(item: Printable): Text {
  if (item instanceof Text) return item;
  if (!(item instanceof Value)) return new Text([String(item)]);
  const type = typeOf(item);
  if (type instanceof EnumType) return memberName(pack(item), type as EnumType<string>);
  return formatted(pack(item), type.description.startsWith("SInt(") ? "signed" : "decimal");
}

/** A template of text and values. Numbers appear in decimal, and enums by name. */
export function text(strings: readonly string[], ...items: readonly Printable[]): Text {
  return new Text(
    strings.flatMap((fixed, i) => [fixed, ...(i < items.length ? toText(items[i]).parts : [])]),
  );
}

/** A value in hexadecimal, with leading zeros. */
export function hex(value: Value): Text {
  return formatted(pack(expectValue(value, "hex")), "hex");
}

/** A value in binary, with leading zeros. */
export function binary(value: Value): Text {
  return formatted(pack(expectValue(value, "binary")), "binary");
}

/** A byte as a character. */
export function character(value: UInt): Text {
  return formatted(UInt(8).coerce(value)[0], "character");
}

/** @internal Bytes as text, the first most significant, without leading zeros. */
export function characters(value: UInt): Text {
  return formatted(value.bits, "text");
}

/** Prints one line made of `items`: ``print(text`count is ${count}`)``. */
export function print(...items: readonly Printable[]): void {
  const { definition, guard, domain } = builderFor("print");
  definition.effects.push({
    kind: "print",
    guard,
    domain,
    site: currentSite(),
    text: checked(items.flatMap((item) => toText(item).parts)),
  });
}

function addProperty(kind: Property["kind"], holds: Bool, message: Text | string): void {
  const { definition, guard, domain } = builderFor(kind);
  const expression = condition(holds, kind);
  checkOwned(expression);
  const parts = checked(toText(message).parts);
  const origin = captureOrigin();
  definition.effects.push({
    kind,
    guard,
    domain,
    condition: expression,
    text: parts,
    origin,
    site: currentSite(),
  });
}

/** Stops a simulation with `message` if `holds` is false or unknown. A proof shows it never is. */
export function assert(holds: Bool, message: Text | string = "an assertion does not hold"): void {
  addProperty("assert", holds, message);
}

/** What the module may rely on. A proof of this module takes it as true; all else asserts it. */
export function assume(holds: Bool, message: Text | string = "an assumption does not hold"): void {
  addProperty("assume", holds, message);
}

/** Something that should be able to happen. With `+cover`, a simulation says when it does. */
export function cover(holds: Bool, message: Text | string = "a cover point"): void {
  addProperty("cover", holds, message);
}

/** Ends the simulation. */
export function finish(): void {
  const { definition, guard, domain } = builderFor("finish");
  definition.effects.push({ kind: "finish", guard, domain, site: currentSite() });
}

/** The decimal number given to the simulator as `+name=N`. Without one, it is `otherwise`. */
export function plusarg(name: string, width: number, otherwise: number | bigint = 0): UInt {
  const value = initialise(declare(UInt(width), "plusarg"), UInt(width), otherwise).named(name);
  if (value.bits.kind === "signal") value.bits.owner.plusargs.set(value.bits, name);
  return value;
}

/** Whether no bit is X or Z. It is always true in a two-state simulator. */
export function isKnown(value: Value): Bool {
  return bool(known(pack(expectValue(value, "isKnown"))));
}
