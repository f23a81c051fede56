import { expect, test } from "vitest";
import { murphiModel, type ModelOptions, TABLES } from "../../../../tb/model/protocol/murphi.js";
import { checkModel } from "../../../../tb/model/protocol/rumur.js";
import { VARIANTS } from "./variants.js";

const WATCHED = "limitless with no pointers, and Trap-Always";
const { [WATCHED]: watched, ...others } = VARIANTS;

const SEARCHES: [string, ModelOptions][] = [
  ...Object.entries(others).map(([name, variant]): [string, ModelOptions] => [
    `three nodes: ${name}`,
    { ...variant, nodes: 3 },
  ]),
  [
    "three nodes: limitless, with channels of one packet",
    { ...others.limitless, nodes: 3, capacity: 1 },
  ],
  [`two nodes: ${WATCHED}, with two stale INVWs`, { ...watched, nodes: 2, staleInvalidations: 2 }],
];

test.for(SEARCHES)("%s", async ([name, options]) => {
  const { passed, report, states } = await checkModel(murphiModel(options), { level: 1 });
  expect(passed, report).toBe(true);
  console.log(`${name}: ${states} states`);
});

test("the searches use every row of every table", async () => {
  const used = new Set<string>();
  const searches: ModelOptions[] = [
    { ...watched, nodes: 2 },
    { ...others["limited-evict, sparse"], nodes: 2 },
    { ...others["the summarising schemes, sparse"], nodes: 3 },
  ];
  for (const options of searches) {
    const bound = options.nodes === 2 ? 0 : 10;
    const { covered } = await checkModel(murphiModel({ ...options, coverage: true }), { bound });
    for (const row of covered) used.add(row);
  }
  const rows = TABLES.flatMap(({ name, rows }) => rows.map((_, i) => `${name} ${i + 1}`));
  expect(rows.filter((row) => !used.has(row))).toEqual([]);
});
