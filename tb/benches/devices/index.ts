/** The devices that every node has, together on one bus. The counters have one to themselves. */

import { connectDevices, DeviceBus, InterruptLines } from "../../../hdl/defs/device-bus.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { type RegisterName, REGISTERS } from "../../../hdl/defs/registers.js";
import { INTERRUPT_LEVEL } from "../../../hdl/defs/traps.js";
import { ActivityMonitor } from "../../../hdl/devices/activity.js";
import { Console } from "../../../hdl/devices/console.js";
import { Identity, type IdentityParameters } from "../../../hdl/devices/identity.js";
import { InterruptController } from "../../../hdl/devices/interrupts.js";
import { Timer } from "../../../hdl/devices/timer.js";
import { instance, wire } from "../../../hdl/lang/index.js";
import { identityOf } from "../../../hdl/machine/cmmu.js";
import { bench, type Bench, type Thread } from "../../lang/index.js";
import { type BusAccess, BusMaster, type BusOutcome } from "../bus-master.js";
import { counters } from "./counters.js";

const NODE = 0x155;
const TIMER_LINE = 1 << INTERRUPT_LEVEL.timer;

class Rig {
  readonly bus = wire(DeviceBus);
  readonly master = new BusMaster(this.bus);
  readonly identity: Identity;
  readonly console = instance(Console, undefined, "console");
  readonly timer = instance(Timer, undefined, "timer");
  readonly activity = instance(ActivityMonitor, undefined, "activity");
  readonly interrupts = instance(InterruptController, undefined, "interrupts");
  /** The lines of devices that are not here. */
  readonly otherLines = wire(InterruptLines);

  constructor(
    readonly t: Thread,
    readonly facts: IdentityParameters,
  ) {
    this.identity = instance(Identity, facts, "identity");
    const devices = [this.identity, this.console, this.timer, this.activity];
    connectDevices(
      this.bus,
      devices.map(({ bus }) => bus),
    );
    this.identity.node.set(NODE);
    const { request, reply, interrupts } = this.bus;
    const sends = request.valid.and(reply.claimed).and(request.payload.operation.eq("store"));
    t.check(this.console.host.event.valid.implies(sends), "an event with no store");
    t.check(interrupts.or(TIMER_LINE).eq(TIMER_LINE), "a device interrupts at the wrong level");
    this.interrupts.lines.set(this.bus.interrupts.or(this.otherLines));
  }

  access(name: RegisterName, access?: BusAccess, outcome?: BusOutcome): void {
    this.master.access(this.t, REGISTERS[name], access, outcome);
  }
}

function identity(rig: Rig): void {
  rig.access("node", { user: true }, { data: NODE });
  for (const [name, data] of Object.entries(rig.facts) as [RegisterName, number][]) {
    rig.access(name, { user: REGISTERS[name].user !== "none" }, { data });
  }
}

/** It comes first, so that it finds each register as reset left it, and must leave it so. */
function refusals(rig: Rig): void {
  const { t, master } = rig;
  const stored = ["waiting", "timer", "timerPending", "timerRoutine"] as const;
  const sent = ["stdout", "stderr", "returned", "exit", "trapPc", "trapType", "hostSync"] as const;
  const facts = ["node", ...Object.keys(rig.facts)] as RegisterName[];
  t.expect(rig.activity.active, false);
  for (const name of [...stored, ...sent, ...facts]) master.trespass(t, REGISTERS[name]);
  for (const name of stored) {
    for (const data of [0, 1]) {
      rig.access(name, {}, { data: 0 });
      rig.access(name, { data: name === "timer" ? data * 0xffff_fffe : data });
    }
    rig.access(name, {}, { data: name === "timer" ? 0xffff_fffe : 1 });
    rig.access(name, { user: true }, "unclaimed");
    rig.access(name, { data: 0 });
  }
}

function consoleEvents(rig: Rig): void {
  const { t } = rig;
  const { event, idle } = rig.console.host;
  const stores = [
    ["stdout", "byte", "stdoutByte"],
    ["stdout", "word", "stdoutWord"],
    ["stderr", "byte", "stderrByte"],
    ["stderr", "word", "stderrWord"],
    ...(["returned", "exit", "trapPc", "trapType"] as const).map(
      (name) => [name, "word", name] as const,
    ),
  ] as const;
  for (const [name, size, kind] of stores) {
    const data = Number(t.random.bits(32));
    t.expect(event.valid, 0, "an event with no store");
    t.tick();
    t.parallel(
      (processor) => rig.master.access(processor, REGISTERS[name], { data, size }, { held: 2 }),
      (ring) => {
        ring.tick(2);
        ring.set(event.ready, 1);
        ring.expect(event.valid, 1);
        ring.expect(event.payload, { kind, data });
        ring.tick();
        ring.set(event.ready, 0);
      },
    );
  }
  t.parallel(
    (processor) => rig.master.access(processor, REGISTERS.hostSync, {}, { held: 3, data: 0 }),
    (ring) => {
      ring.tick(3);
      ring.set(idle, 1);
    },
  );
}

function timer(rig: Rig): void {
  const { t, interrupts } = rig;
  rig.access("timer", { data: 5 });
  rig.access("timer", {}, { data: 5 });
  for (let cycle = 0; cycle < 4; cycle++) {
    t.expect(rig.timer.awaited, 1);
    t.expect(interrupts.level, 0, "an early interrupt");
    t.tick();
  }
  t.expect(rig.timer.awaited, 0);
  rig.access("timerPending", {}, { data: 1 });
  t.expect(interrupts.level, INTERRUPT_LEVEL.timer);
  rig.access("timerPending", { data: 0 });
  rig.access("timer", { data: 3 });
  rig.access("timer", { data: 0 });
  t.tick(5);
  t.expect(interrupts.level, 0, "an interrupt from a stopped timer");
  t.tick();
}

function routineTimer(rig: Rig): void {
  const { t, interrupts } = rig;
  rig.access("timerRoutine", { data: 1 });
  rig.access("timer", { data: 3 });
  t.expect(rig.timer.awaited, 0, "a routine timer's claim to end a wait");
  t.tick(3);
  t.expect(interrupts.level, INTERRUPT_LEVEL.timer);
  rig.access("timerPending", { data: 0 });
}

function priority({ t, otherLines, interrupts }: Rig): void {
  for (let level = InterruptLines.width - 1; level >= 0; level--) {
    for (const lower of [0, 2 ** level - 1]) {
      t.set(otherLines, 2 ** level + lower);
      t.expect(interrupts.level, level);
      t.tick();
    }
  }
}

function activity(rig: Rig): void {
  const { t } = rig;
  const { retired, prospect, active } = rig.activity;
  for (const waiting of [0, 1]) {
    rig.access("waiting", { data: waiting });
    for (const [retires, hopes] of [
      [1, 0],
      [0, 0],
      [0, 1],
    ] as const) {
      t.set(retired, retires);
      t.set(prospect, hopes);
      t.tick();
      t.expect(active, hopes === 1 || retires > waiting);
    }
  }
}

export function devicesBench(machine: MachineParameters): Bench {
  return bench("devices", (t) =>
    t.parallel(counters, (thread) => {
      const rig = new Rig(thread, identityOf(machine));
      const tests = [refusals, identity, consoleEvents, timer, routineTimer, priority, activity];
      for (const test of tests) test(rig);
    }),
  );
}
