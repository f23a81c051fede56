/** Finds JavaScript that runs without an error, and gives other hardware than it seems to. */

import type { ArrowFunction, CallExpression, Expression, Node, SourceFile } from "typescript";
import { asHardware, isLogical, receiverText, sourceText, testedSignal } from "./conditions.js";
import { descendants, type Signals, withoutParentheses } from "./signals.js";
import { ts } from "./typescript.js";

export interface Slip {
  readonly node: Node;
  readonly code: string;
  readonly message: string;
  readonly fix: string;
}

type Check = (node: Node, signals: Signals) => Slip | undefined;

const IN_A_LOOP = "a loop runs while the design is built. Test it with when, or t.waitUntil";
const TO_SEARCH = "map the items to conditions, and use select, lowestOne or mux";
/** What to write for each method of an array that takes a predicate. */
const PREDICATES = new Map([
  ["some", "write any(...items.map(…))"],
  ["every", "write all(...items.map(…))"],
  ...["filter", "find", "findIndex", "findLast", "findLastIndex"].map(
    (name) => [name, TO_SEARCH] as const,
  ),
]);
/** The language's functions that only compute a value. */
const OPERATORS = new Set(["all", "any", "cat", "choose", "fromBools", "lookup", "mux", "select"]);
const ASSIGNMENTS = new Map([
  [ts.SyntaxKind.AmpersandAmpersandEqualsToken, "and"],
  [ts.SyntaxKind.BarBarEqualsToken, "or"],
]);
const COMPARISONS = new Map([
  [ts.SyntaxKind.EqualsEqualsEqualsToken, "eq"],
  [ts.SyntaxKind.ExclamationEqualsEqualsToken, "ne"],
]);

function alwaysTrue(signal: Expression | undefined, fix: () => string): Slip | undefined {
  if (signal === undefined) return undefined;
  return {
    node: signal,
    code: "not-javascript",
    message: `${sourceText(signal)} is a signal, which JavaScript always takes for true`,
    fix: `${fix()}; to ask whether it exists, compare it with undefined`,
  };
}

function conditionOf(node: Node): Expression | undefined {
  if (ts.isConditionalExpression(node) || ts.isForStatement(node)) return node.condition;
  const tests = ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node);
  return tests ? node.expression : undefined;
}

const checkCondition: Check = (node, signals) => {
  const condition = conditionOf(node);
  if (condition === undefined) return undefined;
  return alwaysTrue(testedSignal(condition, true, signals), () => {
    const holds = asHardware(condition, signals);
    if (ts.isIfStatement(node)) return `write when(${holds}, () => …)`;
    if (!ts.isConditionalExpression(node)) return IN_A_LOOP;
    return `write mux(${holds}, ${sourceText(node.whenTrue)}, ${sourceText(node.whenFalse)})`;
  });
};

/** A whole expression of `&&`, `||` and `!` that is no statement's condition. */
const checkLogic: Check = (node, signals) => {
  if (!ts.isExpression(node) || !isLogical(node)) return undefined;
  let outer: Node = node;
  while (ts.isParenthesizedExpression(outer.parent)) outer = outer.parent;
  if (isLogical(outer.parent) || conditionOf(outer.parent) === outer) return undefined;
  return alwaysTrue(testedSignal(node, false, signals), () => `write ${asHardware(node, signals)}`);
};

const checkLogicalAssignment: Check = (node, signals) => {
  if (!ts.isBinaryExpression(node)) return undefined;
  const { left, right, operatorToken } = node;
  const method = ASSIGNMENTS.get(operatorToken.kind);
  if (method === undefined) return undefined;
  return alwaysTrue(testedSignal(left, true, signals), () => {
    const [a, b] = [left, right].map((each) => asHardware(each, signals));
    return `write ${sourceText(left)} = ${a}.${method}(${b})`;
  });
};

function checkPredicate(call: CallExpression, signals: Signals): Slip | undefined {
  const { checker } = signals;
  const [callee, predicate] = [call.expression, call.arguments.at(0)];
  if (!ts.isPropertyAccessExpression(callee) || predicate === undefined) return undefined;
  const fix = PREDICATES.get(callee.name.text);
  if (fix === undefined) return undefined;
  if (!checker.isArrayLikeType(checker.getTypeAtLocation(callee.expression))) return undefined;
  const results = checker.getTypeAtLocation(predicate).getCallSignatures();
  if (!results.some((signature) => signals.isSignal(signature.getReturnType()))) return undefined;
  const message = `the function of ${callee.name.text} gives a signal, which JavaScript always takes for true`;
  return { node: predicate, code: "not-javascript", message, fix };
}

const checkCall: Check = (node, signals) => {
  if (!ts.isCallExpression(node)) return undefined;
  const [callee, argument] = [node.expression, node.arguments.at(0)];
  if (!ts.isIdentifier(callee) || callee.text !== "Boolean" || argument === undefined) {
    return checkPredicate(node, signals);
  }
  const fix = (): string => `write ${asHardware(argument, signals)}`;
  return alwaysTrue(testedSignal(argument, true, signals), fix);
};

/** `===` between two signals asks whether they are one object, which may be meant. */
const checkComparison: Check = (node, signals) => {
  const never = (signal: Expression, fix: string): Slip => {
    const message = `${sourceText(signal)} is a signal, which never equals a JavaScript value`;
    return { node: signal, code: "not-javascript", message, fix };
  };
  const isPlain = (other: Expression): boolean => {
    const { NumberLike, BigIntLike, StringLike, BooleanLike } = ts.TypeFlags;
    const type = signals.checker.getTypeAtLocation(other);
    const { flags } = signals.checker.getBaseTypeOfLiteralType(type);
    return (flags & (NumberLike | BigIntLike | StringLike | BooleanLike)) !== 0;
  };
  if (ts.isSwitchStatement(node) && signals.typeOf(node.expression)) {
    const labels = node.caseBlock.clauses.filter(ts.isCaseClause);
    if (!labels.some(({ expression }) => isPlain(expression))) return undefined;
    return never(node.expression, `write switchOn(${sourceText(node.expression)}).is(…)`);
  }
  const method = ts.isBinaryExpression(node) && COMPARISONS.get(node.operatorToken.kind);
  if (!ts.isBinaryExpression(node) || typeof method !== "string") return undefined;
  const [signal, other] = isPlain(node.left) ? [node.right, node.left] : [node.left, node.right];
  if (!isPlain(other) || !signals.typeOf(signal)) return undefined;
  const literal = sourceText(other)
    .replace(/^true$/, "1")
    .replace(/^false$/, "0");
  return never(signal, `write ${receiverText(signal)}.${method}(${literal})`);
};

/** The expression whose value `node` throws away: a statement, or the body of a void function. */
function discardedBy(node: Node, { checker }: Signals): Expression | undefined {
  if (ts.isExpressionStatement(node)) return node.expression;
  if (!ts.isArrowFunction(node) || ts.isBlock(node.body)) return undefined;
  const expected = checker.getContextualType(node)?.getCallSignatures() ?? [];
  const unused = expected.some((each) => (each.getReturnType().flags & ts.TypeFlags.Void) !== 0);
  return unused ? node.body : undefined;
}

function isOperator(call: CallExpression, { checker }: Signals): boolean {
  const declaration = checker.getResolvedSignature(call)?.declaration;
  if (declaration === undefined || !ts.isFunctionDeclaration(declaration)) return false;
  const { fileName } = declaration.getSourceFile();
  return OPERATORS.has(declaration.name?.text ?? "") && fileName.includes("/hdl/lang/");
}

/** Of a signal's methods that give a signal, only `named` has an effect. */
function dropped(discarded: Expression, signals: Signals): Slip | undefined {
  const call = withoutParentheses(discarded);
  if (ts.isArrayLiteralExpression(call)) {
    return call.elements.map((each) => dropped(each, signals)).find((slip) => slip !== undefined);
  }
  if (!ts.isCallExpression(call)) return undefined;
  const slip = (assignment: string): Slip => ({
    node: call,
    code: "dropped-value",
    message: `${sourceText(call)} only computes a value, which nothing uses`,
    fix: `to assign, write ${assignment}`,
  });
  if (isOperator(call, signals)) return slip(`target.set(${sourceText(call)})`);
  if (!ts.isPropertyAccessExpression(call.expression)) return undefined;
  const { expression: receiver, name } = call.expression;
  const result = signals.typeIfCalled(call) ?? (signals.typeOf(receiver) && signals.typeOf(call));
  if (name.text === "named" || !result) return undefined;
  const value = name.text === "eq" ? call.arguments.map(sourceText).join(", ") : sourceText(call);
  return slip(`${receiverText(receiver)}${ts.isCallChain(call) ? "?." : "."}set(${value})`);
}

const checkDropped: Check = (node, signals) => {
  const discarded = discardedBy(node, signals);
  return discarded && dropped(discarded, signals);
};

/** Whether the function is a branch of `when` or `switchOn`, which the language types as `Body`. */
function isBranch(node: ArrowFunction, { checker }: Signals): boolean {
  const alias = checker.getContextualType(node)?.aliasSymbol;
  const file = alias?.declarations?.at(0)?.getSourceFile().fileName ?? "";
  return alias?.name === "Body" && /\/hdl\/lang\/control\.[\w.]+$/.test(file);
}

/** Whether the expression surely adds nothing to the module: it only calls signals' methods. */
function onlyComputes(value: Expression, signals: Signals): boolean {
  return descendants(value).every((node) => {
    if (!ts.isCallExpression(node)) return !ts.isNewExpression(node);
    const callee = node.expression;
    return ts.isPropertyAccessExpression(callee) && !!signals.typeOf(callee.expression);
  });
}

/** A branch that only gives new values to variables gives them whatever its condition. */
const checkRebinding: Check = (node, signals) => {
  if (!ts.isArrowFunction(node) || !ts.isBlock(node.body)) return undefined;
  const { statements } = node.body;
  const rebindings = statements
    .flatMap((each) => (ts.isExpressionStatement(each) ? each.expression : []))
    .filter(ts.isBinaryExpression)
    .filter(
      ({ left, operatorToken: { kind } }) =>
        kind === ts.SyntaxKind.EqualsToken && ts.isIdentifier(left),
    )
    .filter(({ right }) => !!signals.typeOf(right) && onlyComputes(right, signals));
  const first = rebindings.at(0);
  if (!first || rebindings.length < statements.length || !isBranch(node, signals)) return undefined;
  const [variable, value] = [first.left, first.right].map(sourceText);
  return {
    node: first,
    code: "dropped-value",
    message: `${variable} = … happens once, as the design is built, whatever the branch's condition`,
    fix: `make ${variable} a wire or a register, and write ${variable}.set(${value}); or use mux`,
  };
};

const CHECKS = [
  checkCondition,
  checkLogic,
  checkLogicalAssignment,
  checkCall,
  checkComparison,
  checkDropped,
  checkRebinding,
];

/** In the order of the source. */
export function findSlips(file: SourceFile, signals: Signals): Slip[] {
  return descendants(file)
    .flatMap((node) => CHECKS.flatMap((check) => check(node, signals) ?? []))
    .sort((a, b) => a.node.getStart() - b.node.getStart());
}
