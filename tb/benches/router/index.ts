/** A network without processors, under synthetic traffic. */

import { NodeNumber } from "../../../hdl/defs/host.js";
import { CHANNELS, DIRECTIONS, Link } from "../../../hdl/defs/network.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import {
  Bool,
  connect,
  instance,
  Module,
  print,
  reg,
  text,
  when,
  wire,
} from "../../../hdl/lang/index.js";
import { recordOf } from "../../../hdl/lib/index.js";
import { joinRouters, passLinks } from "../../../hdl/router/links.js";
import { buildNetwork, topologyOf } from "../../../hdl/router/network.js";
import { routerParameters } from "../../../hdl/router/router.js";
import type { RouterParameters } from "../../../hdl/router/router.js";
import { bench } from "../../lang/index.js";
import type { Bench, Thread } from "../../lang/index.js";
import { MEAN_WORDS, PATTERNS, Tally, Terminal, Traffic } from "./terminal.js";
import type { Pattern } from "./terminal.js";

interface TrafficParameters {
  readonly router: RouterParameters;
  /** Only this many of the network's first nodes are there. */
  readonly population: number;
}

class TrafficNode extends Module<TrafficParameters> {
  readonly node = this.input(NodeNumber);
  readonly seed = this.input(Word);
  readonly traffic = this.input(Traffic);
  readonly tally = this.output(Tally);
  readonly from = recordOf(DIRECTIONS, () => this.input(Link(this.params.router.flitBits)));
  readonly to = recordOf(DIRECTIONS, () => this.output(Link(this.params.router.flitBits)));

  private readonly terminal = this.instance(Terminal, { nodes: this.params.population });
  private readonly router = this.instance(
    topologyOf(this.params.router).NodeRouter,
    this.params.router,
  );

  protected build(): void {
    const { terminal, router } = this;
    for (const block of [terminal, router]) block.node.set(this.node);
    terminal.seed.set(this.seed);
    terminal.traffic.set(this.traffic);
    this.tally.set(terminal.tally);
    router.report.set(0);
    connect(router.inject, terminal.inject);
    connect(terminal.eject, router.eject);
    passLinks(this, router);
  }
}

export interface Phase {
  readonly pattern: Pattern;
  /** The words that each node offers in a cycle. */
  readonly load: number;
  readonly hesitant?: boolean;
  readonly cycles: number;
}

function trafficNodes(t: Thread, parameters: RouterParameters, population: number): TrafficNode[] {
  const placed = Array.from({ length: population }, (_, i) =>
    instance(TrafficNode, { router: parameters, population }, `node${i}`),
  );
  if (population === parameters.nodes) buildNetwork(placed, parameters, 0);
  else {
    const topology = topologyOf(parameters);
    const links = topology.links.filter(
      ({ from, to }) => Math.max(from.router, to.router) < population,
    );
    joinRouters(placed, { ...topology, links });
    placed.forEach(({ node }, i) => node.set(i));
  }
  for (const node of placed) node.seed.set(t.random.bits(32));
  return placed;
}

/**
 * Each phase warms up for a quarter of its length, prints `packets N words N latency N` for the
 * rest, and then must drain: every packet that was sent arrives once, whole and in order.
 */
export function trafficBench(
  name: string,
  parameters: RouterParameters,
  phases: readonly Phase[],
  population = parameters.nodes,
): Bench {
  return bench(name, (t) => {
    const nodes = trafficNodes(t, parameters, population);
    const traffic = wire(Traffic).named("traffic");
    const [starts, ends] = [wire(Bool).named("starts"), wire(Bool).named("ends")];
    const before = reg(Tally, Tally.zero).named("before");
    const total = Tally.of(
      recordOf(["sent", "received", "words", "latency"] as const, (key) =>
        nodes.map(({ tally }) => tally[key]).reduce((a, b) => a.add(b)),
      ),
    ).named("total");
    const drained = total.sent.eq(total.received).named("drained");
    const moved = total.received.ne(before.received).named("moved");
    for (const node of nodes) node.traffic.set(traffic);
    when(starts, () => before.set(total));
    when(ends, () =>
      print(
        text`packets ${total.received.sub(before.received)} words ${total.words.sub(before.words)} latency ${total.latency.sub(before.latency)}`,
      ),
    );

    const pulse = (strobe: Bool): void => {
      t.set(strobe, 1);
      t.tick();
      t.set(strobe, 0);
    };
    for (const { pattern, load, hesitant = false, cycles } of phases) {
      const rate = Math.round((65_536 * load) / (MEAN_WORDS * CHANNELS.length));
      t.set(traffic, { pattern, rate, hesitant, paused: false });
      t.tick(cycles / 4);
      pulse(starts);
      t.tick(cycles - 1);
      t.expect(moved, 1, "packets arrive");
      pulse(ends);
      t.set(traffic.paused, 1);
      t.tick(2);
      t.waitUntil(drained, { timeout: 1000 * population });
    }
  });
}

const LARGEST_WHOLE_MESH = 9;
/** Every larger mesh has so many in its first row, and no route between them leaves that row. */
const PART_OF_A_ROW = 4;

export function routerBench(parameters: MachineParameters): Bench {
  const population = parameters.nodes > LARGEST_WHOLE_MESH ? PART_OF_A_ROW : parameters.nodes;
  const phases = PATTERNS.map((pattern, i) => ({
    pattern,
    load: 0.8,
    hesitant: i % 2 === 0,
    cycles: 200,
  }));
  return trafficBench("router", routerParameters(parameters), phases, population);
}
