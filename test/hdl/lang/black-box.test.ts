import { expect, test } from "vitest";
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
