import { expect, test } from "vitest";
import { checkConfig } from "../../../gen/config/check.js";
import { directoryBits } from "../../../hdl/cmmu/directory/layouts/index.js";
import { AddressSpace } from "../../../hdl/defs/address-space.js";
import { invalidationsAfter } from "../../../tb/benches/cmmu/sharer-counts.js";

/** The published regions. The default at 32 nodes is 4, since 16 bits exceed three pointers. */
const machine = (nodes: number, scheme: string, more = {}) =>
  checkConfig({ nodes, directory: { scheme, pointers: 3, region: nodes === 64 ? 4 : 2, ...more } });

function subsets(size: number, below: number): number[][] {
  if (size === 0) return [[]];
  const lasts = [...Array(below).keys()];
  return lasts.flatMap((last) => subsets(size - 1, last).map((rest) => [...rest, last]));
}

test.for([
  ["coarse-vector", [0, 1, 4, 5, 20, 21], 273_760],
  ["superset", [0, 1, 4, 5, 16, 17, 20, 21], 881_600],
] as const)("%s covers every set of four among 32 nodes", async ([scheme, covered, total]) => {
  const sets = [[1, 4, 5, 20], ...subsets(4, 32)];
  const results = await invalidationsAfter(machine(32, scheme), sets);
  const [first, ...all] = results.map(({ invalidated }) => invalidated);
  expect(first).toEqual(covered);
  expect(all.reduce((sum, { length }) => sum + length, 0)).toBe(total);
  expect(all.every((nodes, i) => sets[i + 1].every((node) => nodes.includes(node)))).toBe(true);
});

test("limited-evict displaces the oldest reader", async () => {
  const results = await invalidationsAfter(machine(32, "limited-evict"), [[1, 4, 5, 20]]);
  expect(results).toEqual([{ displaced: [1], invalidated: [4, 5, 20] }]);
});

const LINES = new AddressSpace(machine(1, "full-map")).sharedLines;

test.for([
  ["full-map", [16, 32, 64]],
  ["limited-evict", [14, 17, 20]],
  ["limited-broadcast", [15, 18, 21]],
  ["superset", [15, 18, 21]],
  ["coarse-vector", [15, 19, 21]],
  ["associative", [6.25, 9, 14]],
] as const)("%s has the published sharer bits at 16, 32 and 64 nodes", ([scheme, bits]) => {
  const perLine = (nodes: number) => directoryBits(machine(nodes, scheme)).sharers / LINES;
  expect([16, 32, 64].map(perLine)).toEqual(bits);
});

test("a sparse full map of one entry in 16 has the published bits", () => {
  const entries = LINES / 16;
  const perLine = (nodes: number) => {
    const { sharers, tags } = directoryBits(
      machine(nodes, "full-map", { sparse: { entries, ways: 4 } }),
    );
    // The published figure has a dirty bit where we have the protocol's state.
    return (sharers + tags + entries) / LINES;
  };
  expect([16, 32, 64].map(perLine)).toEqual([1.5, 2.5, 4.5]);
});
