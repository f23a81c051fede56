/** Prints the statements that only a simulator runs. */

import type { Tree } from "../../hdl/lang/guards.js";
import type { Effect, Radix, Signal, TextPart } from "../../hdl/lang/netlist.js";
import type { ExpressionPrinter } from "./expressions.js";
import { printTree } from "./statements.js";
import { block, escapeFormat, simulationOnly } from "./text.js";

/** A failed assertion prints a line that starts with this, then ends the simulation. */
export const ASSERTION_MARK = "ASSERTION FAILED";

const FORMAT: Record<Radix, string> = {
  decimal: "%0d",
  signed: "%0d",
  hex: "%h",
  binary: "%b",
  character: "%c",
  text: "%0s",
};

/** `lead` is a format of our own and its arguments, to go before the text. */
function display(
  lead: readonly string[],
  text: readonly TextPart[],
  printer: ExpressionPrinter,
): string {
  const format = text.map((part) =>
    typeof part === "string" ? escapeFormat(part) : FORMAT[part.radix],
  );
  const values = text.flatMap((part) => {
    if (typeof part === "string") return [];
    const value = printer.print(part.value);
    return part.radix === "signed" ? `$signed(${value})` : value;
  });
  return `$display(${[`"${lead.at(0) ?? ""}${format.join("")}"`, ...lead.slice(1), ...values].join(", ")});`;
}

export function printEffects(tree: Tree<Effect>, printer: ExpressionPrinter): string[] {
  const leaf = (effect: Effect): string[] => {
    if (effect.kind === "finish") return ["$finish;"];
    if (effect.kind === "print") return [display([], effect.text, printer)];
    return block(`if (${printer.operand(effect.condition)} !== 1'b1)`, [
      display([`${ASSERTION_MARK} at time %0d in %m: `, "$time"], effect.text, printer),
      "$finish;",
    ]);
  };
  const body = printTree(tree, { printer, leaf, combinational: false });
  return simulationOnly(block("always @(posedge clk)", block("if (!reset)", body)));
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
