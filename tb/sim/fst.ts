/** The compression libraries with which Verilator's models write FST. */

import path from "node:path";
import fs from "fs-extra";
import { ToolError } from "../../gen/system/errors.js";
import { runTool } from "../../gen/system/tools.js";
import { CXX, verilatorInclude } from "./tools.js";

const ZLIB = { flag: "-lz", header: "zlib.h", debianPackage: "zlib1g-dev" };
const LZ4 = { flag: "-llz4", header: "lz4.h", debianPackage: "liblz4-dev" };

/** Their flags for the linker. Throws a {@link ToolError} that names any whose header is missing. */
export async function fstLibraries(signal?: AbortSignal): Promise<string[]> {
  const rules = await fs.readFile(path.join(await verilatorInclude(), "verilated.mk"), "utf8");
  // Earlier versions of Verilator carry their own LZ4, and later ones use the system's.
  const libraries = rules.includes(LZ4.flag) ? [LZ4, ZLIB] : [ZLIB];
  const missing = [];
  for (const library of libraries) {
    const args = ["-fsyntax-only", "-x", "c++", "-include", library.header, "/dev/null"];
    const output = await runTool(CXX, args, { signal, anyStatus: true });
    if (output.includes(library.header)) missing.push(library);
  }
  if (missing.length === 0) return libraries.map(({ flag }) => flag);
  throw new ToolError(
    `${CXX.command} cannot find ${missing.map(({ header }) => header).join(" or ")}, which this ` +
      "Verilator needs to write .fst waves (.vcd needs nothing). " +
      `On Debian or Ubuntu: apt-get install ${missing.map((each) => each.debianPackage).join(" ")}`,
  );
}
