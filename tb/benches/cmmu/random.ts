/** The random tester: real CMMUs and routers, with every access checked against a reference. */

import { LineShape } from "../../../hdl/defs/line.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import {
  all,
  any,
  Bool,
  choose,
  hex,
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
import type { Bench, Thread } from "../../lang/index.js";
import { Reference } from "./reference.js";
import { NodeNoise, StressedNode } from "./stressed-node.js";
import type { StressedNodeParameters } from "./stressed-node.js";

export interface RandomTesterOptions extends StressedNodeParameters {
  /** No access begins once this many have completed. `+operations=N` overrides it. */
  readonly operations: number;
}

/** Longer than any one access takes under the worst injected stalls. */
function patience({ nodes, cpu, memory }: MachineParameters): number {
  return 40_000 + 200 * nodes * cpu.contexts * (memory.latency + 8);
}

/** Lines that no data slot uses. Each word holds the complement of its address. */
function codeLines({ cache, memory }: MachineParameters): number[] {
  const further =
    cache.instructionKiB < memory.privateKiB
      ? new LineShape({ cache }).countIn(cache.instructionKiB)
      : 2;
  return [8, 9, 8 + further, 9 + further];
}

/** Keeps the instruction cache busy, since it shares private memory with the data cache. */
function checkFetches(
  t: Thread,
  node: StressedNode,
  lines: readonly number[],
  shape: LineShape,
): void {
  const noise = t.noise(9);
  const address = reg(Word, lines[0] * shape.bytes);
  const lineAddress = choose(
    noise.slice(1, 0),
    lines.map((line) => Word.of(line * shape.bytes)),
  );
  const jumps = node.fetched.valid.and(noise.slice(8, 6).eq(0));
  node.fetchAddress.set(mux(jumps, lineAddress.or(noise.and(shape.bytes - 4).extend(32)), address));
  address.set(node.fetchAddress);
  when(node.fetched.valid, () =>
    t.check(node.fetched.payload.eq(address.not()), text`a wrong instruction at ${hex(address)}`),
  );
}

function codeImage(lines: readonly number[], shape: LineShape): string {
  const word = (address: number): string => (~address >>> 0).toString(16);
  const row = (line: number): string =>
    Array.from({ length: shape.words }, (_, i) => word(line * shape.bytes + 4 * i)).join("");
  return lines.map((line) => `@${line.toString(16)} ${row(line)}`).join("\n");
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
    const nodes = placeNodes(parameters, quiet.eq(limit - 2));
    const shape = new LineShape(machine);
    const reference = new Reference(t, machine.nodes, shape);
    const running = count.lt(plusarg("operations", Word.width, operations)).named("running");
    t.preload("private", codeImage(codeLines(machine), shape));

    nodes.forEach((node, i) => {
      const { valid, payload } = node.completed;
      node.noise.set(NodeNoise.fromBits(t.noise(NodeNoise.width)));
      node.running.set(running);
      checkFetches(t, node, codeLines(machine), shape);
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

const QUICK_NODES = 3;

/** For any config: a few of its nodes, and few enough operations for Icarus. */
export function cmmuBench(parameters: MachineParameters): Bench {
  const machine = { ...parameters, nodes: Math.min(parameters.nodes, QUICK_NODES) };
  const operations = Math.ceil(2000 / (machine.memory.latency + 3));
  return randomTester("cmmu", {
    machine,
    operations,
    sharedLines: 8,
    locality: 0,
    stress: true,
    trapAlways: true,
  });
}
