import path from "node:path";
import { execa } from "execa";
import fs from "fs-extra";
import { expect, test } from "vitest";
import { loadConfig } from "../../../gen/config/load.js";
import { readNetlist } from "../../../gen/fpga/netlist.js";
import { runOnBoard } from "../../../host/board/run-on-board.js";
import { runProgram } from "../../../host/run/run-program.js";
import { alewife } from "../../cli/alewife.js";
import { buildSerialLine } from "../../host/board/simulated-board.js";
import { scratchFolder } from "../../scratch.js";
import { ecp5Cells } from "./ecp5-cells.js";

const MHZ = 10;

/** Locks, atomics, full/empty bits, a message, and a multiplication and a division that matter. */
const PROGRAM = `
#include <alewife.h>
#include <stdio.h>
AW_SHARED static aw_lock_t lock;
AW_SHARED static int sum = 1000, table[32];
AW_SHARED static _Atomic int turns;
AW_SHARED static uint32_t slot;
static volatile uint32_t heard;

static void hear(int from, const uint32_t *words, int count) { heard = words[count - 1] + from; }

int main(void) {
  int me = aw_node();
  if (me == 0) aw_set_empty(&slot);
  aw_barrier();
  for (int i = me; i < 32; i += 2) {
    table[i] = (i - 9) * (1234567 + turns++ / 64);
    aw_lock(&lock);
    sum += table[i] / (i + 1);
    aw_unlock(&lock);
  }
  aw_barrier();
  if (me == 1) {
    aw_send(0, hear, (uint32_t[]){5, 6, 41}, 3);
    aw_put(&slot, table[30] + table[3]);
    return 0;
  }
  int taken = aw_take(&slot);
  while (heard == 0) {}
  printf("%d %d %d %d\\n", sum, turns, taken, (int)heard);
  return 5;
}`;

/** Gives the board's top the ports that the simulated serial line expects. */
const SOCKET = `
module socket(input clk, reset, rx, output tx, running, ended, failed);
  wire ready;
  alewife_board board(.oscillator(clk), .reset_button(reset), .rx(rx), .tx(tx),
    .led({failed, ended, running, ready}), .esp32_boot());
endmodule`;

test("the ECP5 netlist of a two-node board runs a program exactly as the RTL does", async () => {
  const cwd = scratchFolder({ "program.c": PROGRAM });
  const out = path.join(cwd, "out/ulx3s");
  const options = `--board ulx3s program.c --set nodes=2 --mhz ${MHZ} --json`;
  const { stdout, stderr, exitCode } = await alewife(cwd, ["synth", ...options.split(" ")]);
  expect(exitCode, stderr).toBe(0);
  const report = JSON.parse(stdout);
  const rows = Object.fromEntries(report.blocks.map((row: any) => [row.name, row]));
  expect(Object.keys(rows)).toEqual(["sparcle", "cmmu", "ucu", "router", "node", "host link"]);

  // The project's own Makefile makes the netlist, which must be the one that was reported.
  const $ = execa({ cwd: out });
  await $`make netlist.json`;
  const { modules } = await readNetlist(path.join(out, "netlist.json"));
  expect([...modules.keys()].sort()).toEqual(["alewife_board", "alewife_node"]);
  const flipFlops = (name: string) =>
    Object.values(modules.get(name)!.cells).filter(({ type }) => type === "TRELLIS_FF").length;
  expect(report.total.flipFlops).toBe(flipFlops("alewife_board") + 2 * flipFlops("alewife_node"));

  // Single-bit nets, because Verilator takes a vector that feeds itself for a loop.
  const script =
    "read_json netlist.json; splitnets; opt_clean -purge; write_verilog -noattr netlist.v";
  await $`yosys -q -p ${script}`;
  const files = new Map([
    ["netlist.v", await fs.readFile(path.join(out, "netlist.v"), "utf8")],
    ["cells.v", ecp5Cells()],
    ["socket.v", SOCKET],
  ]);
  const powerUp = await buildSerialLine("socket", files, MHZ);
  const { port } = await powerUp();
  const mapped = await runOnBoard({ port, files: [], timeoutSeconds: 900 });

  const parameters = await loadConfig({ file: "configs/ulx3s.yaml", set: ["nodes=2"] });
  const rtl = await runProgram({ parameters, files: [path.join(cwd, "program.c")] });
  const table = (i: number) => (i - 9) * 1234567;
  const terms = Array.from({ length: 32 }, (_, i) => Math.trunc(table(i) / (i + 1)));
  const sum = terms.reduce((a, b) => a + b, 1000);
  expect(rtl.stdout.toString()).toBe(`${sum} 32 ${table(30) + table(3)} 42\n`);
  expect([mapped.status, mapped.stdout.toString()]).toEqual([5, rtl.stdout.toString()]);
  expect(mapped.stats).toEqual(rtl.stats);
});
