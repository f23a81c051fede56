import { expect, test } from "vitest";
import { checkNetworkPorts } from "../../../hdl/defs/channels.js";
import { CHANNELS, NetworkPort } from "../../../hdl/defs/network.js";
import { instance, wire } from "../../../hdl/lang/index.js";
import { joinRouters } from "../../../hdl/router/links.js";
import { mesh } from "../../../hdl/router/mesh.js";
import { distancesFrom } from "../../../hdl/router/topology.js";
import type { Routing, Topology } from "../../../hdl/router/topology.js";
import { WormholeRouter } from "../../../hdl/router/wormhole.js";
import { bench, runBench } from "../../../tb/lang/index.js";

const icarus = { simulator: "icarus", waves: false } as const;

class ChainRouter extends WormholeRouter<"up" | "down"> {
  protected routing(): Routing<"up" | "down"> {
    return {
      links: ["up", "down"],
      turns: { local: ["local", "up", "down"], up: ["local", "down"], down: ["local", "up"] },
      route: (here, to) => ({ local: to.eq(here), up: to.gt(here), down: to.lt(here) }),
    };
  }
}

const chain: Topology = {
  ...mesh(4),
  LoneRouter: ChainRouter,
  links: [0, 1, 2].flatMap((i) => {
    const ends = [
      { router: i, link: "up" },
      { router: i + 1, link: "down" },
    ];
    return ends.map((from, j) => ({ from, to: ends[1 - j] }));
  }),
};

test.for([
  ["a mesh", mesh(6), [1, 0, 2, 1, 3, 2]],
  ["a topology with other ports and routes", chain, [1, 0, 1, 2]],
] as const)("in %s, a packet takes as many cycles as hops", async ([, topology, distances]) => {
  expect(distancesFrom(topology, 1)).toEqual(distances);
  const hops = bench("hops", (t) => {
    const parameters = { nodes: distances.length, flitBits: 32, bufferDepth: 2 } as const;
    const routers = distances.map(() => instance(topology.LoneRouter, parameters));
    joinRouters(routers, topology);
    routers.forEach(({ node, eject }, i) => {
      node.set(i);
      eject.ready.set(2 ** CHANNELS.length - 1);
    });
    const { transfer } = routers[1].inject;
    for (const [destination, distance] of distances.entries()) {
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

test.for([
  ["inject", 1, 0, "injected on a channel that was not ready"],
  ["eject", 1, 0, "ejected on a channel that was not ready"],
  ["eject", 0, 1, "stopped being ready"],
] as const)("the %s port with valid %i and ready %i: %s", async ([name, valid, ready, message]) => {
  const broken = bench("broken", (t) => {
    const ports = { inject: wire(NetworkPort), eject: wire(NetworkPort) };
    checkNetworkPorts(ports);
    const payload = { channel: "request", flit: { last: 1, data: 0 } } as const;
    for (const port of Object.values(ports)) {
      t.set(port.transfer, { valid: 0, payload });
      t.set(port.ready, 0);
    }
    t.set(ports[name].transfer.valid, valid);
    t.set(ports[name].ready, ready);
    t.tick();
    t.set(ports[name].ready, 0);
    t.tick(2);
  });
  await expect(runBench(broken, icarus)).rejects.toThrow(message);
});
