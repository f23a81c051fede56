/** How faults in a config are reported. */

import { UsageError } from "../system/errors.js";

const SHOWN_PROBLEMS = 20;
const SHOWN_CHARACTERS = 60;

export class ConfigError extends UsageError {
  /** Each starts with its place, such as `machine.yaml:3`. */
  constructor(readonly problems: readonly string[]) {
    const hidden = problems.length - SHOWN_PROBLEMS;
    const more = hidden > 0 ? [`and ${hidden} more`] : [];
    super([...problems.slice(0, SHOWN_PROBLEMS), ...more].join("\n"));
  }
}

/** Quotes users' text for a message: on one line, short, and with invisible characters shown. */
export function quote(text: string): string {
  const short = text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
  return JSON.stringify(short).replace(
    /\p{C}/gu,
    (character) => `\\u{${character.codePointAt(0)?.toString(16) ?? ""}}`,
  );
}
