import { expect, test } from "vitest";
import {
  Bool,
  currentDomain,
  instance,
  mux,
  reg,
  Stream,
  UInt,
  Vec,
  wire,
} from "../../../hdl/lang/index.js";
import { diagnosticsOf, lint, moduleOf, textOf, verilogOf } from "../../gen/verilog/tools.js";

const exact = { exact: true };

test("any port can be given its exact name, and a parent connects to that", async () => {
  const Slave = moduleOf((m) => {
    m.aw = m.input(Stream(UInt(8)));
    m.aw.valid.named("S_AXI_AWVALID", exact);
    m.aw.ready.named("S_AXI_AWREADY", exact).set(m.aw.valid);
    m.lanes = m.output(Vec(UInt(8), 1)).named("Lane", exact);
    currentDomain().clock.named("ACLK", exact);
    currentDomain().reset.named("ARESET", exact);
    const held = reg(UInt(8), 0);
    held.set(m.aw.payload);
    m.lanes.set([held]);
  }, "Slave");
  const verilog = verilogOf((m) => {
    const slave: any = instance(Slave, {});
    slave.aw.valid.set(1);
    slave.aw.payload.set(2);
    (m.lane = m.output(UInt(8))).set(slave.lanes.at(0));
  });
  const ports = verilog.files.get("slave.v")!.matchAll(/^ +(?:in|out)put .* (\w+),?$/gm);
  expect([...ports].map(([, name]) => name).join(" ")).toBe(
    "ACLK ARESET S_AXI_AWVALID S_AXI_AWREADY aw_payload Lane_0",
  );
  expect(await lint(verilog)).toBe("");
});

const Child = moduleOf((m) => (m.tick = m.output(Bool)).set(reg(Bool, 0)), "Child");

function withPorts(body: (m: any) => unknown) {
  return (m: any) => {
    m.aw = m.input(Stream(UInt(8)));
    m.aw.ready.set(1);
    body(m);
  };
}

test.each<[string, (m: any) => unknown, string]>([
  ["a field of a port", (m) => m.aw.valid.named("awvalid"), "one field or item"],
  ["an item of a register", () => reg(Vec(Bool, 2)).at(0).named("low"), "one field or item"],
  ["a port with capitals", (m) => m.input(Bool).named("S_AXI_X"), "the name 's_axi_x'"],
  ["a value that has a name", (m) => m.aw.fire.named("a").named("b"), "'a', which has a name"],
  ["an instance's port", () => (instance(Child, {}) as any).tick.named("t"), "an instance's port"],
  ["the clock", () => currentDomain().clock.named("aclk"), "the module's 'clk'"],
])("named on %s is a warning at its line", (_, body, message) => {
  expect(diagnosticsOf(withPorts(body))).toMatchObject([
    {
      code: "ignored-name",
      message: expect.stringContaining(message),
      location: { file: import.meta.filename },
    },
  ]);
});

test("a name that is not exact leaves a port as it was", () => {
  const verilog = verilogOf(withPorts((m) => m.aw.valid.named("awvalid")));
  expect(textOf(verilog)).toContain("wire aw_valid,");
});

test.each<[string, (m: any) => unknown]>([
  ["a port in camel case", (m) => m.input(Bool).named("dataIn")],
  ["a result that is one of its operands", (m) => mux(Bool.of(1), m.aw.valid, 0).named("chosen")],
  ["a result that is constant", (m) => m.aw.valid.and(0).named("never")],
  ["a wire, twice by one name", () => wire(Bool).named("same").named("same").set(0)],
])("named on %s is no warning", (_, body) => {
  expect(diagnosticsOf(withPorts(body))).toEqual([]);
});

test("an exact name that cannot be given is an error", () => {
  const child = () => (instance(Child, {}) as any).tick;
  for (const make of [child, () => Bool.of(1)]) {
    expect(diagnosticsOf(() => make().named("X", exact))).toMatchObject([{ code: "bad-name" }]);
  }
});
