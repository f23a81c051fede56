import { describe, test } from "vitest";
import { expectKernel, expectLitmus, KERNELS } from "./kernels.js";
import { machine } from "./rtl.js";

describe.for([1, 16, 64])("%i nodes", async (nodes) => {
  const parameters = await machine(`nodes=${nodes}`);
  test.for(KERNELS)("%s", (name) => expectKernel(name, parameters));
});

// The fewest pointers that each scheme allows, so that four nodes overflow them.
describe.for([
  "scheme=limitless pointers=0",
  "scheme=full-map sparse.entries=4 sparse.ways=2",
  "scheme=limited-evict pointers=1",
  "scheme=limited-broadcast pointers=1",
  "scheme=coarse-vector pointers=1",
  "scheme=superset pointers=2",
  "scheme=associative",
])("%s", async (settings) => {
  const parameters = await machine(...settings.split(" ").map((each) => `directory.${each}`));
  test.for(KERNELS)("%s", (name) => expectKernel(name, parameters));
  test("litmus tests", () => expectLitmus(parameters));
});
