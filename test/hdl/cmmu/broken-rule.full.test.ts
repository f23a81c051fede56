import { expect, test, vi } from "vitest";
import type * as CacheTable from "../../../hdl/cmmu/protocol/cache-table.js";
import { randomTrial, runTester } from "./random-configs.js";

vi.mock("../../../hdl/cmmu/protocol/cache-table.js", async (original) => {
  const { CACHE_TABLE } = await original<typeof CacheTable>();
  const rows = CACHE_TABLE.rows.map((row) => {
    if (row.inputs.join() !== "invalidateRead") return row;
    const others = row.states.filter((state) => state !== "readPending");
    return {
      ...row,
      states: row.actions.includes("acknowledge") ? [...others, "readPending"] : others,
    };
  });
  return { CACHE_TABLE: { ...CACHE_TABLE, rows } };
});

test("the tester sees stale data if an INVR that overtakes its data is answered at once", async () => {
  const { passed, report } = await runTester({ ...randomTrial(6), operations: 100_000 }, 6);
  expect(passed).toBe(false);
  expect(report).toMatch(/ read \w+, not |read a wrong odd word|full\/empty bit|ended with fault/);
});
