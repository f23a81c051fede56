/** The inputs and the time of a running design. The simulator hears of them as late as it can. */

import { inDependencyOrder, operandsOf } from "../../hdl/lang/dependencies.js";
import type { Expression, Signal } from "../../hdl/lang/netlist.js";
import { CYCLE_TIME } from "../sim/mains.js";
import type { Device, Source } from "./device.js";
import type { Slot } from "./harness.js";
import { Action, type Link, type Reply } from "./link.js";
import { Moment, probeKey } from "./samples.js";

/** The simulator is waited for about this often, so that a long `tick` is told from a hang. */
const STRIDE_MS = 20;
const LONGEST_STRIDE = 2 ** 28;

export class Simulation {
  time = 0;
  /** The time that may pass before the simulator is waited for. It follows the model's speed. */
  private stride = 4 * CYCLE_TIME;
  private awaitedAt = 0;
  private readonly digits: string[];
  /** The levels of `clk` and `reset`, as bits of an action. */
  private levels: number = Action.reset;
  /** What has not been queued yet: the cycles pass first, then the delay, and then comes a change. */
  private cycles = 0;
  private delay = 0;
  private changed = false;
  private moment: Moment | undefined;

  constructor(
    readonly link: Link,
    private readonly device: Device,
    inputs: readonly Slot[],
    /** Gives `clk` an edge before each read, in no time. It is for the coverage of a module without state. */
    private readonly pulses: boolean,
  ) {
    this.digits = inputs.map(({ digits }) => "0".repeat(digits));
  }

  /** The whole cycles that `runCycles` may take at once. */
  get cyclesInStride(): number {
    return Math.max(1, Math.floor((this.awaitedAt + this.stride - this.time) / CYCLE_TIME));
  }

  drive({ index, digits }: Slot, value: bigint): void {
    const text = value.toString(16).padStart(digits, "0");
    if (this.digits[index] === text) return;
    this.digits[index] = text;
    this.noteChange();
  }

  driveLevel(bit: typeof Action.clock | typeof Action.reset, high: boolean): void {
    this.levels = high ? this.levels | bit : this.levels & ~bit;
    this.noteChange();
  }

  /** Makes the changes so far come before any that follow, as data must come before their clock. */
  commit(): void {
    if (this.changed) this.queue(0);
  }

  wait(delay: number): void {
    if (delay === 0) return;
    this.commit();
    this.delay += delay;
    this.noteTime(delay);
  }

  /** From one unit after a rising edge of `clk`, to as long after a later one. */
  runCycles(count: number): void {
    if (this.changed || this.delay > 0) this.queue(0);
    this.cycles += count;
    this.noteTime(count * CYCLE_TIME);
  }

  /** The signals that `expressions` read. It refuses those that cannot be read. */
  sourcesIn(expressions: readonly Expression[]): Source[] {
    const nodes = expressions.every(({ kind }) => kind === "signal")
      ? expressions
      : inDependencyOrder(expressions, operandsOf);
    return nodes
      .filter((node): node is Signal => node.kind === "signal")
      .map((signal) => this.device.sourceOf(signal));
  }

  /** Asks for the present values of the ports and of `sources`, unless it has done so already. */
  observe(sources: readonly Source[]): Moment {
    if (this.pulses && this.moment === undefined) this.pulse();
    this.moment ??= new Moment(this.device, this.digits.join(""), this.queue(Action.sample));
    for (const source of sources) {
      if (source.probe === undefined) continue;
      const [key, probes] = [probeKey(source), (this.moment.probes ??= new Map())];
      if (!probes.has(key)) probes.set(key, this.link.send(Action.probe, `${key} 0`));
    }
    return this.moment;
  }

  /** Waits until the simulator has caught up. */
  catchUp(): void {
    this.observe([]);
    this.exchange();
  }

  /** Waits for the replies that have been asked for. */
  exchange(): void {
    this.link.exchange();
    if (this.moment !== undefined) this.awaitedAt = this.time;
  }

  private pulse(): void {
    for (let edge = 0; edge < 2; edge++) {
      this.queue(0);
      this.levels ^= Action.clock;
    }
  }

  private noteChange(): void {
    this.changed = true;
    this.moment = undefined;
  }

  private noteTime(passed: number): void {
    this.time += passed;
    this.moment = undefined;
    if (this.time - this.awaitedAt < this.stride) return;
    const began = performance.now();
    this.catchUp();
    const isQuick = performance.now() - began < STRIDE_MS;
    this.stride = Math.min(LONGEST_STRIDE, isQuick ? 2 * this.stride : Math.ceil(this.stride / 2));
  }

  private queue(action: number): Reply | undefined {
    const operands = `${this.cycles.toString(16)} ${this.delay.toString(16)} ${this.digits.join("")}`;
    this.cycles = this.delay = 0;
    this.changed = false;
    return this.link.send(action | this.levels, operands);
  }
}
