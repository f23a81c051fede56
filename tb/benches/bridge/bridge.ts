/** The host bridge: frames, and each way in which a run ends. */

import { HostBridge, type HostBridgeParameters } from "../../../hdl/bridge/host-bridge.js";
import { FINAL_EVENT_KINDS, HOST_EVENT_KINDS, HOST_FRAME_BYTES } from "../../../hdl/defs/host.js";
import type { HostEventKind } from "../../../hdl/defs/host.js";
import { instance } from "../../../hdl/lang/index.js";
import type { Thread } from "../../lang/index.js";
import { frame } from "../machine/host.js";
import { Restart } from "../restart.js";

/** A machine that waits longer for a hang is only seen not to report one early. */
const LONGEST_WAIT = 100_000;
const RUNNING = { halt: false, ended: false, failed: false, report: false };

class Rig {
  readonly restart = new Restart();
  readonly bridge: HostBridge;

  constructor(
    readonly t: Thread,
    readonly parameters: HostBridgeParameters,
  ) {
    this.bridge = this.restart.domain.run(() => instance(HostBridge, parameters, "bridge"));
  }

  expectState(state: Partial<typeof RUNNING>): void {
    const { halt, ended, failed, report } = { ...RUNNING, ...state };
    this.t.expect(this.bridge.halt, halt);
    this.t.expect(this.bridge.ended, ended);
    this.t.expect(this.bridge.failed, failed);
    this.t.expect(this.bridge.report, report);
  }

  /** An event passes in one cycle, and goes on round the ring. Gives its frame. */
  pass(kind: HostEventKind, data = Number(this.t.random.bits(32))): number[] {
    const { t, bridge } = this;
    const slot = { valid: true, payload: { node: t.random.below(512), event: { kind, data } } };
    t.set(bridge.upstream, slot);
    t.expect(bridge.advance, true);
    t.tick();
    t.set(bridge.upstream.valid, false);
    t.expect(bridge.downstream, slot);
    return frame(kind, slot.payload.node, data);
  }

  /** The frame is on offer from this cycle, and the ring stands still until it has gone. */
  take(bytes: readonly number[], state: Partial<typeof RUNNING> = {}): void {
    const { t, bridge } = this;
    for (const payload of bytes) {
      for (const ready of t.random.chance(0.2) ? [false, true] : [true]) {
        t.set(bridge.toHost.ready, ready);
        t.expect(bridge.toHost.valid, true);
        t.expect(bridge.toHost.payload, payload);
        t.expect(bridge.advance, false);
        this.expectState(state);
        t.tick();
      }
    }
    t.expect(bridge.toHost.valid, false);
  }

  /** Takes the final frame, sees that nothing follows it, and resets the bridge. */
  end(bytes: readonly number[], failed: boolean): void {
    const { t, bridge } = this;
    this.take(bytes, { halt: true, failed });
    t.set(bridge.upstream, { valid: true, payload: { event: { kind: "stdoutByte" } } });
    t.tick(2);
    this.expectState({ halt: true, ended: true, failed });
    t.expect(bridge.toHost.valid, false, "a frame after the final one");
    t.tick();
    t.set(bridge.upstream.valid, false);
    this.restart.pulse(t);
    t.expect(bridge.downstream.valid, false);
  }
}

function everyKind(rig: Rig): void {
  for (const kind of HOST_EVENT_KINDS.filter((each) => each !== "returned")) {
    if (FINAL_EVENT_KINDS.some((final) => final === kind))
      rig.end(rig.pass(kind, 0), kind !== "exit");
    else rig.take(rig.pass(kind));
  }
  rig.end(rig.pass("exit", 1), true);
}

/** The status is the first result that is not zero. */
function returns(rig: Rig): void {
  const { t, bridge, parameters } = rig;
  for (const given of [[0], [1, 6], [0, 8, 0]]) {
    const results = given.slice(0, parameters.nodes);
    for (const result of results) rig.take(rig.pass("returned", result));
    const rest = parameters.nodes - results.length;
    t.set(bridge.upstream, { valid: rest > 0, payload: { event: { kind: "returned", data: 0 } } });
    t.tick(rest * (HOST_FRAME_BYTES + 1));
    t.set(bridge.upstream.valid, false);
    t.tick();
    const status = results.find((result) => result !== 0) ?? 0;
    rig.end(frame("exit", 0, status), status !== 0);
  }
}

function stops(rig: Rig): void {
  rig.t.set(rig.bridge.stop, true);
  rig.pass("stdoutWord");
  rig.t.set(rig.bridge.stop, false);
  rig.end(frame("stopped", 0, 0), true);
}

/** Neither activity nor a wait for the host counts towards a hang. */
function hangs(rig: Rig): void {
  const { t, bridge } = rig;
  const { hangCycles } = rig.parameters;
  t.tick(5);
  rig.take(rig.pass("stdoutByte"));
  t.tick(3);
  t.set(bridge.anyActive, true);
  t.tick();
  t.set(bridge.anyActive, false);
  t.tick(Math.min(hangCycles, LONGEST_WAIT));
  rig.expectState({});
  t.tick();
  if (hangCycles <= LONGEST_WAIT) rig.end(frame("hung", 0, 0), true);
}

export function bridge(t: Thread, parameters: HostBridgeParameters): void {
  const rig = new Rig(t, parameters);
  for (const test of [everyKind, returns, stops, hangs]) test(rig);
}
