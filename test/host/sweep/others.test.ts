import { cpSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { planSweep, type Sweep } from "../../../host/sweep/plan.js";
import { writeResults } from "../../../host/sweep/results.js";
import { settingsOf } from "../../../host/sweep/settings.js";
import { SweepStore } from "../../../host/sweep/store.js";
import { recorded, releaseFile } from "../../compatibility/release.js";
import { scratchFolder } from "../../scratch.js";

const RELEASED: Sweep = {
  files: ["work.c"],
  config: {},
  cflags: [],
  vary: ["cflags=-DWORK=10,-DWORK=500", "cpu.windows=8,2"],
};
const stored = recorded("sweep/results.json").points.filter(({ stats }: any) => stats);
const figures = stored.map(({ values, stats, measures }: any) => ({ values, stats, measures }));

function releasedFolder() {
  const folder = scratchFolder();
  cpSync(releaseFile("sweep"), folder, { recursive: true });
  return new SweepStore(folder);
}

const read = ({ folder }: SweepStore, name: string) =>
  readFileSync(path.join(folder, name), "utf8");

async function merge(store: SweepStore, change: Partial<Sweep>, surveys = new Map()) {
  await writeResults(await planSweep({ ...RELEASED, ...change }), store, surveys);
  const { points, others } = JSON.parse(read(store, "results.json"));
  return { points: points.filter(({ outcome }: any) => outcome !== "refused"), others };
}

test.each<[Partial<Sweep>, string]>([
  [{ files: ["renamed.c"] }, 'files=["work.c"]'],
  [{ config: { set: ["nodes=2", "directory.scheme=full-map"] } }, "nodes=4"],
  [{ cflags: ["-O1"] }, 'cflags=["-DWORK='],
  [{ args: ["x"] }, "args=[]"],
  [{ simulator: "icarus" }, 'simulator="verilator"'],
  [{ maxCycles: 99_999 }, "maxCycles=default"],
])("after %j, each row keeps its figures, as earlier", async (change, difference) => {
  const store = releasedFolder();
  const marks = { earlier: true, measuredWith: expect.stringContaining(difference) };
  // The second time, the release's own results.json is gone.
  for (let time = 0; time < 2; time++) {
    const { points } = await merge(store, change);
    expect(points).toMatchObject(figures.map((each: object) => ({ ...each, ...marks })));
  }
  expect(read(store, "results.csv")).toContain(`,passed,0,${stored[0].stats.cycles},`);
});

test("points that --vary leaves out are listed with their settings", async () => {
  const store = releasedFolder();
  const { points, others } = await merge(store, { vary: ["nodes=1"] });
  expect(points).toMatchObject([{ outcome: "missing" }]);
  const listed = others.map(({ settings, runs }: any) => [settings.values, runs[0].stats]);
  expect(listed).toHaveLength(2);
  for (const { values, stats } of stored) expect(listed).toContainEqual([values, stats]);
  expect(read(store, "report.html")).toContain("<td>cflags=-DWORK=500 cpu.windows=8</td>");
});

test("a record names its own settings, and a rerun has its predecessors as history", async () => {
  const store = releasedFolder();
  const plan = await planSweep({ ...RELEASED, files: ["b.c"] });
  const [point] = plan.points;
  const run = { fingerprint: "f", status: 0, message: "", output: "b", stats: stored[1].stats };
  await store.keep(point.id, run, settingsOf(plan.sweep, point, point.parameters as any));
  const [rerun] = (await merge(store, plan.sweep, new Map([[point.id, { fingerprint: "f" }]])))
    .points;
  expect([rerun.output, rerun.earlier]).toEqual(["b", undefined]);
  expect(rerun.history).toMatchObject([
    { stats: stored[0].stats, measuredWith: 'files=["work.c"]' },
  ]);

  rmSync(path.join(store.folder, "results.json"));
  const { points, others } = await merge(store, { files: ["c.c"] });
  expect(points[0]).toMatchObject({ output: "b", earlier: true, measuredWith: 'files=["b.c"]' });
  expect(others).toHaveLength(3);
});
