/** Parses the emitter's expressions. */

import type { Span, Token, Tokens } from "./tokens.js";

export interface Term extends Span {
  readonly kind: "name" | "literal" | "unary" | "binary" | "choice" | "group";
  /** The name, the literal or the operator. */
  readonly token: Token;
  readonly operands: readonly Term[];
}

/** The loosest first. */
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >> >>>", "+ -", "* / %"].map(
  (level) => level.split(" "),
);
const UNARY = ["!", "~", "&", "|", "^"];

function term(kind: Term["kind"], token: Token, operands: readonly Term[], end: number): Term {
  return { kind, token, operands, end, start: Math.min(token.start, operands.at(0)?.start ?? end) };
}

/** Commas, the colon of a range and the count of a repetition all just separate operands. */
function group(tokens: Tokens, first: Token, closer: string, operands: Term[] = []): Term {
  while (!tokens.accept(closer)) {
    operands.push(parseExpression(tokens));
    if (!tokens.accept(",")) tokens.accept(":");
  }
  return term("group", first, operands, tokens.end);
}

export function parseOperand(tokens: Tokens): Term {
  const token = tokens.take();
  const { text } = token;
  if (UNARY.includes(text)) return term("unary", token, [parseOperand(tokens)], tokens.end);
  if (text === "(") return group(tokens, token, ")");
  if (text === "{") return group(tokens, token, "}");
  if (/^[\d"]/.test(text))
    return term(/^\d+'/.test(text) ? "literal" : "group", token, [], token.end);
  if (!/^[\w$]/.test(text)) tokens.refuse(`"${text}" starts no expression`);
  if (text.startsWith("$") && tokens.accept("(")) return group(tokens, token, ")");
  let named = term("name", token, [], token.end);
  while (tokens.accept("[")) named = group(tokens, token, "]", [named]);
  return named;
}

function parseLevel(tokens: Tokens, level: number): Term {
  if (level === LEVELS.length) return parseOperand(tokens);
  let left = parseLevel(tokens, level + 1);
  while (LEVELS[level].includes(tokens.next.text)) {
    const operator = tokens.take();
    left = term("binary", operator, [left, parseLevel(tokens, level + 1)], tokens.end);
  }
  return left;
}

export function parseExpression(tokens: Tokens): Term {
  const condition = parseLevel(tokens, 0);
  if (tokens.next.text !== "?") return condition;
  const mark = tokens.take();
  const whenTrue = parseExpression(tokens);
  tokens.expect(":");
  return term("choice", mark, [condition, whenTrue, parseExpression(tokens)], tokens.end);
}

export function termsOf(root: Term): Term[] {
  return [root, ...root.operands.flatMap(termsOf)];
}
