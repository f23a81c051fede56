import { test } from "vitest";
import { ASI } from "../../../hdl/defs/asi.js";
import { DISPOSE_FIELDS } from "../../../hdl/defs/messages.js";
import { bench, checkConfig, runBench } from "../../../index.js";
import { Rig } from "../../../tb/benches/cmmu/directed/rig.js";
import { flitsOf, header } from "../../../tb/benches/messages/driver.js";
import { packed } from "../../../tb/benches/words.js";

const machine = checkConfig({ nodes: 2, memory: { privateKiB: 8, sharedKiB: 8 } });

// DMA tries in every other cycle, so the halt may find it in either.
test.each([0, 1])("the host reads a node that halts while DMA waits (%i)", async (delay) => {
  const halting = bench("halting", (t) => {
    const rig = new Rig(t, machine);
    const { cmmu, messages, shape } = rig.placed;
    const { request, accepted, line } = cmmu.inspection;
    const target = rig.local();
    t.set(messages.fromCmmu.ready, true);
    rig.send("write", target, { node: 0 });
    rig.expect("writeData", target, { node: 0 });
    rig.prefetch(target);
    rig.expect("invalidateWrite", target, { node: 0 });
    t.send(messages.toCmmu, flitsOf([header()], false));
    rig.access(target, {
      asi: ASI.scatter,
      data: packed(DISPOSE_FIELDS, { words: 1, skip: 1, retire: 1 }),
    });
    t.send(messages.toCmmu, flitsOf([5]));
    t.tick(rig.settling + delay);

    t.set(cmmu.halt, true);
    t.set(request.address, shape.bytes);
    t.tick();
    t.set(request.read, true);
    t.waitUntil(accepted, { timeout: rig.settling });
    t.set(request.read, false);
    t.waitUntil(line.valid, { timeout: rig.settling });
    t.tick();

    t.set(cmmu.halt, false);
    rig.send("ack", target, { node: 0 });
    rig.read("unstoredWords", 0);
  });
  await runBench(halting, { simulator: "icarus" });
});
