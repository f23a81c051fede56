/** The random tester: real CMMUs and routers, with every access checked against a reference. */

import { LineShape } from "../../../hdl/defs/line.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import {
  all,
  any,
  Bool,
  instance,
  mux,
  plusarg,
  print,
  reg,
  text,
  UInt,
  when,
} from "../../../hdl/lang/index.js";
import { buildNetwork } from "../../../hdl/router/network.js";
import { routerParameters } from "../../../hdl/router/router.js";
import { bench } from "../../lang/index.js";
import type { Bench } from "../../lang/index.js";
import { upTo } from "../words.js";
import { patience } from "./driver.js";
import { checkFetches, preloadCode } from "./fetches.js";
import { Reference } from "./reference.js";
import { NodeNoise, StressedNode } from "./stressed-node.js";
import type { StressedNodeParameters } from "./stressed-node.js";

export interface RandomTesterOptions extends Omit<StressedNodeParameters, "players"> {
  /** No access begins once this many have completed. `+operations=N` overrides it. */
  readonly operations: number;
}

function placeNodes(parameters: StressedNodeParameters, report: Bool): StressedNode[] {
  const { nodes } = parameters.machine;
  const placed = Array.from({ length: nodes }, (_, i) =>
    instance(StressedNode, parameters, `node${i}`),
  );
  buildNetwork(placed, routerParameters(parameters.machine), report);
  for (const node of placed) node.report.set(report);
  return placed;
}

/** It ends by printing `operations N, longest wait N cycles`. */
export function randomTester(
  name: string,
  { operations, ...parameters }: RandomTesterOptions,
): Bench {
  const { machine } = parameters;
  return bench(name, (t) => {
    const limit = patience(machine);
    const quiet = reg(Word, 0).named("quietCycles");
    const count = reg(Word, 0).named("operations");
    const longest = reg(Word, 0).named("longestWait");
    const nodes = placeNodes({ ...parameters, players: upTo(machine.nodes) }, quiet.eq(limit - 2));
    const shape = new LineShape(machine);
    const reference = new Reference(t, machine.nodes, shape);
    const running = count.lt(plusarg("operations", Word.width, operations)).named("running");
    preloadCode(t, machine);

    nodes.forEach((node, i) => {
      const { valid, payload } = node.completed;
      node.noise.set(NodeNoise.fromBits(t.noise(NodeNoise.width)));
      node.running.set(running);
      checkFetches(t, machine, {
        address: node.fetchAddress,
        done: node.fetched.valid,
        instruction: node.fetched.payload,
      });
      when(valid, () => {
        reference.apply(i, payload.access, payload.response);
        t.check(payload.waited.lt(limit), text`node ${i} starved for ${payload.waited} cycles`);
        when(payload.waited.gt(longest), () => longest.set(payload.waited));
      });
    });
    const completions = nodes.map(({ completed }) =>
      completed.valid.and(completed.payload.access.request.address.msb),
    );
    count.set(completions.reduce((sum: UInt, one) => sum.add(one.asUInt().extend(32)), count));
    quiet.set(mux(any(...completions), 0, quiet.add(1)));
    t.check(quiet.lt(limit), "no shared access completes: a deadlock or a livelock");

    const finished = all(running.not(), ...nodes.map(({ idle }) => idle)).named("finished");
    const reported = reg(Bool, 0);
    reported.set(reported.or(finished));
    when(finished.and(reported.not()), () =>
      print(text`operations ${count}, longest wait ${longest} cycles`),
    );
    t.waitUntil(reported, { timeout: 2 ** 31 });
  });
}
