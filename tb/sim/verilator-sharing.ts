/**
 * Lets the copies of a large module share their machine code. Left alone, Verilator specialises
 * each copy for what is wired to it, and a big machine then outgrows the host's caches.
 */

import type { Files } from "../../gen/system/files.js";

const LEAST_COPIES = 3;
const LEAST_BYTES = 15_000;

const INSTANCE = /^ {2}(\w+) \w+ \($/gm;
const PORT = /^ {2}(?:input|output) .*?(\w+),?$/gm;

function captured(text: string, pattern: RegExp): string[] {
  return Array.from(text.matchAll(pattern), (match) => match[1]);
}

/** A Verilator configuration that keeps those modules and their ports whole, if there are any. */
export function sharingConfiguration(files: Files): string | undefined {
  const instances = [...files.values()].flatMap((text) => captured(text, INSTANCE));
  const rules = [...new Set(instances)].flatMap((module) => {
    const text = files.get(`${module}.v`) ?? "";
    const copies = instances.filter((name) => name === module).length;
    if (copies < LEAST_COPIES || text.length < LEAST_BYTES) return [];
    const ports = captured(text, PORT).filter((port) => port !== "clk");
    return [
      `no_inline -module "${module}"`,
      ...ports.map((port) => `public_flat_rd -module "${module}" -var "${port}"`),
    ];
  });
  return rules.length === 0 ? undefined : ["`verilator_config", ...rules, ""].join("\n");
}
