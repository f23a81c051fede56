/** Folds operations again, and finds the comparisons that cannot change, which Verilator warns of. */

import { inDependencyOrder, operandsOf } from "../../hdl/lang/dependencies.js";
import * as build from "../../hdl/lang/expression.js";
import { isCombinational } from "../../hdl/lang/netlist.js";
import type { Expression, Operation, Signal } from "../../hdl/lang/netlist.js";

/** The same operation on other operands, folded. */
export function rebuild(node: Operation, operands: readonly Expression[]): Expression {
  const { kind } = node;
  const [a, b, c] = operands;
  switch (kind) {
    case "not":
      return build.not(a);
    case "div":
    case "rem":
      // The test for a zero divisor stands around this node already.
      return b.kind === "constant" && (a.kind === "constant" || b.value === 0n)
        ? build.divide(kind, a, b)
        : { ...node, operands, name: undefined };
    case "eq":
      return build.equal(a, b);
    case "ne":
      return build.unequal(a, b);
    case "lt":
    case "le":
    case "ltSigned":
    case "leSigned":
      return build.less(a, b, kind.endsWith("Signed"), kind.startsWith("le"));
    case "shl":
    case "shr":
    case "shrSigned":
      return build.shift(kind, a, b);
    case "andReduce":
    case "orReduce":
    case "xorReduce":
      return build.reduce(kind, a);
    case "mux":
      return build.mux(a, b, c);
    case "pick": {
      const items = operands.slice(1);
      if (a.kind === "constant") return items[Math.min(Number(a.value), items.length - 1)];
      return items.every((item) => build.same(item, b))
        ? b
        : { ...node, operands, name: undefined };
    }
    case "concat":
      return build.concat(operands);
    case "repeat":
      return build.repeat(a, node.width / a.width);
    case "slice":
      return build.slice(a, node.low, node.width);
    case "known":
      return build.known(a);
    default:
      return build.binary(kind, a, b);
  }
}

export function mayBeDecided(node: Expression): node is Operation & { readonly kind: "lt" | "le" } {
  return node.kind === "lt" || node.kind === "le";
}

export class ConstantFinder {
  /** Each node that has been looked at, with wires replaced by their values and folded again. */
  private readonly folded = new Map<Expression, Expression>();
  private readonly numbers = new Map<Expression, number>();
  private readonly interned = new Map<string, Expression>();

  /** `valueOf` gives a combinational signal's driver, if it is one expression. */
  constructor(private readonly valueOf: (signal: Signal) => Expression | undefined) {}

  /** The result of an unsigned comparison, if it cannot change. */
  decided(node: Expression): Expression | undefined {
    if (!mayBeDecided(node)) return undefined;
    const result = this.fold(node);
    return result.kind === "constant" ? result : undefined;
  }

  private fold(root: Operation): Expression {
    const values = new Map<Expression, Expression>();
    const sourcesOf = (node: Expression): readonly Expression[] => {
      if (this.folded.has(node)) return [];
      const value = node.kind === "signal" && isCombinational(node) && this.valueOf(node);
      if (value === false || value === undefined) return operandsOf(node);
      values.set(node, value);
      return [value];
    };
    const known = (node: Expression): Expression => this.folded.get(node) ?? node;
    for (const node of inDependencyOrder([root], sourcesOf)) {
      if (this.folded.has(node) || node.kind === "constant") continue;
      if (node.kind === "signal") this.folded.set(node, known(values.get(node) ?? node));
      else this.folded.set(node, this.intern(rebuild(node, node.operands.map(known))));
    }
    return known(root);
  }

  /** One node for all operations that are written alike, so that `a[1] <= a[1]` folds too. */
  private intern(node: Expression): Expression {
    if (node.kind === "constant" || node.kind === "signal") return node;
    const operands = node.operands.map((each) => {
      if (each.kind === "constant") return `${each.width}'${each.value}`;
      if (!this.numbers.has(each)) this.numbers.set(each, this.numbers.size);
      return this.numbers.get(each);
    });
    const key = `${node.kind} ${node.width} ${node.low} ${operands.join()}`;
    if (!this.interned.has(key)) this.interned.set(key, node);
    return this.interned.get(key) ?? node;
  }
}
