/**
 * Lets the copies of a large module share their machine code within one model. Left alone, Verilator
 * specialises each copy for what is wired to it, and a big design then outgrows the host's caches.
 */

import type { SimulatedDesign } from "./types.js";

const LEAST_COPIES = 3;
const LEAST_BYTES = 12_000;
/**
 * Verilator orders each copy's statements by its wiring, and shares only functions that come out
 * the same. Keeping the large parts whole too confines the differences. Going deeper is slower.
 */
const LEVELS_OF_PARTS = 2;

/** The data-flow optimiser would move logic across the ports, differently in each copy. */
export const SHARING_FLAGS = ["--inline-mult", "0", "-fno-dfg"];

/** A Verilator configuration that keeps those modules and their ports whole, if there are any. */
export function sharingConfiguration({
  files,
  hierarchy = [],
}: SimulatedDesign): string | undefined {
  const large = hierarchy.filter(
    ({ name }) => (files.get(`${name}.v`)?.length ?? 0) >= LEAST_BYTES,
  );
  const instances = hierarchy.flatMap(({ children }) => children);
  let kept = large.filter(
    ({ name }) => instances.filter((each) => each === name).length >= LEAST_COPIES,
  );
  for (let level = 0; level < LEVELS_OF_PARTS; level++) {
    const names = new Set(kept.flatMap(({ name, children }) => [name, ...children]));
    kept = large.filter(({ name }) => names.has(name));
  }
  const rules = kept.flatMap(({ name, ports }) => [
    `no_inline -module "${name}"`,
    ...ports.flatMap((port) =>
      port === "clk" ? [] : `public_flat_rd -module "${name}" -var "${port}"`,
    ),
  ]);
  return rules.length === 0 ? undefined : ["`verilator_config", ...rules, ""].join("\n");
}
