/** Gathers a thread's statements into steps, and refuses those that cannot mean what they say. */

import { condition } from "../../hdl/lang/bits.js";
import { builderFor } from "../../hdl/lang/builder.js";
import { type Bool, typeOf } from "../../hdl/lang/index.js";
import { pack } from "../../hdl/lang/value.js";
import { caller, expectOwned, misuse } from "./places.js";
import type { AwaitedItem, Script, Step, Targets } from "./script.js";
import { nameOf, type Scalar, type Shapes } from "./values.js";

const TICK_BETWEEN = "call tick() in between: an expect sees every set of its cycle";

export class Recorder {
  readonly script: Script = { steps: [], children: [] };
  /** What the body being recorded has set so far, its children included. */
  targets: Targets = new Map();
  private readonly children: (Recorder | undefined)[] = [];
  /** The step that statements are joining. */
  private open: Step | undefined;
  /** The sets of that step that came before an `expect`. */
  private seen: Step["sets"] = new Map();
  private listening = false;

  constructor(private readonly shapes: Shapes) {}

  /** Records one body, which takes at least a cycle. */
  record(body: (recorder: Recorder) => void): void {
    const { steps } = this.script;
    const before = steps.length;
    this.targets = new Map();
    this.listening = true;
    body(this);
    if (steps.length === before) this.current();
    steps[steps.length - 1].final = true;
    this.open = undefined;
    this.listening = false;
  }

  set({ value, given }: Scalar): void {
    const signal = pack(value);
    if (signal.kind !== "signal" || (signal.role !== "instanceInput" && signal.role !== "wire")) {
      misuse(
        `a thread cannot set ${nameOf(value) ?? "this value"}`,
        "set a whole input of an instance, a wire of the bench, or a field of either",
      );
    }
    [signal, given].forEach(expectOwned);
    const { sets } = this.afterWait();
    const earlier = this.seen.get(signal);
    if (earlier && this.shapes.of(earlier) !== this.shapes.of(given)) {
      misuse(`${nameOf(value) ?? "a signal"} is set twice in one cycle`, TICK_BETWEEN);
    }
    sets.set(signal, given);
    if (!this.targets.has(signal)) this.targets.set(signal, caller());
  }

  expect({ value: actual, given: expected }: Scalar, place: string, label?: string): void {
    [pack(actual), expected].forEach(expectOwned);
    const { sets, expectations, ending } = this.current();
    this.seen = new Map(sets);
    const last = ending.kind === "wait";
    const model = expected.kind === "constant" ? "constant" : this.shapes.of(expected);
    const key = [this.shapes.of(pack(actual)), typeOf(actual).toString(), model, last].join();
    const name =
      [label, nameOf(actual)].filter((part) => part !== undefined).join(": ") || "the value";
    const earlier = expectations.get(key)?.expected;
    if (earlier && this.shapes.of(earlier) !== this.shapes.of(expected)) {
      misuse(`${name} is expected to have two values in one cycle`, TICK_BETWEEN);
    }
    expectations.set(key, { actual, expected, last, subject: `${place}: ${name}` });
  }

  tick(cycles: number): void {
    const step = this.current();
    this.open = undefined;
    if (step.ending.kind === "ticks") step.ending = { kind: "ticks", cycles };
    else if (cycles > 1) this.tick(cycles - 1);
  }

  wait(holds: Bool, cycles: number, place: string, item?: AwaitedItem): void {
    expectOwned(condition(holds, "waitUntil"));
    this.afterWait().ending = { kind: "wait", holds, cycles, place, item };
  }

  parallel(bodies: readonly ((recorder: Recorder) => void)[]): void {
    if (bodies.length === 0) return;
    this.afterWait().ending = { kind: "join", threads: bodies.length };
    this.open = undefined;
    this.listening = false;
    const claimed: Targets = new Map();
    bodies.forEach((body, index) => {
      const child = (this.children[index] ??= new Recorder(this.shapes));
      this.script.children[index] = child.script;
      child.record(body);
      for (const [signal, location] of child.targets) {
        if (claimed.has(signal)) {
          misuse("two parallel threads set this signal", "give it to one of them", location);
        }
        claimed.set(signal, location);
      }
    });
    this.targets = new Map([...claimed, ...this.targets]);
    this.listening = true;
  }

  /** The current step, unless it has waited: what follows a wait belongs to the next cycle. */
  private afterWait(): Step {
    if (this.open?.ending.kind === "wait") this.open = undefined;
    return this.current();
  }

  private current(): Step {
    if (!this.listening) {
      misuse("this thread is not running here", "use the thread that parallel passes to each body");
    }
    if (builderFor("a thread").guard !== undefined) {
      misuse("a thread's statement is inside when or switchOn", "use waitUntil, or check");
    }
    if (this.open === undefined) {
      const ending = { kind: "ticks", cycles: 1 } as const;
      this.open = { sets: new Map(), expectations: new Map(), ending, final: false };
      this.script.steps.push(this.open);
      this.seen = new Map();
    }
    return this.open;
  }
}
