/** The names of source files and lines in the Verilog. */

import { memoised } from "../../hdl/lang/memoised.js";
import { sourceOf } from "../../hdl/lang/sites.js";
import type { Site } from "../../hdl/lang/sites.js";
import { escapeString, GENERATED_LINE, unescapeString } from "./text.js";

/** Tools read a comment that starts with their name, so a file's name must not come first. */
const LEAD = "// Source: ";
const COMMENT_LINE = new RegExp(`^ *${LEAD}.*$`, "gm");
const ARGUMENT_LINE = /^( +)"([^\n]*:\d+)"\);$(?=\n *\$finish;)/gm;

/** On one line, and with nothing that a preprocessor would take for a macro. */
const printable = memoised((file) => file.replace(/[\p{Cc}\p{Zl}\p{Zp}`]/gu, encodeURIComponent));

function fileName(site: Site): { file: string; line: number } {
  const { file, line } = sourceOf(site);
  return { file: printable(file), line };
}

export function siteText(site: Site | undefined): string {
  if (site === undefined) return "unknown line";
  const { file, line } = fileName(site);
  return `${file}:${line}`;
}

export function fileComment(site: Site | undefined): string[] {
  return site === undefined ? [] : [LEAD + fileName(site).file];
}

export function lineComment(site: Site | undefined): string[] {
  return site === undefined ? [] : [LEAD + siteText(site)];
}

/** The last line of a `$display` whose last argument is a site. */
export function siteArgument(site: Site | undefined): string {
  return `    "${escapeString(siteText(site))}");`;
}

/** The lines stay, empty, so that a tool's message still fits the file that was written out. */
export function withoutSourceComments(text: string): string {
  return text.replace(COMMENT_LINE, "");
}

export interface Unplaced {
  /** They stay the same when code only moves in its source, so they make the key of a cache. */
  readonly files: ReadonlyMap<string, string>;
  /** Puts the source line back into what a failed assertion has printed. */
  readonly restore: (printed: string) => string;
}

/**
 * The files without source comments, and with a number for each assertion's line. A black box is
 * left alone: its comments may be meant for a tool.
 */
export function withoutSourceLines(files: ReadonlyMap<string, string>): Unplaced {
  const sites: string[] = [];
  const numbered = (_: string, margin: string, site: string): string =>
    `${margin}"site#${sites.push(unescapeString(site)) - 1}");`;
  const unplaced = (text: string): string =>
    text.startsWith(GENERATED_LINE)
      ? withoutSourceComments(text).replace(ARGUMENT_LINE, numbered)
      : text;
  return {
    files: new Map([...files].map(([name, text]) => [name, unplaced(text)])),
    restore: (printed) =>
      printed.replace(/(?<=\()site#(\d+)(?=\)$)/, (mark, i: string) => sites.at(Number(i)) ?? mark),
  };
}
