/** Lays benches out as files, with a Makefile that runs them without Node. */

import { readFileSync } from "node:fs";
import { quote } from "shlex";
import { UsageError } from "../../gen/system/errors.js";
import type { Files } from "../../gen/system/files.js";
import { packageFile } from "../../gen/system/locations.js";
import { GENERATED_MARK } from "../../gen/system/output-folder.js";
import { ICARUS_MAIN, mainText, VERILATOR_MAIN } from "../sim/mains.js";
import { compilerSettings, MODEL_CLASS, VERILATOR_FLAGS } from "../sim/verilator-flags.js";
import type { EmittedBench } from "./emit.js";

const JUNIT_SCRIPT = "junit.awk";
/** The Makefile's own targets, and the other names that make looks for or that the folder has. */
const RESERVED = [
  ["all", "clean", "build", "makefile", "gnumakefile"],
  [JUNIT_SCRIPT, ICARUS_MAIN, VERILATOR_MAIN],
].flat();

/** Each name becomes a folder, on a file system that may ignore case. */
function checkNames(benches: readonly EmittedBench[]): void {
  const seen = new Set<string>();
  for (const { name } of benches) {
    const folded = name.toLowerCase();
    if (RESERVED.includes(folded)) {
      throw new UsageError(`the Makefile needs the name "${name}" for itself: rename that bench`);
    }
    if (seen.has(folded)) throw new UsageError(`two benches are called "${name}": rename one`);
    seen.add(folded);
  }
}

/** One word of a command, within the value of a variable. */
function recipeWord(text: string): string {
  return quote(text).replaceAll("$", "$$$$").replaceAll("#", "$(HASH)");
}

function makefile(benches: readonly EmittedBench[]): string {
  const lines = [
    `# ${GENERATED_MARK}. It needs GNU make and a simulator.`,
    "",
    "HASH := \\#",
    `BENCHES = ${benches.map(({ name }) => name).join(" ")}`,
    ...benches.flatMap(({ name, top, plusargs }) => {
      const words = Object.entries(plusargs).map(([key, value]) => recipeWord(`+${key}=${value}`));
      const extra = words.length > 0 ? [`PLUSARGS_${name} = ${words.join(" ")}`] : [];
      return [`TOP_${name} = ${top}`, ...extra];
    }),
    `VERILATOR_FLAGS = --prefix ${MODEL_CLASS} ${VERILATOR_FLAGS.join(" ")}`,
    `MODEL_FLAGS = ${compilerSettings(undefined).flags.join(" ")}`,
    readFileSync(packageFile("tb/sim/benches.mk"), "utf8"),
  ];
  return lines.join("\n");
}

/**
 * The modules that the benches place, for `rtl/`. If one bench has another module under a name that
 * is taken, as other parameters give, it adds nothing.
 */
export function placedModules(benches: readonly EmittedBench[]): Files {
  const modules = new Map<string, string>();
  for (const { placed } of benches) {
    const agrees = [...placed].every(([name, text]) => (modules.get(name) ?? text) === text);
    if (agrees) for (const [name, text] of placed) modules.set(name, text);
  }
  return modules;
}

/** The files of `tb/`. A module that is the same in `rtl/`, its neighbour, is taken from there. */
export function benchFolder(benches: readonly EmittedBench[], rtl: Files): Files {
  checkNames(benches);
  const script = readFileSync(packageFile("tb/sim", JUNIT_SCRIPT), "utf8");
  const files = new Map([
    ["Makefile", makefile(benches)],
    [JUNIT_SCRIPT, `# ${GENERATED_MARK}.\n${script}`],
  ]);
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
