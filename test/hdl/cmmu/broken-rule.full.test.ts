import { expect, test, vi } from "vitest";
import type * as CacheTable from "../../../hdl/cmmu/protocol/cache-table.js";
import { randomTrial, runTester } from "./random-configs.js";

vi.mock("../../../hdl/cmmu/protocol/cache-table.js", async (original) => {
  const { CACHE_TABLE } = await original<typeof CacheTable>();
  const [first, second, third, ...rest] = CACHE_TABLE.rows;
  const rows = [
    { ...first, states: [...first.states, "readPending"] },
    second,
    { ...third, states: ["readOnly"] },
    ...rest,
  ];
  return { CACHE_TABLE: { ...CACHE_TABLE, rows } };
});

test("the tester sees stale data if an INVR that overtakes its data is answered at once", async () => {
  const { passed, report } = await runTester({ ...randomTrial(6), operations: 100_000 }, 6);
  expect(passed).toBe(false);
  expect(report).toMatch(/ read \w+, not |read a wrong odd word|full\/empty bit|ended with fault/);
});
