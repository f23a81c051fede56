import path from "node:path";
import { execa } from "execa";
import fs from "fs-extra";
import { expect, test } from "vitest";
import { alewife } from "../../cli/alewife.js";
import { scratchFolder } from "../../scratch.js";
import { DESIGNS } from "./designs.js";

const PINS = { clk: 21, reset: 1, "step[0]": 2, "step[1]": 3 };
const LEDS = { "led[0]": 99, "led[1]": 98, "led[2]": 97, "led[3]": 96 };
const pcf = (pins: object) =>
  Object.entries(pins)
    .map(([port, pin]) => `set_io ${port} ${pin}\n`)
    .join("");

/** The cache and the temporary files are under an awkward path too. */
function project(files: Record<string, string> = {}) {
  const cwd = scratchFolder({ "my $designs.ts": DESIGNS, ...files });
  const synth = async (options: string, env: Record<string, string> = {}) => {
    const args = ["synth", "my $designs.ts", ...options.split(" ")];
    const run = await alewife(cwd, args, {
      env: { ALEWIFE_CACHE: path.join(cwd, "cache; here"), TMPDIR: cwd, ...env },
    });
    return { ...run, report: args.includes("--json") ? JSON.parse(run.stdout) : undefined };
  };
  return { cwd, synth };
}

async function toolFolder(cwd: string, tools: string[]) {
  const folder = path.join(cwd, "bin");
  await fs.ensureDir(folder);
  for (const tool of tools) {
    const { stdout, exitCode } = await execa("which", [tool], { reject: false });
    if (exitCode === 0) await fs.symlink(stdout, path.join(folder, tool));
  }
  return folder;
}

test("counts sites as Yosys's own statistics do, and names the deepest path", async () => {
  const { cwd, synth } = project();
  const { report } = await synth("--top Mixed --target ecp5 --modules --json --out o");
  expect(report).toMatchObject({ version: 1, target: "ecp5", top: "mixed", fits: true });
  expect(report.total).toMatchObject({ flipFlops: 40, lutRams: 4, blockRams: 1, dsps: 1 });

  const script = "read_verilog rtl/parity.v rtl/mixed.v; synth_ecp5 -top mixed";
  const { stdout } = await execa("yosys", ["-p", script], { cwd: path.join(cwd, "o") });
  // The count follows the type, or in later versions comes first.
  const cells = (type: string) =>
    Number(
      new RegExp(`^ +(?:${type} +(\\d+)|(\\d+) +${type})$`, "m").exec(stdout)?.slice(1).join(""),
    );
  expect(report.total.sites).toBe(
    cells("LUT4") + 2 * cells("CCU2C") + 6 * cells("TRELLIS_DPR16X4"),
  );

  // An inverter, a LUT RAM, a multiplier and an exclusive or.
  expect(report.total.depth).toBe(1 + 1 + 4 + 1);
  const [{ from, through, to }] = report.blocks[0].paths;
  expect([from, to].join()).toMatch(/^cursor\[\d\],total\[\d+\]$/);
  expect(through.slice(0, 2)).toEqual([
    { name: expect.stringMatching(/^weight\[/), at: 2 },
    { name: expect.stringMatching(/^product\[/), at: 6 },
  ]);
  expect(report.modules).toMatchObject([
    { name: "mixed" },
    { name: "parity", instances: 2, sites: 1 },
  ]);
  expect(await fs.readJson(path.join(cwd, "o/report.json"))).toEqual(report);
});

test("maps for Xilinx", async () => {
  const { stdout } = await project().synth("--top Mixed --target xilinx7");
  expect(stdout).toMatch(/^mixed +1 +\d+ +\d+ +40 +3 +1 +1 +7\.00$/m);
  expect(stdout).toContain("It fits the XC7A100T");
});

test("falls back on WebAssembly Yosys", async () => {
  const { cwd, synth } = project();
  const { report } = await synth("--top Mixed --target ecp5 --json", {
    PATH: await toolFolder(cwd, []),
  });
  expect(report.yosys).toBe("Yosys 0.55");
  expect(report.total).toMatchObject({
    flipFlops: 40,
    lutRams: 4,
    blockRams: 1,
    dsps: 1,
    depth: 7,
  });
});

test("routes what WebAssembly Yosys has mapped", async () => {
  const { cwd, synth } = project();
  const { stdout, stderr } = await synth("--top Stepper --param width=8 --part hx1k", {
    PATH: await toolFolder(cwd, ["nextpnr-ice40"]),
  });
  expect(stdout, stderr).toMatch(/by Yosys 0\.55[^]*\d MHz/);
});

test("times a module on iCE40, where a longer carry chain is deeper and slower", async () => {
  const { synth } = project();
  const timed = async (width: number) =>
    (await synth(`--top Stepper --param width=${width} --part hx1k --seed 2 --json`)).report;
  const [short, long] = [await timed(8), await timed(48)];
  expect(long.total.depth - short.total.depth).toBeCloseTo(40 * 0.1);
  expect(long.routed.mhz).toBeLessThan(short.routed.mhz * 0.6);
  const { seed, mhz, criticalPath } = long.routed;
  expect(seed).toBe(2);
  expect(criticalPath.length).toBeCloseTo(1000 / mhz, 1);
  expect(criticalPath.from).toMatch(/^(phase|port_step)\[\d\]$/);
  expect(criticalPath.to).toMatch(/^phase\[4\d\]$/);
});

test("times the paths from the ports of a module with clocks of its own", async () => {
  const { report } = await project().synth("--top ThreeClocks --part hx1k --json");
  expect(report.routed.criticalPath).toMatchObject({
    from: expect.stringMatching(/^port_addend\[/),
    to: expect.stringMatching(/^total\[/),
  });
});

test("an empty module has no logic", async () => {
  const { stdout } = await project().synth("--top Empty --part hx1k");
  expect(stdout).toContain("It fits the HX1K: it has no logic.");
});

test("makes a bitstream that behaves as the source does", async () => {
  const { cwd, synth } = project({ "pins.pcf": pcf({ ...PINS, ...LEDS }) });
  const { stderr, exitCode } = await synth(
    "--top Stepper --param width=6 --part hx1k --pcf pins.pcf",
  );
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining("out/stepper/stepper.bin")]);

  const $ = execa({ cwd });
  await $`iceunpack out/stepper/stepper.bin chip.asc`;
  await $({
    stdout: { file: path.join(cwd, "chip.v") },
  })`icebox_vlog -p pins.pcf -c -d tq144 chip.asc`;
  const steps = Array.from({ length: 60 }, (_, i) => (i * i + (i >> 2)) % 4);
  const RESET_AT = 40;
  const cycles = steps.map((step, i) => `step = ${step}; reset = ${Number(i === RESET_AT)}; tick;`);
  await fs.writeFile(
    path.join(cwd, "bench.v"),
    `module bench;
      reg clk = 0, reset; reg [1:0] step; wire [3:0] led;
      chip chip(.clk(clk), .reset(reset), .step(step), .led(led));
      task tick; begin #1 clk = 1; #1 clk = 0; $display("%0d", led); end endtask
      initial begin ${cycles.join("\n")} end
    endmodule`,
  );
  await $`iverilog -o bench bench.v chip.v`;
  let phase = 3;
  const expected = steps.map((step, i) => (phase = i === RESET_AT ? 3 : (phase + step) % 64) >> 2);
  expect((await $`vvp bench`).stdout.split("\n").map(Number)).toEqual(expected);
});

test("a port without a pin stops the bitstream, and is named", async () => {
  const { cwd, synth } = project({ "pins.pcf": pcf(PINS) });
  const { stderr, exitCode } = await synth(
    "--top Stepper --param width=6 --part hx1k --pcf pins.pcf",
  );
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/IO 'led\[\d\]' is unconstrained/)]);
  expect(fs.existsSync(path.join(cwd, "out/stepper/stepper.bin"))).toBe(false);
});

test("says by how much a module does not fit, and fails only if the part was named", async () => {
  const { synth } = project();
  const open = await synth("--top Delay --param words=16384 --target ice40");
  expect(open.stdout).toContain("needs 64 block RAMs of 32 (200%), which is 32 too many");
  expect(open.exitCode).toBe(0);
  const packed = await synth("--top Wide --part hx1k");
  expect(packed.stdout).toMatch(/needs 1,4\d\d sites of 1,280[^]*with the shift registers/);
  expect(packed.exitCode).toBe(1);
});

test("says why a module was not routed", async () => {
  const { cwd, synth } = project();
  const PATH = await toolFolder(cwd, ["yosys", "yosys-abc", "berkeley-abc"]);
  const bare = await synth("--top Stepper --param width=8 --target ice40 --json", { PATH });
  expect(bare.report.notes).toEqual([expect.stringContaining("apt-get install nextpnr-ice40")]);
  expect(bare.report.total.flipFlops).toBe(8);
  expect((await synth("--top OpenDrain --target ice40")).stdout).toContain("needs a real pin");
});

test("shows Yosys's error", async () => {
  const { stderr, exitCode } = await project().synth("--top Foreign --target ecp5");
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining("NoSuchCell")]);
});

test("warns of a parameter that is never read, and of no other", async () => {
  const { cwd } = project();
  const params = ["width=8", "widht=9", "group.inner=1"].flatMap((each) => ["--param", each]);
  const { stderr, exitCode } = await alewife(cwd, [
    "emit",
    "my $designs.ts",
    "--top",
    "Stepper",
    ...params,
  ]);
  expect([...stderr.matchAll(/never reads the parameter "(.*)"/g)].map(([, key]) => key)).toEqual([
    "widht",
    "group.inner",
  ]);
  expect(exitCode).toBe(0);
});
