/** Writes Yosys scripts and runs them, keeping each netlist in the cache. */

import path from "node:path";
import fs from "fs-extra";
import { cached } from "../system/cache.js";
import { type Files, withScratchDirectory, writeFiles } from "../system/files.js";
import { rtlFolder } from "../system/layout.js";
import { GENERATED_MARK } from "../system/output-folder.js";
import { runTool } from "../system/tools.js";
import { withoutSourceLines } from "../verilog/index.js";
import { type Netlist, readNetlist } from "./netlist.js";
import type { Subject } from "./subjects.js";
import type { Target } from "./targets.js";
import { readVerilogCommand } from "../verilog/dialect.js";
import { findYosys } from "./tools.js";

export const SCRIPT = "synth.ys";
export const NETLIST = "netlist.json";

export interface Synthesis {
  readonly subject: Subject;
  readonly target: Target;
  /** Maps each module apart from the others. */
  readonly hierarchical?: boolean;
}

/** It names only modules and their files, whose names need no quoting. */
function yosysScript({ subject, target, hierarchical = false }: Synthesis): string {
  const { verilog, mappedOnce = [] } = subject;
  return [
    `# ${GENERATED_MARK}.`,
    ...[...verilog.files].map(([name, text]) => readVerilogCommand(`rtl/${name}`, text)),
    ...mappedOnce.map((instances) => `setattr -set keep_hierarchy 1 ${instances}`),
    "# The last step is left out: it changes no cell, but buries the source's names.",
    `${hierarchical ? target.hierarchical : target.flat} -top ${verilog.top} -run :check`,
    "blackbox =A:whitebox",
    "# A later Yosys leaves these markers, which an earlier nextpnr tries to place.",
    "delete t:$scopeinfo",
    `write_json ${NETLIST}`,
    "",
  ].join("\n");
}

/** A folder in which `yosys -s synth.ys` makes the netlist. */
export function synthesisFiles(synthesis: Synthesis): Files {
  const { verilog, images = [] } = synthesis.subject;
  return new Map([...rtlFolder(verilog.files), ...images, [SCRIPT, yosysScript(synthesis)]]);
}

export async function synthesise(synthesis: Synthesis, signal?: AbortSignal): Promise<Netlist> {
  const { tool, args, identity, native } = findYosys();
  const files = synthesisFiles(synthesis);
  const inputs = [identity, ...[...withoutSourceLines(files).files].flat()];
  const folder = await cached({ kind: "yosys", inputs, signal }, (output) =>
    withScratchDirectory(async (cwd) => {
      await writeFiles(cwd, files);
      // Yosys gives ABC the path of its temporary files unquoted, and leaves them if it is stopped.
      const env = native ? { TMPDIR: "." } : undefined;
      await runTool(tool, [...args, "-q", "-q", "-s", SCRIPT], { cwd, signal, env });
      await fs.move(path.join(cwd, NETLIST), path.join(output, NETLIST));
    }),
  );
  return readNetlist(path.join(folder, NETLIST));
}
