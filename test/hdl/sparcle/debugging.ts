/** Checks of `--trace` and `--waves` that the short and the long suites share. */

import path from "node:path";
import fs from "fs-extra";
import { expect } from "vitest";
import { withScratchDirectory } from "../../../gen/system/files.js";
import { alewife } from "../../cli/alewife.js";

const PROGRAM = path.join(import.meta.dirname, "programs/traced.S");
const RESET_CYCLES = 4;
const [FROM, TO] = [40, 90];

/** Runs the program, and returns its trace and the other files that are named. */
export function run(args, ...outputs) {
  return withScratchDirectory(async (cwd) => {
    const result = await alewife(cwd, ["run", PROGRAM, "--trace", "trace", ...args]);
    expect(result.exitCode, result.stderr).toBe(0);
    const [trace, ...files] = ["trace", ...outputs].map((name) =>
      fs.readFileSync(path.join(cwd, name)),
    );
    const [header, ...lines] = trace.toString().trimEnd().split("\n");
    const retired = lines.map((line) => {
      const [cycle, node, context, pc, , ...rest] = line.trim().split(/\s+/);
      return { cycle: +cycle, node: +node, context: +context, pc, text: rest.join(" ") };
    });
    return { header, retired, files };
  });
}

/** The time at which a cycle starts. */
function timeOf(cycle) {
  return 10 * (cycle + RESET_CYCLES);
}

/** The values that the first signal of this name takes, by time. */
function changes(vcd, name) {
  const [, id] = new RegExp(String.raw`\$var \w+ +\d+ (\S+) ${name} `).exec(vcd);
  const found = [];
  let time = 0;
  for (const line of vcd.split("\n")) {
    if (line.startsWith("#")) time = Number(line.slice(1));
    else if (/^b[01]+ /.test(line) && line.endsWith(` ${id}`)) {
      found.push({ time, value: parseInt(line.slice(1), 2) });
    }
  }
  return found;
}

function recording(simulator, file) {
  const range = ["--waves-from", `${FROM}`, "--waves-to", `${TO}`];
  return run(["--sim", simulator, "--set", "nodes=1", "--waves", file, ...range], file);
}

export async function checkVcd(simulator) {
  const { retired, files } = await recording(simulator, "waves.vcd");
  const pcs = changes(files[0].toString(), "executed_pc");
  expect(pcs[0].time).toBe(timeOf(FROM));
  expect(pcs.at(-1).time).toBeLessThanOrEqual(timeOf(TO + 1));
  const inRange = retired.filter(({ cycle }) => cycle >= FROM && cycle <= TO);
  expect(inRange.length).toBeGreaterThan(10);
  for (const { cycle, pc } of inRange) {
    expect(4 * pcs.findLast(({ time }) => time <= timeOf(cycle)).value).toBe(parseInt(pc, 16));
  }
}

/** An FST file's header block gives its first and last times, and its number of signals. */
export async function checkFst(simulator) {
  const [fst] = (await recording(simulator, "waves.fst")).files;
  const [first, last, signals] = [9, 17, 57].map((offset) => Number(fst.readBigUInt64BE(offset)));
  expect(first).toBe(timeOf(FROM));
  expect(last).toBeGreaterThan(timeOf(TO));
  expect(signals).toBeGreaterThan(1000);
  if (simulator === "verilator") expect(last).toBeLessThanOrEqual(timeOf(TO + 1));
}
