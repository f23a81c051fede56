/** Puts many mutants into one module, so that a model is compiled once for all of them. */

import { ParsedModule } from "./module.js";
import { applyEdits, type Edit, type Mutant } from "./mutants.js";
import type { Span } from "./tokens.js";

/** `+mutant=N` switches on the mutant whose selector is N. Without it, none is on. */
export const SELECTOR = "mutant";
const CHOSEN = "chosen_mutant";
const DECLARATION = `
  integer ${CHOSEN};
  initial if (!$value$plusargs("${SELECTOR}=%d", ${CHOSEN})) ${CHOSEN} = 0;`;

/** New text for a span, made from its text with all the rewrites within it done. */
interface Rewrite extends Span {
  readonly text: (inner: string) => string;
}

/** The rewrites are sorted so that each comes before those that it holds. */
function rewrite(source: string, within: Span, rewrites: Rewrite[]): string {
  const edits: Edit[] = [];
  while (rewrites.length > 0 && rewrites[0].start < within.end) {
    const [next] = rewrites.splice(0, 1);
    edits.push({ ...next, text: next.text(rewrite(source, next, rewrites)) });
  }
  return applyEdits(source, edits, within);
}

/** A wildcard cannot pass through `?:`, so a `casez` becomes a `case` of comparisons. */
function withoutWildcards(file: string, source: string, module: ParsedModule): Rewrite[] {
  return module.matches.flatMap(({ keyword, subject, labels }) => {
    if (labels.some(({ kind }) => kind !== "literal")) {
      throw new Error(`${file}: a label of a casez is not a literal`);
    }
    let subjectText = "";
    const compare = (pattern: string): string => {
      const mask = pattern.replace(/(?<='b.*)[01?]/g, (bit) => (bit === "?" ? "0" : "1"));
      const bits = pattern.includes("?") ? `(${subjectText}) & ${mask}` : subjectText;
      return `((${bits}) == ${pattern.replaceAll("?", "0")})`;
    };
    const keep = (inner: string): string => {
      subjectText = inner;
      return "1'b1";
    };
    return [
      { ...keyword, text: () => "case" },
      { ...subject, text: keep },
      ...labels.map((label) => ({
        ...label,
        text: (inner: string) => inner.replace(/\d+'[bdh][\da-f?]+/g, compare),
      })),
    ];
  });
}

export function schemaOf(
  file: string,
  source: string,
  selectors: ReadonlyMap<Mutant, number>,
): string {
  const module = new ParsedModule(file, source);
  const choices = [...selectors].flatMap(([{ edits }, selector]) =>
    edits.map((edit) => ({
      ...edit,
      text: (inner: string) => `(${CHOSEN} == ${selector} ? ${edit.text} : (${inner}))`,
    })),
  );
  const variables = [...module.constants.values()]
    .filter(({ value }) => choices.some(({ start }) => start === value.start))
    .map(({ keyword }) => ({ ...keyword, text: () => "wire" }));
  const rewrites = [
    { start: module.bodyStart, end: module.bodyStart, text: () => DECLARATION },
    ...withoutWildcards(file, source, module),
    ...variables,
    ...choices,
  ].sort((a, b) => a.start - b.start || b.end - a.end);
  return rewrite(source, { start: 0, end: source.length }, rewrites);
}
