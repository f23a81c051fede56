/** Turns a module's parameters into text, to recognise and to name equal definitions. */

import { Type } from "./value.js";

/** One entry for each number, string or type, under a dotted key. */
export function flattenParameters(
  params: unknown,
  opaque: (value: object) => string,
): [key: string, value: string][] {
  const entries: [string, string][] = [];
  const open = new Set<object>();
  const visit = (value: unknown, key: string): void => {
    if (value === undefined) return;
    if (typeof value === "string") entries.push([key, JSON.stringify(value)]);
    else if (typeof value === "bigint") entries.push([key, `${value}n`]);
    else if (value instanceof Type) entries.push([key, value.description]);
    else if (
      typeof value === "number" ||
      typeof value === "boolean" ||
      typeof value === "symbol" ||
      value === null
    ) {
      entries.push([key, String(value)]);
    } else if (
      !open.has(value) &&
      (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype)
    ) {
      open.add(value);
      const items = Object.entries(value);
      if (items.length === 0 && key !== "") entries.push([key, "empty"]);
      for (const [name, item] of items) visit(item, key === "" ? name : `${key}.${name}`);
      open.delete(value);
    } else {
      entries.push([key, opaque(value)]);
    }
  };
  visit(params, "");
  return entries;
}
