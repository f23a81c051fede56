import { expect, test } from "vitest";
import { CHANNELS } from "../../../hdl/defs/network.js";
import { instance, reg, UInt, when } from "../../../hdl/lang/index.js";
import { joinMesh } from "../../../hdl/router/mesh.js";
import { Router } from "../../../hdl/router/router.js";
import { trafficBench } from "../../../tb/benches/router/index.js";
import { bench, runBench } from "../../../tb/lang/index.js";

const icarus = { simulator: "icarus", waves: false } as const;

test.for([
  { nodes: 5, flitBits: 16, bufferDepth: 2 },
  { nodes: 3, flitBits: 64, bufferDepth: 8 },
  { nodes: 1, flitBits: 32, bufferDepth: 2 },
  { nodes: 4, flitBits: 32, bufferDepth: 4, hopCycles: 3 },
] as const)("every packet arrives with %o", async (parameters) => {
  const phases = [{ pattern: "uniform", load: 1, hesitant: true, cycles: 400 }] as const;
  const { lines } = await runBench(trafficBench("traffic", parameters, phases), icarus);
  expect(Number(/packets (\d+)/.exec(lines[0])![1])).toBeGreaterThan(20 * parameters.nodes);
});

test.for([undefined, 5])(
  "an idle hop takes its cycles, and a blocked channel holds up no other",
  async (hopCycles) => {
    const hops = bench("hops", (t) => {
      const routers = [0, 1, 2, 3].map(() =>
        instance(Router, { nodes: 4, flitBits: 32, bufferDepth: 4, hopCycles }),
      );
      joinMesh(routers, 4);
      routers.forEach(({ node, eject }, i) => {
        node.set(i);
        eject.ready.set(2 ** CHANNELS.indexOf("grant"));
      });
      const { transfer } = routers[0].inject;
      t.set(transfer, { valid: 1, payload: { channel: "message", flit: { last: 0, data: 3 } } });
      t.tick(4);
      for (const [destination, distance] of [0, 1, 1, 2].entries()) {
        const payload = { channel: "grant", flit: { last: 1, data: destination } } as const;
        t.set(transfer, { valid: 1, payload });
        t.tick();
        t.set(transfer.valid, 0);
        t.tick(distance * (hopCycles ?? 1));
        t.expect(routers[destination].eject.transfer, { valid: 1, payload });
        t.tick(2 * (hopCycles ?? 1));
      }
    });
    await runBench(hops, icarus);
  },
);

test("input ports that all want one output port get equal turns", async () => {
  const sources = [0, 1, 2];
  const turns = bench("turns", (t) => {
    const routers = [0, 1, 2, 3].map(() =>
      instance(Router, { nodes: 4, flitBits: 32, bufferDepth: 4 }),
    );
    joinMesh(routers, 4);
    routers.forEach(({ node }, i) => node.set(i));
    const { eject } = routers[0];
    // The output is open one cycle in four, so every input port always has a packet waiting.
    const cycle = reg(UInt(2), 0);
    cycle.set(cycle.add(1));
    eject.ready.set(cycle.eq(0).repeat(CHANNELS.length));
    const served = sources.map((source) => {
      const { transfer, ready } = routers[source].inject;
      const flit = { last: 1, data: source << 16 } as const;
      transfer.set({ valid: ready.bit(0), payload: { channel: "request", flit } });
      const count = reg(UInt(8), 0);
      when(eject.transfer.valid.and(eject.transfer.payload.flit.data.eq(flit.data)), () =>
        count.set(count.add(1)),
      );
      return count;
    });
    t.tick(4 * 30 + 1);
    for (const count of served) t.expect(count, 10);
  });
  await runBench(turns, icarus);
});
