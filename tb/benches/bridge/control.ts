/** The host's commands: which are refused, and what orders the others become. */

import { HostControl, type HostControlParameters } from "../../../hdl/bridge/host-control.js";
import { MAX_NODES, sliceBase, WORD_BYTES } from "../../../hdl/defs/address-map.js";
import { HostOperation, type HostOutcome } from "../../../hdl/defs/host-commands.js";
import { AddressSpace } from "../../../hdl/defs/address-space.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import { COUNTER_NAMES } from "../../../hdl/defs/registers.js";
import { Bool, hex, instance, reg, text, UInt, when, wire } from "../../../hdl/lang/index.js";
import type { Thread } from "../../lang/index.js";
import type { Command } from "../machine/host.js";

/** The clearing of a larger memory is followed only this far. */
const MOST_CLEARED_LINES = 2 ** 16;
const LONGEST_PATIENCE = 300_000;

class Rig {
  readonly control: HostControl;
  readonly clearing = wire(Bool).named("clearing");
  readonly cleared = reg(Word, 0).named("clearedLines");

  constructor(
    readonly t: Thread,
    readonly parameters: HostControlParameters,
  ) {
    const { order } = (this.control = instance(HostControl, parameters, "control"));
    when(this.clearing.and(order.valid), () => {
      const { operation, address } = order.payload;
      this.cleared.set(this.cleared.add(1));
      const inTurn = operation
        .eq("clear")
        .and(address.eq(this.cleared.mul(new AddressSpace(parameters).line.bytes)));
      t.check(inTurn, text`the order to clear ${hex(address)} is out of turn`);
    });
  }

  give(command: Command): void {
    const payload = { everyNode: false, node: 0, address: 0, data: 0, ...command };
    this.t.set(this.control.command, { valid: true, payload });
    this.t.expect(this.control.command.ready, false);
    this.t.tick();
  }

  expectAnswer(outcome: HostOutcome, data = 0): void {
    const { t, control } = this;
    t.expect(control.command.ready, true);
    t.expect(control.order.valid, false);
    t.expect(control.answer, { outcome, data });
    t.tick();
    t.set(control.command.valid, false);
  }

  atOnce(command: Command, outcome: HostOutcome): void {
    this.give(command);
    this.expectAnswer(outcome);
  }

  /** The nodes see `order` so many times, and the last reply is the answer. */
  carriedOut(command: Command, order: Partial<Command> = {}, times = 1): void {
    const { t, control } = this;
    const payload = { everyNode: false, node: 0, data: 0, ...command, ...order };
    let data = 0;
    this.give(command);
    for (let time = 0; time < times; time++) {
      if (time > 0) t.tick(this.parameters.nodes + 100);
      t.expect(control.order.valid, false, "an order before the caches have settled");
      t.tick();
      t.waitUntil(control.order.valid, { timeout: time > 0 ? LONGEST_PATIENCE : 1 });
      t.tick(t.random.between(1, 20));
      data = Number(t.random.bits(32));
      t.set(control.replies, { done: true, data });
      t.expect(control.order, { valid: true, payload });
      t.tick();
      t.set(control.replies.done, false);
    }
    this.expectAnswer("done", data);
  }
}

function refusals(rig: Rig): void {
  const { nodes, memory } = rig.parameters;
  const absent = [2, memory.privateKiB * 1024, sliceBase(0) + 1];
  if (nodes < MAX_NODES) absent.push(sliceBase(nodes));
  if (sliceBase(0) + memory.sharedKiB * 1024 < sliceBase(1)) {
    absent.push(sliceBase(0) + memory.sharedKiB * 1024);
  }
  for (const operation of ["read", "write"] as const) {
    for (const address of absent) rig.atOnce({ operation, address }, "invalid");
  }
  for (const address of [1, WORD_BYTES * COUNTER_NAMES.length]) {
    rig.atOnce({ operation: "count", address }, "invalid");
  }
  for (const operation of nodes < MAX_NODES ? (["read", "write", "count"] as const) : []) {
    rig.atOnce({ operation, node: nodes, everyNode: operation !== "write" }, "invalid");
  }
  const { t, control } = rig;
  t.set(control.command.valid, true);
  t.set(
    control.command.payload.operation,
    HostOperation.fromBits(UInt(HostOperation.width).zero.not()),
  );
  t.tick();
  rig.expectAnswer("invalid");
}

function lastWords({ nodes, memory }: HostControlParameters): [number, number] {
  const ends = [memory.privateKiB * 1024, sliceBase(nodes - 1) + memory.sharedKiB * 1024];
  return [ends[0] - WORD_BYTES, ends[1] - WORD_BYTES];
}

function reads(rig: Rig): void {
  const [inPrivate, inShared] = lastWords(rig.parameters);
  const node = rig.parameters.nodes - 1;
  rig.carriedOut(
    { operation: "read", node, address: inPrivate, everyNode: true },
    { everyNode: false },
  );
  rig.carriedOut({ operation: "read", node: MAX_NODES - 1, address: inShared }, { node }, 2);
  rig.carriedOut({ operation: "count", node, address: WORD_BYTES * (COUNTER_NAMES.length - 1) });
}

function writes(rig: Rig): void {
  const [inPrivate, inShared] = lastWords(rig.parameters);
  const write = { operation: "write", data: Number(rig.t.random.bits(32)) } as const;
  const node = rig.parameters.nodes - 1;
  rig.carriedOut({ ...write, address: 0 });
  rig.carriedOut({ ...write, address: inPrivate, everyNode: true, node: MAX_NODES - 1 });
  rig.carriedOut({ ...write, address: inShared, everyNode: true }, { everyNode: false, node });
}

function blocked(rig: Rig, command: Command): void {
  const { t, control } = rig;
  rig.give(command);
  t.tick(rig.parameters.nodes + 100);
  t.expect(control.order.valid, true, "an order that no node has had time for");
  t.waitUntil(control.command.ready, { timeout: LONGEST_PATIENCE });
  rig.expectAnswer("blocked");
}

function clear(rig: Rig): void {
  const { t, control } = rig;
  const { privateLines, sharedLines } = new AddressSpace(rig.parameters);
  const lines = Math.max(privateLines, sharedLines, rig.parameters.directoryRows);
  t.set(rig.clearing, true);
  t.set(control.replies, { done: rig.cleared.lt(MOST_CLEARED_LINES), data: 0 });
  rig.give({ operation: "clear", address: 0x100, data: 1 });
  t.expect(control.restart, true);
  t.expect(control.loading, true);
  t.tick();
  t.set(rig.clearing, rig.cleared.lt(Math.min(lines + 1, MOST_CLEARED_LINES)));
  t.expect(control.restart, false);
  t.expect(control.order.payload, { data: 0, everyNode: false });
  t.waitUntil(control.command.ready, { timeout: 2 * MOST_CLEARED_LINES + LONGEST_PATIENCE });
  t.expect(rig.cleared, Math.min(lines, MOST_CLEARED_LINES));
  rig.expectAnswer(lines > MOST_CLEARED_LINES ? "blocked" : "done");
  t.set(rig.clearing, false);
  t.set(control.replies.done, false);
}

export function control(t: Thread, parameters: HostControlParameters): void {
  const rig = new Rig(t, parameters);
  const { restart, loading, over } = rig.control;
  const start = (restarts: boolean): void => {
    rig.give({ operation: "start" });
    t.expect(restart, restarts);
    t.expect(loading, false);
    rig.expectAnswer("done");
  };
  t.expect(restart, false);
  t.expect(loading, false);
  for (const operation of ["read", "write", "count"] as const)
    rig.atOnce({ operation }, "untimely");
  start(false);
  t.set(over, true);
  rig.atOnce({ operation: "write" }, "untimely");
  reads(rig);
  blocked(rig, { operation: "read" });
  t.set(over, false);
  clear(rig);
  for (const test of [refusals, writes, reads]) test(rig);
  start(true);
  rig.atOnce({ operation: "read" }, "untimely");
}
