import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { checkConfig } from "../../gen/config/check.js";
import { sharerFormat } from "../../hdl/cmmu/directory/schemes/index.js";
import { cmmuBench } from "../../tb/benches/cmmu/random.js";
import { invalidationsAfter } from "../../tb/benches/cmmu/sharer-counts.js";
import { runBench } from "../../tb/lang/index.js";
import { scratchFolder } from "../scratch.js";

// This stands for the example's two lines of registration.
vi.mock("../../hdl/cmmu/directory/schemes/index.js", () => ({ sharerFormat: vi.fn() }));

test("the manual's new scheme records ranges, and keeps memory coherent", async () => {
  const [, example] = /## Adding a scheme[^]*?```ts\n([^]*?)```/.exec(
    readFileSync("docs/directories.md", "utf8"),
  )!;
  const inPlace = example.replace(/(?<=from ")(.*)\.js/g, (_, name) =>
    path.resolve("hdl/cmmu/directory/schemes", `${name}.ts`),
  );
  const { range } = await import(path.join(scratchFolder({ "range.ts": inPlace }), "range.ts"));
  vi.mocked(sharerFormat).mockImplementation(({ nodes }) => range(nodes, 1));

  const memory = { privateKiB: 4, sharedKiB: 4, latency: 9 };
  const machine = checkConfig({ nodes: 8, memory, directory: { scheme: "limited-broadcast" } });
  const results = await invalidationsAfter(machine, [[5], [2, 3, 5]]);
  expect(results.map(({ invalidated }) => invalidated)).toEqual([[5], [2, 3, 4, 5]]);
  await runBench(cmmuBench(machine), { simulator: "icarus" });
});
