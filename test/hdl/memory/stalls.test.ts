import { test, vi } from "vitest";
import { checkReload } from "../bridge/reload.js";

vi.mock("../../../hdl/machine/memories.js", async (original) =>
  (await import("./stalling.js")).withStallingRams(await original()),
);

test("the host clears, loads and reads memories that stall", () => checkReload({}));
