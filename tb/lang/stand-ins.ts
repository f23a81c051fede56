/** Lets a bench use a module's Verilog as it is, and yet play the modules that it holds. */

import { emitVerilog, type Verilog } from "../../gen/verilog/index.js";
import type { Design } from "../../hdl/lang/index.js";

/** `standIn` is one module, with the name and ports of the one whose place it takes. */
export function withStandIn(
  { top, files, hierarchy = [] }: Verilog,
  standIn: Design,
  prefix: string,
): Verilog {
  const { files: own, hierarchy: [summary, ...more] = [] } = emitVerilog(standIn, { prefix });
  const replaced = hierarchy.find(({ name }) => name === summary.name);
  if (more.length > 0 || replaced?.ports.join() !== summary.ports.join()) {
    throw new Error(
      `The stand-in ${summary.name} is not one module with the ports of its namesake`,
    );
  }
  const modules = hierarchy.map((each) => (each === replaced ? summary : each));
  const used = new Set([top]);
  for (const name of used) {
    for (const child of modules.find((each) => each.name === name)?.children ?? []) used.add(child);
  }
  const kept = [...files].filter(([file]) => used.has(file.replace(/\.v$/, "")));
  return {
    top,
    files: new Map([...kept, ...own]),
    hierarchy: modules.filter(({ name }) => used.has(name)),
  };
}
