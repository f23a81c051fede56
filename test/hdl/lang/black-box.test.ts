import { execa } from "execa";
import { expect, test } from "vitest";
import { readVerilogCommand } from "../../../gen/verilog/dialect.js";
import { emitVerilog } from "../../../gen/verilog/index.js";
import {
  BlackBox,
  Bool,
  connect,
  currentDomain,
  elaborate,
  instance,
  Module,
  net,
  tristate,
  UInt,
  wire,
} from "../../../hdl/lang/index.js";
import { bench, runBench } from "../../../tb/lang/index.js";
import { ice40Cells, lint, textOf, verilogOf } from "../../gen/verilog/tools.js";
import { scratchFolder } from "../../scratch.js";

class Accumulator extends BlackBox<{ STEP: number }> {
  static moduleName = "legacyAcc";
  static verilog = `
    module legacyAcc #(parameter [7:0] STEP = 1) (input CLK, input RST, output reg [7:0] sumOut);
      always @(posedge CLK) sumOut <= RST ? 8'd0 : sumOut + STEP;
    endmodule\n`;
  CLK = this.input(Bool);
  RST = this.input(Bool);
  sumOut = this.output(UInt(8));
}

class Pad extends Module {
  pin = this.inout(UInt(2));
  drive = this.input(Bool);
  seen = this.output(UInt(2));
  build() {
    tristate(this.pin, 2, this.drive);
    this.seen.set(this.pin);
  }
}

class Board extends Module {
  pins = this.inout(UInt(4));
  drive = this.input(Bool);
  seen = this.output(UInt(2));
  pad = this.instance(Pad);
  build() {
    connect(this.pad.pin, this.pins.slice(3, 2));
    this.pad.drive.set(this.drive);
    this.seen.set(this.pad.seen);
    tristate(this.pins.slice(1, 0), 3, Bool.of(1));
  }
}

const outside = bench("outside", (t) => {
  const sums = [3, 5].map((STEP) => {
    const box = instance(Accumulator, { STEP });
    box.CLK.set(currentDomain().clock);
    box.RST.set(currentDomain().reset);
    return box.sumOut;
  });
  const [board, pins, pulling] = [instance(Board), net(UInt(4)), wire(Bool)];
  connect(board.pins, pins);
  tristate(pins.slice(3, 2), 1, pulling);

  t.set(board.drive, true);
  t.expect(pins, 0b1011);
  t.tick(2);
  t.set(board.drive, false);
  t.set(pulling, true);
  t.expect(board.seen, 1);
  t.expect(sums[0], 6);
  t.expect(sums[1], 10);
});

test.each(["verilator", "icarus"] as const)(
  "existing Verilog and inout pins work on %s",
  (simulator) => runBench(outside, { simulator }),
);

class Stepper extends BlackBox {
  static verilog = `
    module Stepper (input logic clock, input logic clear, output logic [3:0] count, output logic top);
      typedef logic [3:0] nibble_t;
      nibble_t next;
      always_comb next = clear ? '0 : count + 4'd1;
      always_ff @(posedge clock) count <= next;
      assign top = count[3];
    endmodule\n`;
  clock = this.input(Bool);
  clear = this.input(Bool);
  count = this.output(UInt(4));
}

class Stepping extends Module {
  count = this.output(UInt(4));
  build() {
    const box = instance(Stepper);
    box.clock.set(currentDomain().clock);
    box.clear.set(currentDomain().reset);
    this.count.set(box.count);
  }
}

const stepping = bench("stepping", (t) => {
  const { count } = instance(Stepping);
  t.tick(5);
  t.expect(count, 5);
});

test.each(["verilator", "icarus"] as const)("a SystemVerilog black box runs on %s", (simulator) =>
  runBench(stepping, { simulator }),
);

test("a black box that declares only some of its ports lints cleanly", async () => {
  expect(await lint(emitVerilog(elaborate(Stepping)))).toBe("");
});

test("Yosys reads a black box in either language", async () => {
  const texts = [Stepper.verilog, "module old (input bit, output [1:0] do); /* logic */ endmodule"];
  for (const text of texts) {
    const cwd = scratchFolder({ "box.v": text });
    await execa("yosys", ["-q", "-p", readVerilogCommand("box.v", text)], { cwd });
  }
  expect(texts.map((text) => readVerilogCommand("", text).includes("-sv"))).toEqual([true, false]);
});

test("inout ports lint cleanly", async () => {
  expect(await lint(emitVerilog(elaborate(Board)))).toBe("");
});

test("a vendor's cell keeps its name under a prefix, and synthesises", async () => {
  class SB_IO extends BlackBox<{ PIN_TYPE: UInt; IO_STANDARD: string }> {
    PACKAGE_PIN = this.inout(Bool);
    D_IN_0 = this.output(Bool);
  }
  class Chip extends Module {
    pin = this.inout(Bool);
    level = this.output(Bool);
    build() {
      const cell = this.instance(SB_IO, { PIN_TYPE: UInt(6).of(1), IO_STANDARD: "SB_LVCMOS" });
      connect(cell.PACKAGE_PIN, this.pin);
      this.level.set(cell.D_IN_0);
    }
  }
  const verilog = emitVerilog(elaborate(Chip), { prefix: "my_" });
  expect([...verilog.files.keys()]).toEqual(["my_chip.v"]);
  expect(await ice40Cells(verilog)).toEqual({ SB_IO: 1 });
});

test("each kind of parameter is written so that Verilog reads the same value", () => {
  class Cell extends BlackBox<object> {}
  const values = { A: -3, B: 2.5, C: true, D: '50% "x"', E: 2n ** 40n, F: undefined };
  const text = textOf(verilogOf(() => instance(Cell, values))).replace(/\s+/g, " ");
  expect(text).toContain(`.A(-3), .B(2.5e+0), .C(1), .D("50% \\"x\\""), .E(64'sd1099511627776) )`);
});
