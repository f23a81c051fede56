import { expect, test } from "vitest";
import { programFile, runOnNodes } from "./qemu.js";
import { example } from "./rtl.js";

// 22 nodes put one on the barrier tree's fourth level.
test.each([1, 2, 6, 22])("barriers, locks, atomics and allocation on %i nodes", async (nodes) => {
  const result = await runOnNodes(programFile("parallel.c"), nodes);
  expect(result).toEqual({ stdout: `counted ${5 * nodes}\n`, stderr: "", status: 0 });
});

test("hello prints a line on every node", async () => {
  const { stdout } = await runOnNodes(example("hello.c"), 3);
  const lines = [0, 1, 2].map((node) => `Hello from node ${node} of 3`);
  expect(stdout.trimEnd().split("\n").sort()).toEqual(lines);
});

function jacobiChecksum(size: number, sweeps: number) {
  const span = [...Array(size + 2).keys()];
  const step = Math.floor((100 << 16) / (size + 1));
  const isEdge = (i: number) => i === 0 || i === size + 1;
  let plate = span.map((y) => span.map((x) => (x === 0 || y === 0 ? step * (size + 1 - y) : 0)));
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const old = plate;
    const mean = (y: number, x: number) =>
      (old[y - 1][x] + old[y + 1][x] + old[y][x - 1] + old[y][x + 1] + 2) >> 2;
    plate = old.map((row, y) => row.map((cell, x) => (isEdge(x) || isEdge(y) ? cell : mean(y, x))));
  }
  const cells = plate.slice(1, -1).flatMap((row) => row.slice(1, -1));
  const sum = cells.reduce((total, cell) => (total * 31 + cell) >>> 0, 0);
  return sum.toString(16).padStart(8, "0");
}

test.each([
  [1, 16, 8],
  [4, 16, 8],
  [7, 5, 3],
])("jacobi on %i nodes, size %i, %i sweeps", async (nodes, size, sweeps) => {
  const cflags = [`-DSIZE=${size}`, `-DSWEEPS=${sweeps}`];
  const { stdout, status } = await runOnNodes(example("jacobi.c"), nodes, cflags);
  expect(stdout).toMatch(new RegExp(`^PASS.*checksum ${jacobiChecksum(size, sweeps)}`, "m"));
  expect(status).toBe(0);
});

test.each(["8097", "-1"])("aw_shared_alloc(%s) stops the run with a message", async (bytes) => {
  const cflags = ["-w", `-DENDING=aw_shared_alloc(${bytes})`];
  const { stderr, status } = await runOnNodes(programFile("endings.c"), 1, cflags);
  expect(stderr).toMatch(/^node 0: out of shared memory: .* 8096 are left: raise memory.sharedKiB/);
  expect(status).toBe(134);
});
