import { checkConfig } from "../../../gen/config/check.js";
import { directorySchemes } from "../../../hdl/cmmu/directory/schemes/index.js";
import { CACHE_TABLE } from "../../../hdl/cmmu/protocol/cache-table.js";
import { HOME_TABLE, MODE_TABLE } from "../../../hdl/cmmu/protocol/home-table.js";
import { REPLACEMENTS } from "../../../hdl/defs/parameters.js";
import { randomTester } from "../../../tb/benches/cmmu/random.js";
import { emitBench } from "../../../tb/lang/emit.js";
import { Random } from "../../../tb/lang/random.js";
import { simulate } from "../../../tb/sim/simulate.js";

export const ALL_ROWS = [HOME_TABLE, MODE_TABLE, CACHE_TABLE].flatMap(({ name, rows }) =>
  rows.map((_, i) => `${name} ${i + 1}`),
);

const [LIMITLESS] = directorySchemes();
const SCHEMES = [LIMITLESS, LIMITLESS, ...directorySchemes(), LIMITLESS];

/** Seeds take the schemes in turn. One of their three rounds is sparse, where a scheme can be. */
function randomDirectory(seed: number, random: Random) {
  const { name: scheme, reads, leastPointers = 0, neverSparse } = SCHEMES[seed % SCHEMES.length];
  const least = reads.includes("pointers") ? leastPointers : 1;
  const isSparse = seed % 3 === 0 && neverSparse === undefined;
  const ways = random.pick([1, 2, 2]);
  return {
    scheme,
    pointers: random.between(least, Math.max(least, 1)),
    region: random.pick([0, 2]),
    sparse: { entries: isSparse ? ways : 0, ways, replacement: random.pick(REPLACEMENTS) },
  };
}

/** The seed alone decides the machine and its traffic. */
export function randomTrial(seed: number, directory?: object, cache?: object) {
  const random = new Random(seed);
  const shapes = new Random(seed + 1000);
  const contexts = random.pick([1, 2, 3, 4, 4, 8]);
  const machine = checkConfig({
    nodes: random.pick([2, 2, 3, 3, 3, 3, 4, 5]),
    cpu: { contexts },
    cache: {
      instructionKiB: 1,
      dataKiB: 1,
      ways: shapes.pick([1, 1, 2, 4]),
      lineBytes: shapes.pick([16, 16, 32, 64]),
      ...cache,
    },
    network: { hopCycles: shapes.pick([1, 1, 1, 2, 5]) },
    memory: { privateKiB: 4, sharedKiB: 5, latency: random.pick([1, 1, 1, 1, 2, 7]) },
    cmmu: { transactionBuffers: contexts + random.pick([2, 2, 3, 6]) },
    directory: directory ?? randomDirectory(seed, random),
  });
  const sharedLines = random.pick([2, 4, 8, 16]);
  const stress = seed % 4 !== 0;
  const locality = stress ? random.pick([0, 4, 6]) : 7;
  return { machine, sharedLines, locality, stress, trapAlways: random.chance(0.5) };
}

/** Runs the tester, and gives its last lines and the table rows that it used. */
export async function runTester(options: Parameters<typeof randomTester>[1], seed: number) {
  const design = emitBench(randomTester("random", { ...options, operations: 0 }), seed);
  const rows = new Set<string>();
  const lines: string[] = [];
  await simulate(design, {
    plusargs: { ...design.plusargs, coverage: 1, operations: options.operations },
    onLine: (line) => (line.startsWith("@row ") ? rows.add(line.slice(5)) : lines.push(line)),
  });
  const report = lines.join("\n");
  const [operations, longestWait] =
    /operations (\d+), longest wait (\d+)/.exec(report)?.slice(1).map(Number) ?? [];
  return { report, passed: lines.at(-1)?.startsWith("PASS"), rows, operations, longestWait };
}
