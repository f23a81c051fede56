/** The machine's top, with a stand-in for each node, so that it is quick at any size. */

import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { elaborate, instance } from "../../../hdl/lang/index.js";
import { Machine } from "../../../hdl/machine/machine.js";
import { Bench } from "../../lang/bench.js";
import type { Thread } from "../../lang/index.js";
import { upTo } from "../words.js";
import { converse, frame, type Turn } from "./host.js";
import { LINKS_CHECKED, RING_WORD, StandInNode } from "./stand-in.js";

const MOST_NODES_ASKED = 16;

function exercise(t: Thread, parameters: MachineParameters): void {
  const { nodes } = parameters;
  const machine = instance(Machine, parameters, "machine");
  const { toHost, stop, ended, failed } = machine;
  const asked = t.random.shuffled(upTo(nodes)).slice(0, MOST_NODES_ASKED);
  const orders = (operation: "read" | "write"): Turn[] =>
    asked.map((node) => [{ operation, node, address: 0x200, data: 0x5000 }, 0x5200 + node]);
  const run = (): void => {
    const frames = [
      ...frame("stdoutWord", nodes - 1, RING_WORD),
      ...frame("stderrWord", nodes - 1, RING_WORD + nodes),
    ];
    t.receive(toHost, frames, { rate: 0.7, timeout: 2 * LINKS_CHECKED + nodes });
    t.expect(ended, false);
    t.expect(failed, false);
    t.tick();
    t.set(stop, true);
    t.receive(toHost, frame("stopped", 0, 0));
    t.expect(ended, true);
    t.expect(failed, true);
  };
  run();
  converse(t, machine, [
    ...orders("read"),
    [{ operation: "clear" }, "blocked"],
    ...orders("write"),
  ]);
  t.expect(toHost.valid, false, "a stop while the machine is being loaded");
  t.tick();
  t.set(stop, false);
  converse(t, machine, [[{ operation: "start" }, "done"]]);
  run();
}

export function wiringBench(name: string, parameters: MachineParameters): Bench {
  return new Bench(
    name,
    (t) => exercise(t, parameters),
    () => elaborate(StandInNode, parameters),
  );
}
