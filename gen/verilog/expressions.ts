/**
 * Prints expressions. The operands of every operator already have the width that it works at, and
 * each signed operation is sealed in its own cast, so Verilog never chooses a width or a sign.
 */

import { ones } from "../../hdl/lang/expression.js";
import { edgeOf } from "../../hdl/lang/netlist.js";
import type { Constant, Domain, Expression, Operation, Operator } from "../../hdl/lang/netlist.js";
import type { Namespace } from "./names.js";
import { bitRange, literal, range } from "./text.js";

const INFIX: Partial<Record<Operator, string>> = {
  and: "&",
  or: "|",
  xor: "^",
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  rem: "%",
  eq: "==",
  ne: "!=",
  lt: "<",
  le: "<=",
  shl: "<<",
  shr: ">>",
};
const LOGICAL: Partial<Record<Operator, string>> = { and: "&&", or: "||" };
const REDUCTION: Partial<Record<Operator, string>> = {
  andReduce: "&",
  orReduce: "|",
  xorReduce: "^",
};
const ASSOCIATIVE: readonly Operator[] = ["and", "or", "xor", "add"];
const SELF_DELIMITED: readonly Operator[] = ["concat", "repeat", "slice", "mulSigned", "shrSigned"];

/** A unary operator may not stand directly before another. */
function prefixed(operator: string, operand: string): string {
  return /^[!~]/.test(operand) ? `${operator}(${operand})` : operator + operand;
}

export class ExpressionPrinter {
  /** The bits of each name that something has read. */
  private readonly read = new Map<string, bigint>();
  private readonly labels = new Map<string, { name: string; value: Constant }>();

  constructor(
    private readonly names: ReadonlyMap<Expression, string>,
    private readonly namespace: Namespace,
  ) {}

  /** The name of a signal, without counting it as read. */
  name(node: Expression): string {
    const name = this.names.get(node);
    if (name === undefined) throw new Error("internal error: an expression has no name");
    return name;
  }

  print(node: Expression): string {
    if (node.kind === "constant") return this.constant(node);
    return node.kind === "signal" || this.names.has(node)
      ? this.bits(node, 0, node.width)
      : this.expand(node);
  }

  /** Some bits of a constant, of something named, or of a slice of that. */
  bits(node: Expression, low: number, width: number): string {
    if (node.kind === "constant") return literal((node.value >> BigInt(low)) & ones(width), width);
    if (node.kind === "slice" && !this.names.has(node)) {
      return this.bits(node.operands[0], node.low + low, width);
    }
    const name = this.name(node);
    if (width === node.width) {
      this.read.set(name, ones(width));
      return name;
    }
    this.read.set(name, (this.read.get(name) ?? 0n) | (ones(width) << BigInt(low)));
    return name + bitRange(low, width);
  }

  /** Prints an expression so that it can stand beside any operator. */
  operand(node: Expression): string {
    if (node.kind === "constant" || node.kind === "signal" || this.names.has(node))
      return this.print(node);
    const delimited =
      node.kind === "not"
        ? !this.isInlineEquality(node.operands[0])
        : SELF_DELIMITED.includes(node.kind);
    return delimited ? this.expand(node) : `(${this.expand(node)})`;
  }

  /** Inout ports and nets, or bits of them, in a form that can be driven. */
  pin(node: Expression): string {
    if (node.kind === "concat")
      return `{${node.operands.map((part) => this.pin(part)).join(", ")}}`;
    return node.kind === "slice"
      ? this.bits(node.operands[0], node.low, node.width)
      : this.print(node);
  }

  /** The event on which a clock or reset rises, and the test for its being high. */
  edge(rising: Expression): { event: string; high: string; low: string } {
    const { node, falling } = edgeOf(rising);
    const name = this.print(node);
    return falling
      ? { event: `negedge ${name}`, high: `!${name}`, low: name }
      : { event: `posedge ${name}`, high: name, low: `!${name}` };
  }

  /** The head of a block that runs at a domain's clock and, if asked, at its asynchronous reset. */
  always({ clock, reset, resetStyle }: Domain, resets = false): string {
    const edges = resets && resetStyle === "async" ? [clock, reset] : [clock];
    return `always @(${edges.map((each) => this.edge(each).event).join(" or ")})`;
  }

  /** The operation itself, even if it has a name. */
  expand(node: Operation): string {
    const [a, b, c] = node.operands;
    const signed = (operand: Expression): string => `$signed(${this.print(operand)})`;
    const inline = (operand: Expression): boolean =>
      operand.kind === node.kind && !this.names.has(operand);
    switch (node.kind) {
      case "not":
        if (this.isInlineEquality(a))
          return this.expand({ ...a, kind: a.kind === "eq" ? "ne" : "eq" });
        return prefixed(node.width === 1 ? "!" : "~", this.operand(a));
      case "mux":
        return `${this.operand(a)} ? ${this.operand(b)} : ${inline(c) ? this.print(c) : this.operand(c)}`;
      case "pick":
        return this.pick(a, node.operands.slice(1), a.width - 1, 0);
      case "concat":
        return node.operands.length === 1
          ? this.operand(a)
          : `{${node.operands.map((part) => this.print(part)).join(", ")}}`;
      case "repeat":
        return `{${node.width / a.width}{${this.print(a)}}}`;
      case "slice":
        return this.bits(a, node.low, node.width);
      case "ltSigned":
        return `${signed(a)} < ${signed(b)}`;
      case "leSigned":
        return `${signed(a)} <= ${signed(b)}`;
      case "mulSigned":
        return `$unsigned(${signed(a)} * ${signed(b)})`;
      case "shrSigned":
        return `$unsigned(${signed(a)} >>> ${this.operand(b)})`;
      case "known":
        return `(${this.operand(a)} == ${this.operand(a)}) === 1'b1`;
      default: {
        const reduction = REDUCTION[node.kind];
        if (reduction !== undefined) return prefixed(reduction, this.operand(a));
        const symbol = (node.width === 1 ? LOGICAL[node.kind] : undefined) ?? INFIX[node.kind];
        const left = inline(a) && ASSOCIATIVE.includes(node.kind) ? this.print(a) : this.operand(a);
        return `${left} ${symbol ?? ""} ${this.operand(b)}`;
      }
    }
  }

  /** The declarations of the enum members that have been printed. */
  labelDeclarations(): string[] {
    return [...this.labels.values()]
      .sort(({ value: a }, { value: b }) => {
        const [typeA, typeB] = [a.label?.type ?? "", b.label?.type ?? ""];
        return typeA === typeB ? Number(a.value - b.value) : typeA < typeB ? -1 : 1;
      })
      .map(
        ({ name, value: { value, width } }) =>
          `localparam ${range(width)}${name} = ${literal(value, width)};`,
      );
  }

  /** The parts of a named expression that nothing has read. */
  unread(node: Expression): string[] {
    const read = this.read.get(this.name(node)) ?? 0n;
    if (read === 0n) return [this.name(node)];
    if (read === ones(node.width)) return [];
    const digits = read.toString(2).padStart(node.width, "0");
    return [...digits.matchAll(/0+/g)].map(
      (run) => this.name(node) + bitRange(node.width - run.index - run[0].length, run[0].length),
    );
  }

  private isInlineEquality(node: Expression): node is Operation {
    return (node.kind === "eq" || node.kind === "ne") && !this.names.has(node);
  }

  private pick(
    index: Expression,
    items: readonly Expression[],
    bit: number,
    first: number,
  ): string {
    if (bit < 0 || first >= items.length - 1)
      return this.operand(items[Math.min(first, items.length - 1)]);
    const [high, low] = [first + 2 ** bit, first].map((from) =>
      this.pick(index, items, bit - 1, from),
    );
    const choice = `${this.bits(index, bit, 1)} ? ${high} : ${low}`;
    return bit === index.width - 1 ? choice : `(${choice})`;
  }

  private constant(value: Constant): string {
    if (value.label === undefined) return literal(value.value, value.width);
    const wanted = `${value.label.type}_${value.label.member}`.toUpperCase();
    const key = `${wanted} ${value.width} ${value.value}`;
    const label = this.labels.get(key) ?? { name: this.namespace.claim(wanted), value };
    this.labels.set(key, label);
    return label.name;
  }
}
