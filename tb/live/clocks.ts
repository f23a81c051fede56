/** The clocks of a live bench, and what waits for their edges. */

import { CYCLE_TIME } from "../sim/mains.js";
import type { Source } from "./device.js";
import type { Slot } from "./harness.js";
import { Action } from "./link.js";
import type { Moment } from "./samples.js";
import type { Simulation } from "./simulation.js";
import type { Owner } from "./tasks.js";

/** Looks at the design just before each rising edge, and acts just after it. */
export interface Watcher {
  readonly owner: Owner | undefined;
  readonly sources: readonly Source[];
  readonly atEdge: (moment: Moment) => void;
  /** It gives the bench no reason to go on. */
  readonly passive?: boolean;
}

interface Sleeper {
  /** The count of edges at which it wakes. */
  readonly until: number;
  readonly owner: Owner | undefined;
  readonly wake: () => void;
}

export class Oscillator {
  /** The rising edges so far. */
  edges = 0;
  high = false;
  sleepers: Sleeper[] = [];
  readonly watchers = new Set<Watcher>();

  constructor(
    /** Undefined for `clk`. */
    readonly slot: Slot | undefined,
    private readonly period: number,
    /** The time of its next change. */
    public next: number,
  ) {}

  get isAwaited(): boolean {
    if (this.sleepers.length > 0) return true;
    for (const { passive } of this.watchers) if (passive !== true) return true;
    return false;
  }

  toggle(simulation: Simulation): void {
    const highFor = Math.floor(this.period / 2);
    this.high = !this.high;
    this.next += this.high ? highFor : this.period - highFor;
    if (this.high) this.edges++;
    if (this.slot === undefined) simulation.driveLevel(Action.clock, this.high);
    else simulation.drive(this.slot, BigInt(this.high));
  }

  sleep(edges: number, owner: Owner | undefined, wake: () => void): void {
    if (owner?.cancelled !== true) this.sleepers.push({ until: this.edges + edges, owner, wake });
  }

  /** Wakes those whose time has come, in the order in which they went to sleep. */
  waken(): void {
    const { sleepers } = this;
    this.sleepers = [];
    for (const sleeper of sleepers) {
      if (sleeper.until > this.edges) this.sleepers.push(sleeper);
      else sleeper.wake();
    }
  }
}

/** The clocks that have risen, and the moment before that if one of them is watched. */
export interface Edge {
  readonly risen: readonly Oscillator[];
  readonly before: Moment | undefined;
}

export class Clocks {
  /** Its edges come at the times that they do in a recorded bench. */
  readonly main = new Oscillator(undefined, CYCLE_TIME, CYCLE_TIME / 2);
  readonly all = [this.main];

  constructor(
    private readonly simulation: Simulation,
    /** Whether nothing in the design happens but as `clk` rises. */
    private readonly hasOneEdge: boolean,
  ) {}

  /** Goes to one unit after the next rising edge. It passes up to `most` of `clk` if nothing waits. */
  advance(most: number): Edge {
    const { main, simulation } = this;
    if (!this.hasOneEdge || this.all.length > 1 || !main.high) return this.nextEdge();
    const before = this.observe(this.all);
    let count = before === undefined ? Math.min(most, simulation.cyclesInStride) : 1;
    for (const { until } of main.sleepers) count = Math.min(count, until - main.edges);
    main.edges += count;
    main.next += count * CYCLE_TIME;
    simulation.runCycles(count);
    return { risen: this.all, before };
  }

  dropCancelled(): void {
    for (const clock of this.all) {
      clock.sleepers = clock.sleepers.filter(({ owner }) => owner?.cancelled !== true);
      for (const each of clock.watchers) {
        if (each.owner?.cancelled === true) clock.watchers.delete(each);
      }
    }
  }

  private nextEdge(): Edge {
    const { all, simulation } = this;
    for (;;) {
      const time = Math.min(...all.map(({ next }) => next));
      const changing = all.filter(({ next }) => next === time);
      const risen = changing.filter(({ high }) => !high);
      simulation.wait(time - simulation.time);
      simulation.commit();
      const before = this.observe(risen);
      for (const clock of changing) clock.toggle(simulation);
      if (risen.length === 0) continue;
      simulation.wait(1);
      return { risen, before };
    }
  }

  private observe(clocks: readonly Oscillator[]): Moment | undefined {
    let moment: Moment | undefined;
    for (const { watchers } of clocks) {
      for (const { sources } of watchers) moment = this.simulation.observe(sources);
    }
    return moment;
  }
}
