/** Prints procedural statements: conditionals, and the `case` form of a selection. */

import { ones } from "../../hdl/lang/expression.js";
import type { SwitchNode, Tree, WhenNode } from "../../hdl/lang/guards.js";
import { flatMapped } from "../../hdl/lang/lists.js";
import type { Operation, Pattern } from "../../hdl/lang/netlist.js";
import { isFull } from "./branches.js";
import type { ExpressionPrinter } from "./expressions.js";
import { lineComment } from "./sources.js";
import { block, indent, literal } from "./text.js";

const LONGEST_IF_CHAIN = 128;

export interface TreeStyle<S> {
  readonly printer: ExpressionPrinter;
  readonly leaf: (statement: S) => string[];
}

export function printTree<S>(tree: Tree<S>, style: TreeStyle<S>): string[] {
  return flatMapped(tree, (node) => {
    if (node.kind === "leaf") return style.leaf(node.statement);
    return node.kind === "when" ? printWhen(node, style) : printSwitch(node, style);
  });
}

/** Parsers nest each `else if`, and run out of room. The first match of a `case` wins too. */
function printPriorityCase<S>(node: WhenNode<S>, style: TreeStyle<S>): string[] {
  const arms = flatMapped(node.arms, ({ condition, body }) =>
    caseArm(style.printer.operand(condition), printTree(body, style)),
  );
  const otherwise = caseArm("default", printTree(node.otherwise, style));
  return ["case (1'b1)", ...indent([...arms, ...otherwise]), "endcase"];
}

function printWhen<S>(node: WhenNode<S>, style: TreeStyle<S>): string[] {
  if (node.arms.length > LONGEST_IF_CHAIN) return printPriorityCase(node, style);
  const arms = flatMapped(node.arms, ({ condition, body }, i) => [
    `${i === 0 ? "" : "end else "}if (${style.printer.print(condition)}) begin`,
    ...indent(printTree(body, style)),
  ]);
  const otherwise = indent(printTree(node.otherwise, style));
  return [...arms, ...(otherwise.length > 0 ? ["end else begin", ...otherwise] : []), "end"];
}

function isExact({ value, mask }: Pattern): boolean {
  return mask === ones(value.width);
}

function printPattern(pattern: Pattern, printer: ExpressionPrinter): string {
  const { value, mask } = pattern;
  if (isExact(pattern)) return printer.print(value);
  const [bits, cared] = [value.value, mask].map((each) =>
    each.toString(2).padStart(value.width, "0"),
  );
  return `${value.width}'b${bits.replace(/./g, (bit, i: number) => (cared[i] === "1" ? bit : "?"))}`;
}

function caseArm(label: string, body: readonly string[]): string[] {
  return body.length > 1 ? block(`${label}:`, body) : [`${label}: ${body.at(0) ?? ";"}`];
}

function printSwitch<S>(node: SwitchNode<S>, style: TreeStyle<S>): string[] {
  const { printer } = style;
  const lastIsDefault = node.complete;
  const listed = lastIsDefault ? node.arms.slice(0, -1) : node.arms;
  const keyword = listed.every(({ patterns }) => patterns.every(isExact)) ? "case" : "casez";
  const arms = flatMapped(listed, ({ patterns, body }) =>
    caseArm(patterns.map((each) => printPattern(each, printer)).join(", "), printTree(body, style)),
  );
  const last = lastIsDefault ? node.arms[node.arms.length - 1] : undefined;
  const members = last?.patterns.flatMap(({ value }) => value.label?.member ?? []) ?? [];
  const label = members.length > 0 ? `default /* ${members.join(", ")} */` : "default";
  const rest = printTree(last?.body ?? node.otherwise, style);
  // A linter takes a case that leaves values out for a slip, unless it has a default.
  const otherwise = rest.length === 0 && isFull(node) ? [] : caseArm(label, rest);
  return [
    `${keyword} (${printer.print(node.subject)})`,
    ...indent([...arms, ...otherwise]),
    "endcase",
  ];
}

export function printPickCase(node: Operation, printer: ExpressionPrinter): string[] {
  const [index, ...items] = node.operands;
  const arms = items.map((item, i) => {
    const label = i === items.length - 1 ? "default" : literal(BigInt(i), index.width);
    return `${label}: ${printer.name(node)} = ${printer.print(item)};`;
  });
  const body = [`case (${printer.print(index)})`, ...indent(arms), "endcase"];
  return [...lineComment(node.site), ...block("always @*", body)];
}
