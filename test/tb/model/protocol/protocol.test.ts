import { expect, test } from "vitest";
import { murphiModel } from "../../../../tb/model/protocol/murphi.js";
import { checkModel } from "../../../../tb/model/protocol/rumur.js";
import { expectCaught } from "./hazards.js";
import { VARIANTS } from "./variants.js";

test.for([
  "limitless",
  "limitless with no pointers, and Trap-Always",
  "limited-evict, sparse",
] as const)("two nodes, with channels of one packet: %s", async (name) => {
  const { passed, report } = await checkModel(
    murphiModel({ ...VARIANTS[name], nodes: 2, capacity: 1 }),
  );
  expect(passed, report).toBe(true);
});

test("the check fails if a refusal forgets a deferred INVR", () =>
  expectCaught("a refusal forgets a deferred INVR"));
