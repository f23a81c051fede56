/** A signal is an object, so JavaScript takes it for true. Finds where a condition does that. */

import type { BinaryExpression, Expression, Node, PrefixUnaryExpression, Type } from "typescript";
import { descendants, type Signals, withoutParentheses } from "./signals.js";
import { ts } from "./typescript.js";

const METHODS = new Map([
  [ts.SyntaxKind.AmpersandAmpersandToken, "and"],
  [ts.SyntaxKind.BarBarToken, "or"],
]);

function isNegation(node: Node): node is PrefixUnaryExpression {
  return ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken;
}

function isJunction(node: Node): node is BinaryExpression & { readonly junction?: never } {
  return ts.isBinaryExpression(node) && METHODS.has(node.operatorToken.kind);
}

/** `&&`, `||` or `!`. */
export function isLogical(node: Node): boolean {
  return isJunction(node) || isNegation(node);
}

export function sourceText(node: Node): string {
  return node
    .getText()
    .replace(/\s+(?=\.)/g, "")
    .replace(/\s+/g, " ");
}

/** The expression's text, in a form that a method call can follow. */
export function receiverText(node: Expression): string {
  return ts.isLeftHandSideExpression(node) ? sourceText(node) : `(${sourceText(node)})`;
}

/** The code that runs, or does not, depending on `tested`. */
function governedBy(tested: Node): Node[] {
  const { parent } = tested;
  if (ts.isIfStatement(parent)) return [parent.thenStatement, parent.elseStatement ?? []].flat();
  if (ts.isConditionalExpression(parent) && parent.condition === tested) {
    return [parent.whenTrue, parent.whenFalse];
  }
  if (isJunction(parent) && parent.left === tested) return [parent.right, ...governedBy(parent)];
  return isLogical(parent) || ts.isParenthesizedExpression(parent) ? governedBy(parent) : [];
}

/** The one statement of `if (!tested) …`. */
function actionIfAbsent({ parent: negation }: Expression): Node | undefined {
  if (!isNegation(negation) || !ts.isIfStatement(negation.parent)) return undefined;
  const action = negation.parent.thenStatement;
  return ts.isBlock(action) && action.statements.length === 1 ? action.statements[0] : action;
}

/**
 * Whether the test asks if a signal is there, although its type says that it is. Where the type
 * cannot be trusted, the sign is that the signal is used only after the test.
 */
function asksExistence(tested: Expression, signals: Signals): boolean {
  const action = actionIfAbsent(tested);
  if ((action && ts.isThrowStatement(action)) ?? false) return true;
  if (signals.isDeclaredOptional(tested)) return true;
  if (!signals.mayBeAbsent(tested)) return false;
  if (action && (ts.isReturnStatement(action) || ts.isBreakOrContinueStatement(action))) {
    return true;
  }
  const text = sourceText(tested);
  return governedBy(tested)
    .flatMap(descendants)
    .some((node) => node.kind === tested.kind && sourceText(node) === text);
}

/** The first signal whose truth JavaScript takes in `given`. `tested` is for the whole's own. */
export function testedSignal(
  given: Expression,
  tested: boolean,
  signals: Signals,
): Expression | undefined {
  const node = withoutParentheses(given);
  if (isNegation(node)) return testedSignal(node.operand, true, signals);
  if (isJunction(node)) {
    // `port?.not() || otherwise` chooses a default.
    const isOr = node.operatorToken.kind === ts.SyntaxKind.BarBarToken;
    if (isOr && !tested && signals.typeIfCalled(node.left) && !signals.typeOf(node.left)) {
      return testedSignal(node.right, false, signals);
    }
    return testedSignal(node.left, true, signals) ?? testedSignal(node.right, tested, signals);
  }
  // Nobody calls a method only to learn whether its signal exists.
  if (tested && signals.typeIfCalled(node)) return node;
  return tested && signals.typeOf(node) && !asksExistence(node, signals) ? node : undefined;
}

/** The source of a `Bool` that means in hardware what the condition would mean of plain values. */
export function asHardware(given: Expression, signals: Signals): string {
  const node = withoutParentheses(given);
  if (isNegation(node)) return `${asHardware(node.operand, signals)}.not()`;
  if (isJunction(node)) {
    const [left, right] = [node.left, node.right].map((each) => asHardware(each, signals));
    return `${left}.${METHODS.get(node.operatorToken.kind) ?? ""}(${right})`;
  }
  const type = signals.typeOf(node);
  if (type === undefined) {
    const called = signals.typeIfCalled(node);
    if (called) return `(${asBool(node, called, signals)} ?? Bool.of(0))`;
    const { flags } = signals.checker.getTypeAtLocation(node);
    const plain = (flags & ts.TypeFlags.BooleanLike) !== 0;
    return `Bool.of(${plain ? sourceText(node) : `!!${receiverText(node)}`})`;
  }
  return asBool(node, type, signals);
}

function asBool(node: Expression, type: Type, signals: Signals): string {
  if (signals.has(type, "implies")) return receiverText(node);
  if (signals.has(type, "valid")) return `${receiverText(node)}.valid`;
  return `${receiverText(node)}${signals.has(type, "add") ? "" : ".asUInt()"}.ne(0)`;
}
