/** A node's station on the host ring, and its agent. */

import { HostAgent } from "../../../hdl/bridge/host-agent.js";
import { HostStation } from "../../../hdl/bridge/host-station.js";
import { WORD_BYTES } from "../../../hdl/defs/address-map.js";
import { LineShape } from "../../../hdl/defs/line.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { HOST_EVENT_KINDS, type HostEventKind } from "../../../hdl/defs/host.js";
import { instance } from "../../../hdl/lang/index.js";
import type { Thread } from "../../lang/index.js";
import { lineOf, randomWords } from "../words.js";

const NODE = 0x155;
const STATION_CYCLES = 120;

interface Item {
  readonly node: number;
  readonly event: { readonly kind: HostEventKind; readonly data: number };
}

/** It passes others' events on, and has at most one of its own on the ring. */
export function station(t: Thread): void {
  const { random } = t;
  const { node, host, errorMode, advance, upstream, downstream } = instance(HostStation);
  const draw = (from: number): Item => ({
    node: from,
    event: { kind: random.pick(HOST_EVENT_KINDS), data: Number(random.bits(32)) },
  });
  let leaving: Item | undefined;
  let [outstanding, reported] = [false, false];
  t.set(node, NODE);
  for (let cycle = 0; cycle < STATION_CYCLES; cycle++) {
    const [moves, offers, arrives] = [0.8, 0.5, 0.5].map((share) => random.chance(share));
    const returns: boolean = outstanding && random.chance(0.5);
    const arriving = draw(returns || !arrives ? NODE : NODE ^ (1 << random.below(9)));
    const own = draw(NODE);
    const error = cycle > STATION_CYCLES / 2 && !reported;
    const hasSlot: boolean = arrives ? returns : !outstanding;
    t.set(advance, moves);
    t.set(errorMode, cycle > STATION_CYCLES / 2);
    t.set(upstream, { valid: arrives, payload: arriving });
    t.set(host.event, { valid: offers, payload: own.event });
    t.expect(host.event.ready, moves && hasSlot && !error);
    t.expect(host.idle, !outstanding);
    t.expect(downstream, { valid: leaving !== undefined, payload: leaving });
    t.tick();
    if (!moves) continue;
    leaving = arrives ? arriving : undefined;
    if (!hasSlot) continue;
    leaving = offers ? own : undefined;
    if (error) leaving = { node: NODE, event: { kind: "errorMode", data: 0 } };
    reported ||= error;
    outstanding = leaving !== undefined;
  }
}

type Operation = "read" | "write" | "clear" | "count";

function obey(
  t: Thread,
  agent: HostAgent,
  operation: Operation,
  node: number,
  everyNode = false,
): void {
  const { order, reply, inspection, load } = agent;
  const shape = new LineShape(agent.params);
  const [data, counter, line] = randomWords(t.random, 3);
  const words = randomWords(t.random, shape.words);
  const word = t.random.below(shape.words);
  const address = line - (line % shape.bytes) + WORD_BYTES * word;
  const [named, clears] = [everyNode || node === NODE, operation === "clear"];
  const loads = clears || (named && operation === "write");
  const stage = (read: boolean, loading: boolean, done: boolean): void => {
    t.expect(inspection.request, { address, read, clears });
    t.expect(load.valid, loading);
    if (loading) t.expect(load.payload, { clear: clears, address, data });
    t.expect(reply.done, done);
    t.tick();
  };
  t.set(order, { valid: true, payload: { operation, everyNode, node, address, data } });
  t.expect(reply.data, 0);
  // A line that comes before the read is accepted is someone else's.
  t.set(inspection.line.valid, true);
  for (const accepted of [false, true]) {
    t.set(inspection.accepted, accepted);
    stage(true, false, false);
  }
  t.set(inspection.accepted, false);
  t.set(inspection.counter, counter);
  for (const valid of [false, true]) {
    t.set(inspection.line, { valid, payload: lineOf(words) });
    stage(false, false, false);
  }
  t.set(inspection.line.valid, false);
  for (const ready of loads ? [false, true] : []) {
    t.set(load.ready, ready);
    stage(false, true, false);
  }
  stage(false, false, true);
  t.expect(
    reply.data,
    named
      ? { count: counter, read: words[word], write: words[word], clear: words[word] }[operation]
      : 0,
  );
  stage(false, false, true);
  t.set(order.valid, false);
  t.expect(inspection.request, { read: false, clears: false });
  t.tick();
}

export function agent(t: Thread, machine: MachineParameters): void {
  const unit = instance(HostAgent, machine);
  t.set(unit.node, NODE);
  for (const operation of ["read", "write", "clear", "count"] as const) {
    for (const node of [NODE, NODE - 1]) obey(t, unit, operation, node);
  }
  obey(t, unit, "write", 0, true);
}
