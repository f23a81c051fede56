/** The ways to change one operator, constant or condition in a module. */

import { type Term, termsOf } from "./expressions.js";
import { ParsedModule, type Use } from "./module.js";
import { lineAt, type Span } from "./tokens.js";

/** What takes the place of one term. Both have the same width and sign. */
export interface Edit extends Span {
  readonly text: string;
}

export interface Mutant {
  readonly file: string;
  /** Its place among its file's mutants. */
  readonly number: number;
  readonly kind: "operator" | "constant" | "condition";
  /** Two for a register's first value, which is written for power-up and again for reset. */
  readonly edits: readonly Edit[];
}

const OTHER_OPERATOR: Readonly<Partial<Record<string, string>>> = {
  ...{ "&&": "||", "||": "&&", "&": "|", "|": "&", "^": "|", "!": "", "~": "" },
  ...{ "==": "!=", "!=": "==", "<": "<=", "<=": "<", ">": ">=", ">=": ">" },
  ...{ "+": "-", "-": "+", "*": "+", "/": "*", "%": "/", "<<": ">>", ">>": "<<", ">>>": ">>" },
};

/** Flips the lowest bit that is not a wildcard. */
function otherLiteral(literal: string): string {
  const [width, radix, digits] = literal.split(/'(.)/);
  if (radix === "b") return literal.replace(/[01](?=\?*$)/, (bit) => String(1 - Number(bit)));
  const flipped = BigInt(radix === "h" ? `0x${digits}` : digits) ^ 1n;
  return `${width}'${radix}${flipped.toString(radix === "h" ? 16 : 10)}`;
}

export function applyEdits(source: string, edits: readonly Edit[], within?: Span): string {
  let [text, from] = ["", within?.start ?? 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    text += source.slice(from, edit.start) + edit.text;
    from = edit.end;
  }
  return text + source.slice(from, within?.end);
}

type Change = readonly [kind: Mutant["kind"], edit: Edit];

function changesOf(source: string, module: ParsedModule, { term: root, role }: Use): Change[] {
  const replace = ({ start, end }: Term, text: string): Edit => ({ start, end, text });
  const negate = (term: Term): Change => [
    "condition",
    replace(term, `(!(${source.slice(term.start, term.end)}))`),
  ];
  const changes = termsOf(root).flatMap((term): Change[] => {
    const { kind, token } = term;
    if (kind === "choice") return [negate(term.operands[0])];
    const constant = kind === "name" ? module.constants.get(token.text)?.value : term;
    if (constant?.kind === "literal") {
      return [["constant", replace(term, otherLiteral(constant.token.text))]];
    }
    const text = kind === "unary" || kind === "binary" ? OTHER_OPERATOR[token.text] : undefined;
    if (text === undefined) return [];
    // The brackets keep the operands where the new operator binds more tightly than the old.
    const operands = term.operands.map((each) =>
      each.kind === "binary" ? [replace(each, `(${source.slice(each.start, each.end)})`)] : [],
    );
    const changed = applyEdits(source, [{ ...token, text }, ...operands.flat()], term);
    return [["operator", replace(term, `(${changed})`)]];
  });
  // Dropping a condition's `!` has negated it already.
  return role === "condition" && root.token.text !== "!" ? [negate(root), ...changes] : changes;
}

export function mutantsOf(file: string, source: string): Mutant[] {
  const module = new ParsedModule(file, source);
  const found: { kind: Mutant["kind"]; edits: Edit[] }[] = [];
  const awaitingReset = new Map<string, Edit[]>();
  for (const use of module.uses) {
    for (const [kind, edit] of changesOf(source, module, use)) {
      const key = `${use.targets.join()} ${edit.start - use.term.start} ${edit.text}`;
      const poweredUp = use.role === "clocked" ? awaitingReset.get(key) : undefined;
      if (poweredUp !== undefined) {
        poweredUp.push(edit);
        awaitingReset.delete(key);
        continue;
      }
      const edits = [edit];
      found.push({ kind, edits });
      if (use.role === "initial") awaitingReset.set(key, edits);
    }
  }
  return found.map((each, number) => ({ file, number, ...each }));
}

const SHOWN_CHARACTERS = 110;

/** Where it is, and the text before and after. */
export function describeMutant(
  { file, edits }: Mutant,
  source: string,
): Record<"place" | "change", string> {
  const edit = edits[edits.length - 1];
  const brief = (text: string): string => {
    const line = text.replace(/\s+/g, " ").trim();
    const half = SHOWN_CHARACTERS / 2;
    return line.length > SHOWN_CHARACTERS ? `${line.slice(0, half)}…${line.slice(-half)}` : line;
  };
  const lead = source.slice(source.lastIndexOf("\n", edit.start) + 1, edit.start);
  return {
    place: `${file}:${lineAt(source, edit.start)}`,
    change: `${brief(`${lead}«${source.slice(edit.start, edit.end)}»`)} → ${brief(edit.text)}`,
  };
}
