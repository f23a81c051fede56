/** Shared memory's figures, in cycles, with memory as slow as Alewife's. */

import { checkConfig } from "../../gen/config/check.js";
import { packageFile } from "../../gen/system/locations.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { runProgram } from "../../host/run/run-program.js";
import { type Benchmark, example, type Figure } from "./measure.js";

const machine = (nodes: number, scheme: string): MachineParameters =>
  checkConfig({ nodes, cache: { dataKiB: 256 }, memory: { latency: 7 }, directory: { scheme } });

const ALONE = machine(1, "limitless");
const LIMITLESS = machine(16, "limitless");
const FULL_MAP = machine(16, "full-map");

const PENALTIES = [
  ["local", "Local shared read", "11"],
  ["remote", "Remote clean read", "30"],
  ["three-party", "Three-party read", "52"],
  ["write-5", "Write with five invalidations", "70"],
  ["overflow", "Read-overflow handler, entry to return", "200"],
  ["write-6", "Write with six invalidations, in software", "350"],
  ["stores", "Worst wait, 16 nodes storing to one line", undefined],
  ["mixed", "Worst wait, 16 nodes loading and storing", undefined],
] as const;

const SIZES: Readonly<Record<string, string>> = {
  sor: "ROWS=512 COLUMNS=96",
  em3d: "VERTICES=3072 DEGREE=10",
  fft: "POINTS=1024",
  radix: "KEYS=4096",
  nbody: "BODIES=128",
  jacobi: "SIZE=32 SWEEPS=4",
  wavefront: "ROWS=32",
  ring: "THREADS=2",
  fibonacci: "N=22 GRAIN=10",
};

async function output(file: string, parameters: MachineParameters, macros = ""): Promise<string> {
  const cflags = macros.split(" ").flatMap((macro) => (macro === "" ? [] : [`-D${macro}`]));
  const result = await runProgram({ files: [file], parameters, cflags, maxCycles: 20_000_000 });
  const stdout = result.stdout.toString();
  if (result.status === 0) return stdout;
  throw new Error(`${file} failed:\n${stdout}${result.stderr.toString()}${result.diagnostics}`);
}

async function timeMisses(parameters: MachineParameters): Promise<Map<string, string>> {
  const lines = (await output(packageFile("scripts/bench/misses.c"), parameters)).split("\n");
  return new Map(lines.map((line) => line.split("\t") as [string, string]));
}

function sweep(scheme: string, cycles: ReadonlyMap<string, string>): Figure {
  const writes = [...cycles].filter(([name]) => name.startsWith("write-"));
  return {
    what: `Write after 0 to 15 readers, ${scheme}, cycles`,
    value: writes.map(([, value]) => value).join(", "),
  };
}

export const missPenalties: Benchmark = async () => {
  const cycles = await timeMisses(LIMITLESS);
  return [
    ...PENALTIES.map(([name, what, target]) => ({
      what: `${what}, cycles`,
      value: String(cycles.get(name)),
      target,
    })),
    sweep("limitless", cycles),
    sweep("full-map", await timeMisses(FULL_MAP)),
  ];
};

interface Timing {
  readonly cycles: number;
  readonly stalled: number;
  readonly checksum: string | undefined;
}

/** The time of an example's parallel part. Checksums stand in for its slow sequential check. */
async function timeExample(name: string, parameters: MachineParameters): Promise<Timing> {
  const text = await output(example(`${name}.c`), parameters, `${SIZES[name]} CHECK=0`);
  return {
    cycles: Number(/in (\d+) cycles/.exec(text)?.[1]),
    stalled: Number(/(\d+) of them stalled/.exec(text)?.[1]),
    checksum: /checksum (\w+)/.exec(text)?.[1],
  };
}

async function compare(name: string, other: MachineParameters): Promise<[Timing, Timing]> {
  const [ours, theirs] = [await timeExample(name, LIMITLESS), await timeExample(name, other)];
  if (ours.checksum !== theirs.checksum) throw new Error(`two machines disagree about ${name}`);
  return [ours, theirs];
}

/** The single node is excused all its waits for data, so none of the gain is a cache effect. */
export const speedUp: Benchmark = async () => {
  const figures: Figure[] = [];
  for (const name of ["sor", "em3d"]) {
    const [together, alone] = await compare(name, ALONE);
    const ideal = alone.cycles - alone.stalled;
    figures.push({
      what: `Speed-up of ${name} on 16 nodes, ${SIZES[name]}`,
      value: `${(ideal / together.cycles).toFixed(1)} (${ideal} / ${together.cycles})`,
      target: "13",
    });
  }
  return figures;
};

export const againstFullMap: Benchmark = async () => {
  const figures: Figure[] = [];
  for (const [name, size] of Object.entries(SIZES)) {
    const [limitless, fullMap] = await compare(name, FULL_MAP);
    const ratio = (limitless.cycles / fullMap.cycles).toFixed(2);
    figures.push({
      what: `Five pointers against full-map: ${name}, ${size}`,
      value: `${ratio} (${limitless.cycles} / ${fullMap.cycles})`,
      target: "1.15",
    });
  }
  return figures;
};
