import { expect, test } from "vitest";
import { HostBridge } from "../../../hdl/bridge/host-bridge.js";
import { instance } from "../../../hdl/lang/index.js";
import { frame } from "../../../tb/benches/machine/host.js";
import { bench, runBench } from "../../../tb/lang/index.js";

const HANG_CYCLES = 20;

test("time spent waiting for a slow host does not count towards a hang", async () => {
  const waits = bench("slow-host", (t) => {
    const { upstream, toHost, halt } = instance(HostBridge, { nodes: 1, hangCycles: HANG_CYCLES });
    t.send(upstream, [{ node: 0, event: { kind: "stdoutByte", data: 65 } }]);
    t.tick(3 * HANG_CYCLES);
    t.receive(toHost, frame("stdoutByte", 0, 65));
    t.tick(HANG_CYCLES / 2);
    t.expect(halt, 0);
    t.receive(toHost, frame("hung", 0, 0));
  });
  const { cycles } = await runBench(waits, { simulator: "icarus", waves: false });
  expect(cycles).toBeGreaterThan(4 * HANG_CYCLES);
});
