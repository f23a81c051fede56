import { expect, test } from "vitest";
import { CHANNELS } from "../../../hdl/defs/network.js";
import { instance } from "../../../hdl/lang/index.js";
import { joinMesh } from "../../../hdl/router/mesh.js";
import { Router } from "../../../hdl/router/router.js";
import { trafficBench } from "../../../tb/benches/router/index.js";
import { bench, runBench } from "../../../tb/lang/index.js";

const icarus = { simulator: "icarus", waves: false } as const;

test.for([
  { nodes: 5, flitBits: 16, bufferDepth: 2 },
  { nodes: 3, flitBits: 64, bufferDepth: 8 },
  { nodes: 1, flitBits: 32, bufferDepth: 2 },
] as const)("every packet arrives with %o", async (parameters) => {
  const phases = [{ pattern: "uniform", load: 1, hesitant: true, cycles: 400 }] as const;
  const { lines } = await runBench(trafficBench("traffic", parameters, phases), icarus);
  expect(Number(/packets (\d+)/.exec(lines[0])![1])).toBeGreaterThan(20 * parameters.nodes);
});

test("an idle hop takes a cycle, and a blocked channel holds up no other", async () => {
  const hops = bench("hops", (t) => {
    const routers = [0, 1, 2, 3].map(() =>
      instance(Router, { nodes: 4, flitBits: 32, bufferDepth: 4 }),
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
      t.tick(distance);
      t.expect(routers[destination].eject.transfer, { valid: 1, payload });
      t.tick(2);
    }
  });
  await runBench(hops, icarus);
});
