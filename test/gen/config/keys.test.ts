import { expect, test } from "vitest";
import { loadConfig } from "../../../gen/config/load.js";
import { allowedValues, CONFIG_KEYS, isIgnored } from "../../../gen/config/keys.js";

test("each key allows its default, and depends only on keys that exist", () => {
  for (const [path, { range, default: usual, onlyWith }] of CONFIG_KEYS) {
    expect(allowedValues(range), path).toContain(usual);
    if (onlyWith) expect([...CONFIG_KEYS.keys()], path).toContain(onlyWith.key);
  }
});

const SPARSE = ["directory.sparse.ways", "directory.sparse.replacement"];

test.for([
  [[], ["directory.region", ...SPARSE]],
  [["directory.scheme=coarse-vector", "directory.sparse.entries=8"], []],
  [
    ["directory.scheme=associative", "ucu.enabled=no"],
    ["directory.pointers", "directory.region", ...SPARSE, "ucu.tlbColumns", "ucu.tlbRows"],
  ],
])("the keys that %j ignores", async ([set, ignored]) => {
  const machine = await loadConfig({ set });
  const released = [...CONFIG_KEYS].filter(([, key]) => !key.optional).map(([path]) => path);
  expect(released.filter((path) => isIgnored(machine, path))).toEqual(ignored);
});
