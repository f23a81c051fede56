import { expect, test } from "vitest";
import { SharedLineHistory } from "../../../host/run/sharing.js";
import { runProgram } from "../../../host/run/run-program.js";
import { DEFAULT, example, machine } from "../../sw/rtl.js";

const FOUR_WAYS = await machine(
  "nodes=2",
  "cache.ways=4",
  "cache.lineBytes=64",
  "network.hopCycles=3",
);
const EACH = 2 * 200;

async function explain(
  parameters = DEFAULT,
  macro: string,
  file = "test/sw/programs/miss-causes.c",
) {
  const { status, stats } = await runProgram({
    files: [file],
    parameters,
    cflags: [`-D${macro}`],
    explainMisses: true,
  });
  expect(status).toBe(0);
  return { ...stats!, misses: stats!.misses! };
}

const sum = (counts: object) => Object.values(counts).reduce((a, b) => a + b, 0);

test.for([DEFAULT, FOUR_WAYS])(
  "sharing is true or false by the words that are used %#",
  async (parameters) => {
    const [real, apparent] = [
      await explain(parameters, "TRUE_SHARING"),
      await explain(parameters, "FALSE_SHARING"),
    ];
    // Each node's first miss is cold.
    expect(real.misses.totals).toMatchObject({ trueSharing: EACH - 2, falseSharing: 0 });
    expect(apparent.misses.totals).toMatchObject({ trueSharing: 0, falseSharing: EACH - 2 });
    expect(real.misses.invalidationsPerWrite).toEqual({ 0: 1, 1: EACH - 1 });
    expect([real.misses.latency.local, real.misses.latency.remote].map(sum)).toEqual([200, 200]);
  },
);

test("a line that comes for the first time is cold", async () => {
  const [none, some] = [await explain(DEFAULT, "NOTHING"), await explain(DEFAULT, "COLD")];
  expect(some.misses.totals.cold - none.misses.totals.cold).toBeCloseTo(EACH, -1);
  expect(some.misses.totals.capacityOrConflict).toBeLessThan(10);
});

test.for([
  { parameters: DEFAULT, lines: 2, conflicts: 2 * EACH },
  { parameters: FOUR_WAYS, lines: 4, conflicts: 0 },
  { parameters: FOUR_WAYS, lines: 5, conflicts: EACH },
])(
  "$lines lines of one set, least recently used first out, miss $conflicts times",
  async ({ parameters, lines, conflicts }) => {
    const { misses } = await explain(parameters, `LINES=${lines}`);
    expect(Math.abs(misses.totals.capacityOrConflict - conflicts)).toBeLessThan(12);
  },
);

test.for([DEFAULT, FOUR_WAYS])(
  "every miss is explained, and that changes no counter %#",
  async (parameters) => {
    const { misses, ...stats } = await explain(parameters, "NOTHING", example("radix.c"));
    const { privateMisses, localMisses, remoteMisses } = stats.totals;
    expect(stats).toEqual((await runProgram({ files: [example("radix.c")], parameters })).stats);
    expect(sum(misses.totals)).toBe(privateMisses + localMisses + remoteMisses);
    expect(Object.values(misses.latency).map(sum)).toEqual([
      privateMisses,
      localMisses,
      remoteMisses,
    ]);
    expect(Math.min(...Object.values(misses.totals))).toBeGreaterThan(0);
  },
);

test("a miss is true sharing if a later use of the line needs another node's word", () => {
  const history = new SharedLineHistory();
  const access = (node: number, word: number, write: boolean) => [
    history.fill(node, write),
    history.use(node, 1 << word, write),
  ];
  expect(access(0, 0, false)).toEqual(["cold", false]);
  expect(access(0, 0, false)).toEqual(["capacityOrConflict", false]);
  expect(access(0, 0, true)).toEqual(["cold", false]);
  expect(access(1, 1, true)).toEqual(["cold", false]);
  expect(access(0, 0, false)).toEqual(["falseSharing", false]);
  expect(history.use(0, 1 << 2, false)).toBe(false);
  expect(history.use(0, 1 << 1, false)).toBe(true);
  expect(access(1, 1, true)).toEqual(["falseSharing", true]);
});

test("writers that take a line from each other need only one miss each to take their words back", () => {
  const history = new SharedLineHistory();
  const isTrue = (node: number, words: number, write: boolean) =>
    history.fill(node, write) === "falseSharing" && history.use(node, words, write);
  for (const node of [0, 1, 2]) {
    history.fill(node, false);
    history.use(node, 0b1111, false);
  }
  const writes = [0, 2, 1, 3].map((word) => isTrue(word >> 1, 1 << word, true));
  expect(writes).toEqual([true, true, false, false]);
});
