/** The event counters, against a tally that the script keeps. */

import { WORD_BYTES } from "../../../hdl/defs/address-map.js";
import { COUNTER_NAMES, counterOffset, REGISTERS } from "../../../hdl/defs/registers.js";
import type { CounterName } from "../../../hdl/defs/registers.js";
import { Counters } from "../../../hdl/devices/counters.js";
import { instance } from "../../../hdl/lang/index.js";
import { recordOf } from "../../../hdl/lib/index.js";
import type { Thread } from "../../lang/index.js";
import { BusMaster } from "../bus-master.js";
import { Restart } from "../restart.js";

const EVENTS = COUNTER_NAMES.filter((name) => name !== "cycles");
const HELD_CYCLES = 2;

class Tally {
  private readonly restarter = new Restart();
  readonly unit = this.restarter.domain.run(() => instance(Counters, undefined, "counters"));
  readonly master = new BusMaster(this.unit.bus);
  counts = recordOf(COUNTER_NAMES, () => 0);
  private happening: readonly CounterName[] = ["cycles"];

  constructor(private readonly t: Thread) {}

  /** From now on, each event happens in every cycle or in none. */
  shuffle(share: number): void {
    const events = recordOf(EVENTS, () => this.t.random.chance(share));
    this.t.set(this.unit.events, events);
    this.happening = ["cycles", ...EVENTS.filter((name) => events[name])];
  }

  tick(cycles: number): void {
    this.t.tick(cycles);
    this.count(cycles);
  }

  /** A read has every event of the cycles before it. */
  read(name: CounterName, held = name === "cycles" ? 0 : HELD_CYCLES): void {
    const access = { offset: counterOffset(name) - counterOffset("cycles"), user: held === 0 };
    this.master.access(this.t, REGISTERS.counters, access, { data: this.counts[name], held });
    this.count(held + 1);
  }

  restart(): void {
    this.restarter.pulse(this.t);
    this.counts = recordOf(COUNTER_NAMES, () => 0);
  }

  private count(cycles: number): void {
    for (const name of this.happening) this.counts[name] += cycles;
  }
}

export function counters(t: Thread): void {
  const tally = new Tally(t);
  const { unit, master } = tally;
  for (const pause of [COUNTER_NAMES.length + 1, 70, 300]) {
    tally.shuffle(0.9);
    tally.tick(pause);
    for (const name of t.random.shuffled(COUNTER_NAMES)) {
      if (t.random.chance(0.3)) tally.shuffle(0.6);
      tally.read(name);
    }
  }

  // Reset leaves the RAM as it was, so a read waits for the round that clears it.
  tally.shuffle(0);
  tally.restart();
  tally.read("flitsWest", COUNTER_NAMES.length + HELD_CYCLES);
  for (const name of COUNTER_NAMES) tally.read(name);

  // Reads of one counter must not keep the others from their visits.
  tally.shuffle(1);
  for (let i = 0; i < 30; i++) tally.read("retries");
  tally.shuffle(0.5);
  tally.tick(9);

  t.set(unit.halt, true);
  t.tick();
  for (const name of t.random.shuffled(COUNTER_NAMES)) {
    t.set(unit.inspected, counterOffset(name));
    for (let cycle = 0; cycle < 2; cycle++) {
      t.tick();
      t.expect(unit.value, tally.counts[name], `the host's read of ${name}`);
    }
    t.tick();
  }
  master.trespass(t, REGISTERS.counters);
  master.access(t, REGISTERS.counters, { offset: WORD_BYTES * COUNTER_NAMES.length }, "unclaimed");
}
