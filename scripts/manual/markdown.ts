import { format } from "prettier";

export function table(heads: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  return [heads, heads.map(() => "---"), ...rows].map(line).join("\n");
}

export function code(...names: readonly string[]): string {
  return names.map((name) => `\`${name}\``).join(", ");
}

export function hex(value: number, digits: number): string {
  return `0x${value.toString(16).padStart(digits, "0")}`;
}

/** A whole page, formatted as the rest of the manual is. */
export function page(...blocks: readonly string[]): Promise<string> {
  const notice = "<!-- Generated from the hardware's tables: npx vitest run test/docs --update -->";
  return format([notice, ...blocks].join("\n\n"), { parser: "markdown" });
}
