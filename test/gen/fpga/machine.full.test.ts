import path from "node:path";
import { expect, test } from "vitest";
import { alewife } from "../../cli/alewife.js";
import { scratchFolder } from "../../scratch.js";

const CONFIG = path.resolve("configs/ulx3s.yaml");

async function synth(options: string) {
  const run = await alewife(scratchFolder(), [
    "synth",
    "--config",
    CONFIG,
    "--json",
    ...options.split(" "),
  ]);
  const report = JSON.parse(run.stdout);
  const rows = Object.fromEntries(report.blocks.map((row: any) => [row.name, row]));
  return { ...run, report, rows };
}

const THREE_NODES = "--set nodes=3 --set memory.sharedKiB=2";

test("a machine with too much logic is told how many nodes fit, and what fills them", async () => {
  const { report, rows, exitCode } = await synth(
    `--part 25f ${THREE_NODES} --set memory.privateKiB=4`,
  );
  const rest = rows["host link and spare routers"];
  expect(report.total.sites).toBe(3 * rows.node.sites + rest.sites);
  expect(rest.sites).toBeGreaterThan(rows.router.sites / 2);
  expect(rest.sites).toBeLessThan(rows.router.sites * 2);
  expect(rows.node.depth).toBeGreaterThan(rows.sparcle.depth * 0.8);

  const shortage = report.shortages.find(({ resource }: any) => resource === "sites");
  expect(shortage).toMatchObject({
    needed: report.total.sites,
    available: 24_288,
    nodesThatFit: 1,
  });
  expect(shortage.users[0]).toMatchObject({ name: "CMMUs", amount: 3 * rows.cmmu.sites });
  expect(exitCode).toBe(1);
});

test("with memories that cannot fit, the verdict comes first and only the blocks are mapped", async () => {
  const { report, rows, stderr, exitCode } = await synth(
    `--target ecp5 ${THREE_NODES} --set memory.privateKiB=4096`,
  );
  expect(stderr).toMatch(/^It does not fit the 85F[^]*Synthesising alewife_sparcle/);
  expect(Object.keys(rows)).toEqual(["sparcle", "cmmu", "ucu", "router", "memories"]);
  expect(report.shortages[0].users[0].keys).toEqual(["memory.privateKiB"]);
  expect([report.fits, report.total.estimated, exitCode]).toEqual([false, true, 0]);
});

test("the Arty's machine fits it", async () => {
  const { stdout, exitCode } = await alewife(scratchFolder(), ["synth", "--board", "arty-a7"]);
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining("It fits the XC7A100T")]);
});

test("the ULX3S's machine keeps to its budgets", async () => {
  const { report, rows } = await synth("--board ulx3s");
  const budgets = { sparcle: 5200, cmmu: 7000, ucu: 1500, router: 2900 };
  for (const [block, sites] of Object.entries(budgets)) {
    expect.soft(rows[block].sites, block).toBeLessThanOrEqual(sites);
  }
  for (const block of Object.keys(budgets))
    expect.soft(rows[block].depth, block).toBeLessThanOrEqual(13);
  expect.soft(rows.node.depth).toBeLessThanOrEqual(18);
  expect.soft(report.total.sites).toBeLessThanOrEqual(0.85 * report.part.sites);
  expect.soft(report.total.blockRams).toBeLessThanOrEqual(208);
  expect.soft(rows.sparcle.dsps).toBe(2);
});
