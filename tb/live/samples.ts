/** What the simulator said of one moment, and the JavaScript values of signals in it. */

import { rebuild } from "../../gen/verilog/constants.js";
import { EnumType } from "../../hdl/lang/enum.js";
import { constant } from "../../hdl/lang/expression.js";
import {
  Bool,
  type Enum,
  type SInt,
  type Stream,
  typeOf,
  type UInt,
  type Value,
  type Vec,
} from "../../hdl/lang/index.js";
import type { Expression, Signal } from "../../hdl/lang/netlist.js";
import { pack } from "../../hdl/lang/value.js";
import { partsOf } from "../lang/values.js";
import type { Device, Source } from "./device.js";
import type { Reply } from "./link.js";

/** What a live bench reads for a value: a boolean, bigint, enum member, array or object. */
export type Sample<V> = V extends Bool
  ? boolean
  : V extends UInt | SInt
    ? bigint
    : V extends Enum<infer Member>
      ? Member
      : V extends Vec<infer Item>
        ? Sample<Item>[]
        : V extends Stream<infer Payload>
          ? { valid: boolean; ready: boolean; payload: Sample<Payload> }
          : { -readonly [K in keyof V as V[K] extends Value ? K & string : never]: Sample<V[K]> };

const UNKNOWN = /[xz]/i;
const WIDEST_SHOWN = 4096;

/** Thrown for a value that JavaScript has nothing for. */
export class UnreadableValue extends Error {}

export function probeKey({ probe, address = 0 }: Source): string {
  return `${probe?.id.toString(16) ?? ""} ${address.toString(16)}`;
}

/** What to call a value in a message. */
export function titleOf(value: Value): string | undefined {
  const bits = pack(value);
  return bits.kind === "constant" ? undefined : bits.name;
}

function isSigned(value: Value): boolean {
  return typeOf(value).description.startsWith("SInt(");
}

/** A Bool, number or enum, as a recorded bench prints it. */
export function shown(value: Value, bits: bigint | undefined): string {
  const type = typeOf(value);
  if (bits === undefined) return "x";
  if (type.width > WIDEST_SHOWN) return `a value of ${type.width} bits`;
  if (type instanceof EnumType) return String(type.memberWith(bits) ?? bits);
  const number = isSigned(value) ? BigInt.asIntN(type.width, bits) : bits;
  const digits = bits.toString(16).padStart(Math.ceil(type.width / 4), "0");
  return type.width < 4 ? `${number}` : `${number} (0x${digits})`;
}

/** It lasts until an input changes or time passes, and can be read once its replies are in. */
export class Moment {
  /** By `probeKey`. */
  probes: Map<string, Reply | undefined> | undefined;

  constructor(
    private readonly device: Device,
    private readonly inputs: string,
    private readonly outputs: Reply | undefined,
  ) {}

  /** Undefined if it depends on an X or a Z. */
  bits(expression: Expression): bigint | undefined {
    if (expression.kind === "signal") return this.slice(expression, 0, expression.width);
    const result = this.folded(expression, new Map());
    return result.kind === "constant" ? result.value : undefined;
  }

  read<V extends Value>(value: V): Sample<V> {
    const parts = partsOf(value);
    if (parts === undefined) return this.scalar(value) as Sample<V>;
    const entries = [...parts].map(([key, part]) => [key, this.read(part)] as const);
    const isVector = Symbol.iterator in value;
    return (isVector ? entries.map(([, item]) => item) : Object.fromEntries(entries)) as Sample<V>;
  }

  private scalar(value: Value): unknown {
    const [type, bits] = [typeOf(value), this.bits(pack(value))];
    const refuse = (what: string): never => {
      throw new UnreadableValue(`${titleOf(value) ?? "the value"} is ${what}`);
    };
    if (bits === undefined) return refuse("x, which cannot be read");
    if (type === Bool) return bits === 1n;
    if (type instanceof EnumType) {
      const member: unknown = type.memberWith(bits);
      return member ?? refuse(`${bits}, which is no member of ${type.toString()}`);
    }
    return isSigned(value) ? BigInt.asIntN(type.width, bits) : bits;
  }

  /** An X spoils only the hexadecimal digit that it is in. */
  private slice(signal: Signal, low: number, width: number): bigint | undefined {
    const source = this.device.sourceOf(signal);
    const slot = source.sensed ?? source.driven;
    const reply = slot === undefined ? this.probes?.get(probeKey(source)) : this.outputs;
    const all = slot !== undefined && slot !== source.sensed ? this.inputs : (reply?.digits ?? "x");
    const end = slot === undefined ? all.length : slot.start + slot.digits;
    const digits = all.slice(end - Math.ceil((low + width) / 4), end - Math.floor(low / 4));
    if (digits === "" || UNKNOWN.test(digits)) return undefined;
    const bits = BigInt(`0x${digits}`);
    return width === signal.width ? bits : BigInt.asUintN(width, bits >> BigInt(low % 4));
  }

  /** A constant, unless an unknown operand matters. */
  private folded(node: Expression, done: Map<Expression, Expression>): Expression {
    if (node.kind === "constant") return node;
    const known = done.get(node);
    if (known !== undefined) return known;
    const bitsOf = (signal: Signal, low: number): Expression => {
      const bits = this.slice(signal, low, node.width);
      return bits === undefined ? node : constant(bits, node.width);
    };
    let result: Expression;
    if (node.kind === "signal") result = bitsOf(node, 0);
    else if (node.kind === "slice" && node.operands[0].kind === "signal") {
      result = bitsOf(node.operands[0], node.low);
    } else {
      const operands = node.operands.map((each) => this.folded(each, done));
      const isKnown = BigInt(operands[0].kind === "constant");
      result = node.kind === "known" ? constant(isKnown, 1) : rebuild(node, operands);
    }
    done.set(node, result);
    return result;
  }
}
