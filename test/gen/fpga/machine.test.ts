import path from "node:path";
import { execa } from "execa";
import fs from "fs-extra";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { checkCombination, choosePart } from "../../../cli/synth/options.js";
import { loadConfig } from "../../../gen/config/load.js";
import { CONFIG_KEYS } from "../../../gen/config/keys.js";
import { buildProgram } from "../../../gen/firmware/index.js";
import { findUsers } from "../../../gen/fpga/fit.js";
import { fusesocCore } from "../../../gen/fpga/fusesoc.js";
import { lowerBound } from "../../../gen/fpga/measure-machine.js";
import { partNamed, RESOURCES } from "../../../gen/fpga/parts.js";
import { verdictLines } from "../../../gen/fpga/report-text.js";
import { blockOf } from "../../../gen/fpga/subjects.js";
import { DEFAULT_PARAMETERS } from "../../../hdl/defs/parameters.js";
import { bootScript } from "../../../host/board/loading.js";
import { alewife } from "../../cli/alewife.js";
import { readFolder, scratchFolder } from "../../scratch.js";

const ULX3S = path.resolve("configs/ulx3s.yaml");

test("synthesises a block by its module's name, as the config shapes it", async () => {
  const synth = async (rows: number) => {
    const options = `--block alewife_ucu --target ecp5 --json --set ucu.tlbRows=${rows}`;
    return JSON.parse((await alewife(scratchFolder(), ["synth", ...options.split(" ")])).stdout);
  };
  const [small, large] = [await synth(16), await synth(64)];
  expect(small).toMatchObject({ top: "alewife_ucu", blocks: [{ name: "ucu" }], fits: true });
  const storage = ({ total }: any) => total.lutRams * 64 + total.blockRams * 18_432;
  expect(storage(large)).toBeGreaterThan(2 * storage(small));
  expect(() => blockOf("cache", DEFAULT_PARAMETERS)).toThrow("sparcle, cmmu, ucu, router, node");
});

test("a block that does not fit is told which keys to lower", async () => {
  const options = "--block ucu --part hx1k --set ucu.tlbRows=256 --set ucu.tlbColumns=6";
  const { stdout, exitCode } = await alewife(scratchFolder(), ["synth", ...options.split(" ")]);
  for (const resource of ["sites", "block RAMs"]) {
    expect(stdout).toMatch(
      new RegExp(`needs ([\\d,]+) ${resource} of .*\\n +\\1 in UCUs: lower ucu.tlbColumns`),
    );
  }
  expect(exitCode).toBe(1);
});

test.each([
  [["memory.privateKiB=512"], "memory.privateKiB"],
  [["memory.sharedKiB=512"], "memory.sharedKiB"],
  [["cache.dataKiB=256"], "cache.dataKiB"],
  [["cache.instructionKiB=256"], "cache.instructionKiB"],
])("with %s, the first key to lower is that one", async (set, key) => {
  const machine = await loadConfig({ file: ULX3S, set });
  const { fits, shortages } = lowerBound({ machine, nodes: 4, top: "top" }, partNamed("85f"));
  expect(fits).toBe(false);
  expect(shortages[0].needed).toBeGreaterThan((4 * 256 * 8) / 18);
  expect(shortages[0].users[0].keys).toEqual([key]);
});

test.each([
  ["cmmu", "cache.lineBytes", 64],
  ["cmmu", "cache.ways", 2],
  ["router", "network.hopCycles", 8],
])("too large a %s is told to lower %s, if that was raised", async (block, key, value) => {
  const advice = async (...set: string[]) =>
    findUsers([[block, 1000]], await loadConfig({ set }), "sites")[0].keys;
  expect(await advice(`${key}=${value}`)).toContain(key);
  expect(await advice()).not.toContain(key);
});

test("says so if fewer nodes alone would not help", async () => {
  const whole = { machine: DEFAULT_PARAMETERS, nodes: 4, top: "top" };
  expect(verdictLines(lowerBound(whole, partNamed("85f")))[1]).toContain("Not even one such node");
});

test("promises no number of nodes from the memories' sizes alone", async () => {
  // Mapped, a node of this config takes so many block RAMs that only four fit.
  const whole = { machine: await loadConfig({ file: ULX3S }), nodes: 8, top: "top" };
  const bound = lowerBound(whole, partNamed("85f"));
  expect(verdictLines(bound)[1]).toContain("Lower nodes to 6 at most; synthesis may allow fewer");
  const mapped = { ...bound, total: { ...bound.total, estimated: undefined } };
  expect(verdictLines(mapped)[1]).toContain("Lower nodes to 6 or fewer, or shrink");
});

test("advice names real keys, and none that is at its least", async () => {
  const paths = ["sparcle", "cmmu", "ucu", "router", "directory_memory", "private_memory"];
  const uses = paths.map((name) => [name, 1] as const);
  const keysFor = (machine: typeof DEFAULT_PARAMETERS) =>
    RESOURCES.flatMap((resource) => findUsers(uses, machine, resource))
      .flatMap(({ keys }) => keys)
      .map((key) => key.split(" ")[0]);
  expect([...CONFIG_KEYS.keys()]).toEqual(expect.arrayContaining(keysFor(DEFAULT_PARAMETERS)));
  expect(keysFor(DEFAULT_PARAMETERS)).toContain("network.bufferDepth");
  const shallow = await loadConfig({ set: ["network.bufferDepth=2"] });
  expect(keysFor(shallow)).not.toContain("network.bufferDepth");
});

test("a machine far too large for a board is refused without Yosys, and nothing is written", async () => {
  const cwd = scratchFolder();
  const args = ["synth", "--board", "ulx3s", "--set", "nodes=512"];
  const { stdout, exitCode } = await alewife(cwd, args, { env: { ALEWIFE_CACHE: cwd } });
  expect(stdout).toMatch(/at least [\d,]+ block RAMs of 208 .* too many\.\n +Lower nodes to \d /);
  expect([exitCode, fs.readdirSync(cwd)]).toEqual([1, []]);
});

test("hello links in 32 KiB, but not in 8", async () => {
  const link = async (kiB: number) =>
    buildProgram({
      files: ["sw/examples/hello.c"],
      parameters: await loadConfig({ file: ULX3S, set: [`memory.privateKiB=${kiB}`] }),
    });
  await expect(link(32)).resolves.toBeDefined();
  await expect(link(8)).rejects.toThrow("memory.privateKiB");
});

/** The makers' pins. `rx` is what the FPGA receives: ftdi_txd and uart_txd_in in their files. */
const BOARDS = [
  {
    board: "ulx3s",
    constraints: "pins.lpf",
    pattern: /^LOCATE COMP "(?<port>.*)" SITE "(?<pin>.*)";$/gm,
    pins: {
      oscillator: "G2",
      reset_button: "R1",
      rx: "M1",
      tx: "L4",
      esp32_boot: "L2",
      esp32_boot_v316: "F1",
    },
    leds: ["B2", "C2", "C1", "D2"],
    library: "+/ecp5/cells_bb.v",
    mhz: (pll: any) => ((25 / pll.CLKI_DIV) * pll.CLKFB_DIV * pll.CLKOP_DIV) / pll.CLKOS_DIV,
  },
  {
    board: "arty-a7",
    constraints: "pins.xdc",
    pattern: /^set_property -dict \{PACKAGE_PIN (?<pin>\w+) .*\[get_ports \{(?<port>.*)\}\]$/gm,
    pins: { oscillator: "E3", reset_button: "D9", rx: "A9", tx: "D10" },
    leds: ["H5", "J5", "T9", "T10"],
    library: "+/xilinx/cells_sim.v +/xilinx/cells_xtra.v",
    mhz: (pll: any) => ((100 / pll.DIVCLK_DIVIDE) * pll.CLKFBOUT_MULT) / pll.CLKOUT0_DIVIDE,
  },
];

test.each(BOARDS)("the $board project is whole", async (expected) => {
  const { board, constraints, pattern, library } = expected;
  const cwd = scratchFolder({
    "my 'boot'.c": "int main(void) { return 7; }",
    "alewife.config.yaml": "nodes: 64",
  });
  const args = ["synth", "--board", board, "my 'boot'.c", "--mhz", "24", "--project-only"];
  const { exitCode, stderr } = await alewife(cwd, args);
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining("Only its memories' sizes")]);
  const out = path.join(cwd, "out", board);
  const read = (name: string) => fs.readFileSync(path.join(out, name), "utf8");

  const pins = Object.fromEntries(
    [...read(constraints).matchAll(pattern)].map(({ groups }) => [groups!.port, groups!.pin]),
  );
  const leds = Object.fromEntries(expected.leds.map((pin, i) => [`led[${i}]`, pin]));
  expect(pins).toEqual({ ...expected.pins, ...leds });

  // Yosys checks each instance's ports and parameters against the vendor's cells.
  const script = [
    `read_verilog -lib ${library} rtl/alewife_serial_machine.v rtl/alewife_reset_synchroniser.v`,
    "read_verilog rtl/alewife_board.v; hierarchy -check -top alewife_board; proc",
    "json -compat-int -o board.json alewife_board",
  ];
  await execa("yosys", ["-q", "-p", script.join("; ")], { cwd: out });
  const { ports, cells } = JSON.parse(read("board.json")).modules.alewife_board;
  const bits = Object.entries<any>(ports).flatMap(([name, { bits }]) =>
    bits.map((_: unknown, i: number) => (bits.length > 1 ? `${name}[${i}]` : name)),
  );
  expect(bits.sort()).toEqual(Object.keys(pins).sort());
  expect(expected.mhz(cells.pll.parameters)).toBe(24);

  const parameters = await loadConfig({ file: path.resolve(`configs/${board}.yaml`) });
  const program = await buildProgram({ files: [path.join(cwd, "my 'boot'.c")], parameters });
  const image = read("boot.hex").trim().split("\n").slice(1);
  expect(image.map((byte) => parseInt(byte, 16))).toEqual(bootScript(program));
  expect(Object.values(readFolder(path.join(out, "rtl"))).join()).toContain('$readmemh("boot.hex"');

  const { stdout } = await execa("make", ["--dry-run", "load"], { cwd: out });
  expect(stdout).toMatch(/(nextpnr-ecp5 --85k|vivado -mode batch)[^]*openFPGALoader.*board\.bit/);
  const scripts = fs.readdirSync(out).filter((name) => /\.(ys|tcl)$/.test(name));
  for (const name of scripts) {
    const named = [...read(name).matchAll(/rtl\/(\w+\.v)/g)].map(([, file]) => file);
    expect(named).toEqual(read("rtl/files.f").trim().split("\n"));
  }
});

test("without a compiler or any Yosys, the project is still written, with no boot ROM", async () => {
  const cwd = scratchFolder({
    "hide.cjs": `const Module = require("node:module"), resolve = Module._resolveFilename;
      Module._resolveFilename = (name, ...rest) => resolve(name.replace("@yowasp", "@absent"), ...rest);`,
  });
  const env = { PATH: cwd, NODE_OPTIONS: "--require ./hide.cjs" };
  const { stderr, exitCode } = await alewife(cwd, ["synth", "--board", "ulx3s", "--out", "o"], {
    env,
  });
  expect(stderr).toMatch(
    /no program.*No SPARC C compiler[^]*Wrote[^]*install yosys.*@yowasp\/yosys/,
  );
  expect(exitCode).toBe(1);
  const names = ["Makefile", "manifest.json", "pins.lpf", "rtl", "synth.ys"];
  expect(fs.readdirSync(path.join(cwd, "o"))).toEqual(names);
});

test.each([
  [{}, "give --target"],
  [{ target: "ecp5", files: ["a.c"] }, "A program needs --board"],
  [{ target: "ecp5", files: ["a.ts"], block: "ucu" }, "--block is for the machine"],
  [{ target: "ecp5", files: ["a.ts", "b.ts"] }, "must be the only file"],
  [{ target: "ecp5", files: ["a.ts"], pcf: "a.pcf" }, "--pcf is for ice40"],
  [{ target: "ecp5", top: "A" }, "--top is for a module of your own"],
  [{ target: "ecp5", mhz: 20 }, "--mhz needs --board"],
  [{ target: "ecp5", part: "hx8k" }, "Allowed for ecp5: 85f, 45f, 25f"],
  [{ board: "ulx3s", "project-only": true, json: true }, "--json is for the report"],
  [{ board: "ulx3s", block: "ucu" }, "--block cannot go with --board"],
])("refuses %j", (given, message) => {
  const args: any = { files: [], ...given };
  expect(() => [checkCombination(args), choosePart(args)]).toThrow(message);
});

test("the FuseSoC core lists the modules in their order", () => {
  const modules = new Map([
    ["b.v", ""],
    ["a.v", ""],
  ]);
  const text = fusesocCore("a", modules).get("alewife.core")!;
  expect(text).toMatch(/^CAPI=2:\n/);
  expect(parse(text)).toMatchObject({
    filesets: { rtl: { files: ["rtl/b.v", "rtl/a.v"] } },
    targets: { default: { filesets: ["rtl"], toplevel: "a" } },
  });
});
