/** Prints the statements that only a simulator runs. */

import { isConstant } from "../../hdl/lang/expression.js";
import { firstStatement } from "../../hdl/lang/guards.js";
import type { Tree } from "../../hdl/lang/guards.js";
import type { Domain, Effect, Radix, Signal, TextPart } from "../../hdl/lang/netlist.js";
import type { ExpressionPrinter } from "./expressions.js";
import { lineComment, siteArgument } from "./sources.js";
import { printTree } from "./statements.js";
import { ASSERTION_MARK, block, escapeFormat, simulationOnly } from "./text.js";

const COVER_MARK = "COVERED";

function specifier(radix: Radix, width: number): string {
  // Without a count of digits, Verilator may pad a value that it has found to be constant.
  if (radix === "hex") return `%0${Math.ceil(width / 4)}h`;
  if (radix === "binary") return `%0${width}b`;
  return { decimal: "%0d", signed: "%0d", character: "%c", text: "%0s" }[radix];
}

/** The format and the arguments that print `text`. */
function formatted(
  text: readonly TextPart[],
  printer: ExpressionPrinter,
): { format: string; values: string[] } {
  const format = text.map((part) =>
    typeof part === "string" ? escapeFormat(part) : specifier(part.radix, part.value.width),
  );
  const values = text.flatMap((part) => {
    if (typeof part === "string") return [];
    const value = printer.print(part.value);
    return part.radix === "signed" ? `$signed(${value})` : value;
  });
  return { format: format.join(""), values };
}

function printEffect(effect: Effect, printer: ExpressionPrinter): string[] {
  if (effect.kind === "finish") return ["$finish;"];
  const { format, values } = formatted(effect.text, printer);
  if (effect.kind === "print") return [`$display(${[`"${format}"`, ...values].join(", ")});`];
  const say = (mark: string, end = ""): string =>
    `$display(${[`"${mark} at time %0d in %m: ${format}${end}"`, "$time", ...values].join(", ")}`;
  const condition = printer.operand(effect.condition);
  if (effect.kind === "cover") {
    const head = `if (${condition} && $test$plusargs("cover") != 0)`;
    return [...lineComment(effect.site), ...block(head, [`${say(COVER_MARK)});`])];
  }
  const failure = [`${say(ASSERTION_MARK, " (%0s)")},`, siteArgument(effect.site), "$finish;"];
  return isConstant(effect.condition, 0n) ? failure : block(`if (${condition} !== 1'b1)`, failure);
}

function outsideReset(domain: Domain, body: string[], printer: ExpressionPrinter): string[] {
  return domain.resetStyle === "none"
    ? body
    : block(`if (${printer.edge(domain.reset).low})`, body);
}

export function printEffects(
  domain: Domain,
  tree: Tree<Effect>,
  printer: ExpressionPrinter,
): string[] {
  const body = printTree(tree, { printer, leaf: (effect) => printEffect(effect, printer) });
  return simulationOnly([
    ...lineComment(firstStatement(tree[0]).site),
    ...block(printer.always(domain, true), outsideReset(domain, body, printer)),
  ]);
}

/** How a property appears in a proof, or undefined to leave it out. */
export type ProofRole = (effect: Effect) => { keyword: string; label: string } | undefined;

/** The properties as immediate assertions, which a prover checks in every step. */
export function printProperties(
  domain: Domain,
  tree: Tree<Effect>,
  printer: ExpressionPrinter,
  roleOf: ProofRole,
): string[] {
  const leaf = (effect: Effect): string[] => {
    const role = roleOf(effect);
    if (role === undefined || !("condition" in effect)) return [];
    return [`${role.label}: ${role.keyword} (${printer.print(effect.condition)});`];
  };
  const body = printTree(tree, { printer, leaf });
  return block("always @*", outsideReset(domain, body, printer));
}

/** Gives a plusarg its value. In synthesis it is the constant `otherwise`. */
export function printPlusarg(signal: Signal, key: string, printer: ExpressionPrinter): string[] {
  const name = printer.name(signal);
  const otherwise = signal.initial === undefined ? "0" : printer.print(signal.initial);
  return [
    "`ifdef SYNTHESIS",
    `initial ${name} = ${otherwise};`,
    "`else",
    `initial if (!$value$plusargs("${escapeFormat(key)}=%d", ${name})) ${name} = ${otherwise};`,
    "`endif",
  ];
}
