import { expect, test } from "vitest";
import { connectDevices, DeviceBus } from "../../../hdl/defs/device-bus.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import { serveRegisters } from "../../../hdl/defs/register-decoder.js";
import { readWrite, space } from "../../../hdl/defs/register-map.js";
import { REGISTERS } from "../../../hdl/defs/registers.js";
import { TRAP } from "../../../hdl/defs/traps.js";
import { Timer } from "../../../hdl/devices/timer.js";
import { instance, Module, when, wire } from "../../../hdl/lang/index.js";
import { BusMaster } from "../../../tb/benches/bus-master.js";
import { bench, runBench, type Thread } from "../../../tb/lang/index.js";

const MAP = {
  sum: readWrite(0x800, "A write adds to it", { user: "read" }),
  square: space(0xe0, "read", "The square of the address"),
};

/** All that a new device takes: a map, and this. */
class Adder extends Module {
  readonly bus = this.input(DeviceBus);
  private readonly sum = this.reg(Word, 0);

  protected build(): void {
    const { sum } = this;
    const { address } = this.bus.request.payload;
    serveRegisters(
      this.bus,
      MAP,
      {
        sum: {
          value: sum,
          onWrite: (data, access) =>
            when(data.eq(0), () => access.fault(TRAP.divisionByZero)).otherwise(() =>
              sum.set(sum.add(data)),
            ),
        },
        square: { value: address.mulWide(address).truncate(32), sampled: true },
      },
      [[3, sum.gt(10)]],
    );
  }
}

function run(adders: number, script: (t: Thread, master: BusMaster, bus: DeviceBus) => void) {
  const devices = bench("devices", (t) => {
    const bus = wire(DeviceBus);
    const placed = [instance(Timer), ...Array.from({ length: adders }, () => instance(Adder))];
    connectDevices(
      bus,
      placed.map((device) => device.bus),
    );
    script(t, new BusMaster(bus), bus);
  });
  return runBench(devices, { simulator: "icarus", waves: false });
}

test("a new device plugs in beside ours, with its own map and interrupt", async () => {
  const { cycles } = await run(1, (t, master, bus) => {
    master.access(t, MAP.sum, { data: 7 });
    master.access(t, MAP.sum, { data: 0 }, { trap: TRAP.divisionByZero });
    master.access(t, MAP.sum, { data: 1, user: true }, "unclaimed");
    master.access(t, REGISTERS.timer, {}, { data: 0 });
    t.expect(bus.interrupts, 0);
    master.access(t, MAP.sum, { data: 5 });
    t.expect(bus.interrupts, 1 << 3);
    master.access(t, MAP.sum, { user: true }, { data: 12 });
    master.access(t, MAP.square, { offset: 12 }, { data: 144, held: 1 });
    master.access(t, MAP.square, { offset: 16 }, { data: 256, held: 1 });
    master.access(t, MAP.square, { data: 1 }, { trap: TRAP.dataAccess });
    master.access(t, MAP.square, { size: "byte" }, { trap: TRAP.dataAccess });
    master.access(t, MAP.square, { user: true }, { trap: TRAP.privilegedInstruction });
  });
  expect(cycles).toBeGreaterThanOrEqual(13);
});

test("two devices at one address fail an assertion", async () => {
  await expect(run(2, (t, master) => master.access(t, MAP.sum))).rejects.toThrow(
    "two devices claimed an access",
  );
});
