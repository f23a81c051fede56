/** Sets and compares the values of a live bench's module. */

import type { Value } from "../../hdl/lang/index.js";
import type { Expression } from "../../hdl/lang/netlist.js";
import type { Site } from "../../hdl/lang/sites.js";
import { expectValue, LEAVES, pack } from "../../hdl/lang/value.js";
import { misuse } from "../lang/places.js";
import { scalars } from "../lang/values.js";
import type { Device, Source } from "./device.js";
import { at } from "./findings.js";
import type { Slot } from "./harness.js";
import { type Moment, shown, titleOf } from "./samples.js";
import type { Scheduler } from "./scheduler.js";
import { runningOwner, Wait } from "./tasks.js";

export interface Comparison {
  readonly sources: readonly Source[];
  readonly take: (moment: Moment) => void;
}

/** A promise where a value belongs has lost its `await`. */
export function expectAwaited<T>(given: T, user: string): T {
  if (!(given instanceof Wait || given instanceof Promise)) return given;
  return misuse(`${user} was given a promise`, "await it");
}

export class Signals {
  constructor(
    private readonly scheduler: Scheduler,
    private readonly device: Device,
  ) {}

  sourcesIn(expressions: readonly Expression[]): Source[] {
    return this.scheduler.simulation.sourcesIn(expressions);
  }

  set(signal: Value, given: unknown): void {
    const parts = scalars(expectAwaited(signal, "set"), expectAwaited(given, "set"), "set");
    for (const { value, given: bits } of parts) {
      const { driven, enable } = this.inputOf(value);
      if (bits.kind !== "constant") {
        misuse("a live bench sets constants, and this is a signal", "pass await t.get(signal)");
      }
      this.drive(driven, bits.value);
      if (enable !== undefined) this.drive(enable, 1n);
    }
  }

  release(pin: Value): void {
    for (const leaf of expectValue(pin, "release")[LEAVES]) {
      const enable = leaf.kind === "signal" ? this.device.sourceOf(leaf).enable : undefined;
      this.drive(enable ?? misuse("this is not an inout port", "use set for an input"), 0n);
    }
  }

  /** The slots of a whole input or inout port, which no clock drives. */
  inputOf(value: Value): { driven: Slot; enable?: Slot } {
    const bits = pack(value);
    const { driven, enable } = bits.kind === "signal" ? this.device.sourceOf(bits) : ({} as Source);
    if (driven === undefined) {
      misuse(
        `a live bench cannot set ${titleOf(value) ?? "this value"}`,
        "set a whole input of the module, or a field of one",
      );
    }
    if (this.scheduler.clocks.all.some(({ slot }) => slot === driven)) {
      misuse(`a clock drives ${titleOf(value) ?? "this input"}`, "leave it to that clock");
    }
    return { driven, enable };
  }

  /** A comparison that belongs to this cycle, whenever it is made. */
  comparison(site: Site | undefined, actual: Value, expected: unknown, label?: string): Comparison {
    const { cycle, findings } = this.scheduler;
    const parts = scalars(
      expectAwaited(actual, "expect"),
      expectAwaited(expected, "expect"),
      "expect",
    );
    const read: Expression[] = [];
    for (const { value, given } of parts) {
      read.push(pack(value));
      if (given.kind !== "constant") read.push(given);
    }
    const take = (moment: Moment): void => {
      for (const { value, given } of parts) {
        const found = moment.bits(pack(value));
        const wanted = given.kind === "constant" ? given.value : moment.bits(given);
        if (found === wanted && found !== undefined) continue;
        const name = [label, titleOf(value)].filter((part) => part !== undefined).join(": ");
        const values = `${shown(value, found)}, expected ${shown(value, wanted)}`;
        findings.fail(at(site, `${name === "" ? "the value" : name} is ${values}`), cycle);
      }
    };
    return { sources: this.sourcesIn(read), take };
  }

  private drive(slot: Slot, value: bigint): void {
    if (this.scheduler.over || runningOwner()?.cancelled === true) return;
    this.scheduler.beforeSet();
    this.scheduler.simulation.drive(slot, value);
  }
}
