/** Parses YAML and JSON into one kind of tree, whose keys remember where they were written. */

import path from "node:path";
import * as json from "jsonc-parser";
import yaml from "yaml";
import { CONFIG_KEYS } from "./keys.js";
import { quote } from "./problems.js";

/** Children are functions so that an alias costs nothing until it is followed. */
export type Tree =
  | { readonly kind: "value"; readonly value: unknown }
  | { readonly kind: "list" | "group"; readonly entries: readonly Entry[] };

export interface Entry {
  readonly name: string;
  readonly offset: number;
  readonly tree: () => Tree;
}

/** Reports a syntax error at an offset in the text. */
export type Fail = (offset: number, problem: string) => never;

const EMPTY: Tree = { kind: "value", value: null };

/** Far deeper than any key, and far shallower than what would exhaust the stack. */
const MAX_DEPTH = 64;
const TOO_DEEP = "nested too deeply. Allowed: keys three levels deep";

const KEY_NAMES = new Set([...CONFIG_KEYS.keys()].flatMap((key) => [key, ...key.split(".")]));

function jsonTree(node: json.Node | undefined): Tree {
  if (node?.type !== "object" && node?.type !== "array") {
    return { kind: "value", value: node?.value ?? null };
  }
  const isList = node.type === "array";
  const entries = (node.children ?? []).map((child, index) => ({
    name: String(isList ? index : child.children?.[0].value),
    offset: child.offset,
    tree: () => jsonTree(isList ? child : child.children?.[1]),
  }));
  return { kind: isList ? "list" : "group", entries };
}

function parseJson(text: string, fail: Fail): Tree {
  const errors: json.ParseError[] = [];
  const root = json.parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  for (const { error, offset } of errors) {
    const words = json.printParseErrorCode(error).replace(/(?<=[a-z])(?=[A-Z])/g, " ");
    const rest = text.slice(offset).split("\n", 1)[0];
    fail(offset, `not valid JSON: ${words.toLowerCase()} at ${quote(rest)}`);
  }
  return jsonTree(root);
}

function offsetOf(node: unknown): number {
  return (yaml.isNode(node) ? node.range?.[0] : undefined) ?? 0;
}

/** Finds what each alias names in one pass; `Alias.resolve` searches the document every time. */
function resolveAliases(document: yaml.Document): Map<unknown, unknown> {
  const anchors = new Map<string, unknown>();
  const targets = new Map<unknown, unknown>();
  yaml.visit(document, {
    Node(_key, node) {
      if (yaml.isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor !== undefined) anchors.set(node.anchor, node);
    },
  });
  return targets;
}

/** YAML takes `nodes:8` and `nodes = 8` for text, and would complain of something else. */
function checkSeparator(token: string, offset: number, fail: Fail): void {
  const [, name = "", separator, value] = /^([\w.]+) *([:=]) *(.*)/.exec(token) ?? [];
  if (!KEY_NAMES.has(name)) return;
  const problem = separator === ":" ? "a space is missing after the colon" : "YAML has no =";
  fail(offset, `${problem}. Write ${quote(`${name}: ${value}`)}`);
}

function* yamlTokens(text: string, fail: Fail): Generator<yaml.CST.Token> {
  const parser = new yaml.Parser();
  for (const token of new yaml.Lexer().lex(text)) {
    checkSeparator(token, parser.offset, fail);
    if (parser.stack.length > MAX_DEPTH) fail(parser.offset, TOO_DEEP);
    for (const parsed of parser.next(token)) {
      if (parsed.type === "error") fail(parsed.offset, `not valid YAML: ${parsed.message}`);
      yield parsed;
    }
  }
  yield* parser.end();
}

function parseYaml(text: string, fail: Fail): Tree {
  const all = [...new yaml.Composer({ uniqueKeys: false }).compose(yamlTokens(text, fail))];
  for (const { pos, message } of all.flatMap((document) => document.errors)) {
    fail(pos[0], `not valid YAML: ${message.slice(0, 200)}`);
  }
  const documents = all.filter(
    ({ contents }) => !yaml.isScalar(contents) || contents.value !== null,
  );
  if (documents.length === 0) return EMPTY;
  if (documents.length > 1) fail(documents[1].range[0], "a second YAML document. Allowed: one");
  const aliases = resolveAliases(documents[0]);

  function tree(node: unknown): Tree {
    if (yaml.isAlias(node)) {
      return tree(aliases.get(node) ?? fail(offsetOf(node), "this alias names no anchor"));
    }
    if (yaml.isMap(node)) {
      const entries = node.items.map(({ key, value }) => ({
        name: yaml.isScalar(key) ? String(key.value) : fail(offsetOf(key), "a key must be a name"),
        offset: offsetOf(key),
        tree: () => tree(value),
      }));
      return { kind: "group", entries };
    }
    if (yaml.isSeq(node)) {
      const entries = node.items.map((item, index) => ({
        name: String(index),
        offset: offsetOf(item),
        tree: () => tree(item),
      }));
      return { kind: "list", entries };
    }
    return yaml.isScalar(node) ? { kind: "value", value: node.value } : EMPTY;
  }
  return tree(documents[0].contents);
}

/** The extension chooses the language. Without a known one, the first characters do. */
export function parseTree(file: string, text: string, fail: Fail): Tree {
  const fence = text.search(/^```/m);
  if (fence >= 0) fail(fence, "this line is a Markdown fence. Remove it, and its partner");
  const extension = path.extname(file).toLowerCase();
  const looksLikeJson = /^\s*(\/[/*]|\{\s*["/])/.test(text) && !/^\.ya?ml$/.test(extension);
  const parse = extension.startsWith(".json") || looksLikeJson ? parseJson : parseYaml;
  try {
    return parse(text, fail);
  } catch (error) {
    if (error instanceof RangeError) fail(0, TOO_DEEP);
    throw error;
  }
}
