/** Lays benches out as files, with a Makefile that runs them without Node. */

import { readFileSync } from "node:fs";
import type { Files } from "../../gen/system/files.js";
import { packageFile } from "../../gen/system/locations.js";
import { GENERATED_MARK } from "../../gen/system/output-folder.js";
import { ICARUS_MAIN, mainText, VERILATOR_MAIN } from "../sim/mains.js";
import { compilerSettings, MODEL_CLASS, VERILATOR_FLAGS } from "../sim/verilator-flags.js";
import type { EmittedBench } from "./emit.js";

function makefile(benches: readonly EmittedBench[]): string {
  const lines = [
    `# ${GENERATED_MARK}. It needs GNU make and a simulator.`,
    "",
    `BENCHES = ${benches.map(({ name }) => name).join(" ")}`,
    ...benches.flatMap(({ name, top, plusargs }) => {
      const words = Object.entries(plusargs).map(([key, value]) => `+${key}=${value}`);
      const extra = words.length > 0 ? [`PLUSARGS_${name} = ${words.join(" ")}`] : [];
      return [`TOP_${name} = ${top}`, ...extra];
    }),
    `VERILATOR_FLAGS = --prefix ${MODEL_CLASS} ${VERILATOR_FLAGS.join(" ")}`,
    `MODEL_FLAGS = ${compilerSettings(undefined).flags.join(" ")}`,
    readFileSync(packageFile("tb/sim/benches.mk"), "utf8"),
  ];
  return lines.join("\n");
}

/** The files of `tb/`. A module that is the same in `rtl/`, its neighbour, is taken from there. */
export function benchFolder(benches: readonly EmittedBench[], rtl: Files): Files {
  const files = new Map([["Makefile", makefile(benches)]]);
  for (const main of [ICARUS_MAIN, VERILATOR_MAIN] as const) {
    files.set(main, `// ${GENERATED_MARK}.\n${mainText(main)}`);
  }
  for (const bench of benches) {
    let list = "";
    for (const [name, text] of bench.files) {
      const shared = rtl.get(name) === text;
      if (!shared) files.set(`${bench.name}/${name}`, text);
      if (name.endsWith(".v")) list += `${shared ? "../../rtl/" : ""}${name}\n`;
    }
    files.set(`${bench.name}/files.f`, list);
  }
  return files;
}
