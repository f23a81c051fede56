import { test } from "vitest";
import { checkReload } from "./reload.js";

test.each([
  ["limitless", {}],
  ["slow memory and no UCU", { ucu: { enabled: false }, memory: { latency: 5 } }],
  ["a sparse directory", { directory: { scheme: "full-map", sparse: { entries: 16 } } }],
])("a second program finds nothing of the first: %s", (_, config) => checkReload(config));
