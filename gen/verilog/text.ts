/** The layout of Verilog text: literals, ranges, indentation and line breaks. */

const COLUMNS = 100;

/** The range in a declaration, with its trailing space. One bit has none. */
export function range(width: number): string {
  return width === 1 ? "" : `[${width - 1}:0] `;
}

export function bitRange(low: number, width: number): string {
  return width === 1 ? `[${low}]` : `[${low + width - 1}:${low}]`;
}

export function literal(value: bigint, width: number): string {
  if (width === 1) return `1'b${value}`;
  return value < 64n ? `${width}'d${value}` : `${width}'h${value.toString(16)}`;
}

/** Escapes text for the inside of a format string, so that it prints as it is. */
export function escapeFormat(text: string): string {
  return [...Buffer.from(text)]
    .map((byte) => {
      const character = String.fromCharCode(byte);
      if (character === "%") return "%%";
      if (character === '"' || character === "\\") return `\\${character}`;
      const plain = byte >= 0x20 && byte < 0x7f && character !== "`";
      return plain ? character : `\\${byte.toString(8).padStart(3, "0")}`;
    })
    .join("");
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
