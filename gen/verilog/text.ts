/** The layout of Verilog text: literals, ranges, indentation and line breaks. */

import type { Setting, Settings } from "../../hdl/lang/netlist.js";

const COLUMNS = 100;
/** A longer number is written in pieces, which fit on a line and in the buffer of Icarus. */
const WIDEST_LITERAL = 256;

/** The range in a declaration, with its trailing space. One bit has none. */
export function range(width: number): string {
  return width === 1 ? "" : `[${width - 1}:0] `;
}

export function bitRange(low: number, width: number): string {
  return width === 1 ? `[${low}]` : `[${low + width - 1}:${low}]`;
}

export function literal(value: bigint, width: number): string {
  if (width === 1) return `1'b${value}`;
  if (width > WIDEST_LITERAL && value >> BigInt(WIDEST_LITERAL) !== 0n) {
    const pieces: string[] = [];
    for (let low = 0; low < width; low += WIDEST_LITERAL) {
      const bits = Math.min(WIDEST_LITERAL, width - low);
      pieces.push(literal(BigInt.asUintN(bits, value >> BigInt(low)), bits));
    }
    return `{${pieces.reverse().join(", ")}}`;
  }
  return value < 64n ? `${width}'d${value}` : `${width}'h${value.toString(16)}`;
}

/** Escapes text for the inside of a format string, so that it prints as it is. */
export function escapeFormat(text: string): string {
  return escapeString(text).replaceAll("%", "%%");
}

function escapeString(text: string): string {
  return [...Buffer.from(text)]
    .map((byte) => {
      const character = String.fromCharCode(byte);
      if (character === '"' || character === "\\") return `\\${character}`;
      const plain = byte >= 0x20 && byte < 0x7f && character !== "`";
      return plain ? character : `\\${byte.toString(8).padStart(3, "0")}`;
    })
    .join("");
}

export function setting(value: Setting): string {
  if (typeof value === "string") return `"${escapeString(value)}"`;
  if (typeof value === "object") return literal(value.value, value.width);
  if (typeof value === "number" && !Number.isSafeInteger(value)) return value.toExponential();
  const size = BigInt(value) < 0n ? -BigInt(value) : BigInt(value);
  // A number without a width is only sure to have 32 bits.
  if (size < 2n ** 31n) return String(value);
  const width = Math.max(64, size.toString(2).length + 1);
  return `${value < 0 ? "-" : ""}${width}'sd${size}`;
}

/** `(* key = value *)` with its trailing space, or nothing. */
export function attributeList(settings: Settings | undefined): string {
  const pairs = [...(settings ?? [])].map(([key, value]) => `${key} = ${setting(value)}`);
  return pairs.length === 0 ? "" : `(* ${pairs.join(", ")} *) `;
}

export function commaSeparated(lines: readonly string[]): string[] {
  return lines.map((line, i) => (i < lines.length - 1 ? `${line},` : line));
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => (line === "" || line.startsWith("`") ? line : `  ${line}`));
}

/** `head begin … end`. */
export function block(head: string, body: readonly string[]): string[] {
  return [`${head} begin`, ...indent(body), "end"];
}

export function simulationOnly(lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ["`ifndef SYNTHESIS", ...lines, "`endif"];
}

/** Breaks a long line at spaces outside strings. */
export function wrap(line: string): string {
  if (line.length <= COLUMNS) return line;
  const margin = /^ */.exec(line)?.[0] ?? "";
  const lines: string[] = [];
  let current = "";
  for (const word of line.match(/(?:"(?:\\.|[^"\\])*"|[^ "])+/g) ?? []) {
    if (current === "") {
      current = margin + word;
    } else if (current.length + 1 + word.length <= COLUMNS) {
      current += ` ${word}`;
    } else {
      lines.push(current);
      current = `${margin}    ${word}`;
    }
  }
  return [...lines, current].join("\n");
}
