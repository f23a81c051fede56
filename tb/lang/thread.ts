/** The statements of the testbench language. */

import {
  all,
  Bool,
  cat,
  clockDomain,
  type ClockDomain,
  currentDomain,
  instance,
  isKnown,
  type Printable,
  reg,
  type ResetStyle,
  type Stream,
  type UInt,
  type Valid,
  type Value,
  when,
} from "../../hdl/lang/index.js";
import type { Expression } from "../../hdl/lang/netlist.js";
import { expectValue, pack } from "../../hdl/lang/value.js";
import type { Images } from "./images.js";
import { BenchNoise, NOISE_BITS } from "./noise.js";
import { callerText, expectOwned, misuse } from "./places.js";
import type { Random } from "./random.js";
import type { Recorder } from "./recorder.js";
import type { AwaitedItem } from "./script.js";
import { streamName, StreamWatch } from "./stream-watch.js";
import { type Given, nameOf, scalars } from "./values.js";
import type { Verdict } from "./verdict.js";

export interface WaitOptions {
  /** The most cycles that one wait may take; 1,000 by default. */
  readonly timeout?: number;
}

export interface StreamOptions extends WaitOptions {
  /** The share of cycles in which the bench offers or accepts an item; 1 by default. */
  readonly rate?: number;
  /** For a stream in a domain from `clockDomain`, the condition that the domain was made with. */
  readonly ticks?: Bool;
}

export interface ReceiveOptions extends StreamOptions {
  /** A surplus item or an unsteady offer is a warning. With `true` it fails, and with `false` neither. */
  readonly strict?: boolean;
}

export interface BenchDomainOptions {
  readonly reset?: Bool;
  readonly resetStyle?: ResetStyle;
}

/** @internal What the threads of one bench share. */
export interface BenchContext {
  readonly random: Random;
  readonly verdict: Verdict;
  /** By the `valid` of each stream that is received from. */
  readonly watches: Map<Expression, StreamWatch>;
  readonly images: Images;
}

const DEFAULT_TIMEOUT = 1000;
const MAX_CYCLES = 2 ** 31;

export function expectCycles(cycles: number, least: number): number {
  if (Number.isInteger(cycles) && cycles >= least && cycles <= MAX_CYCLES) return cycles;
  return misuse(
    `${cycles} is not a count of cycles`,
    `use a whole number from ${least} to 2 ** 31`,
  );
}

export function expectRate({ rate = 1 }: StreamOptions): number {
  if (rate > 0 && rate <= 1) return rate;
  return misuse(`the rate is ${rate}`, "use a number above 0 and at most 1");
}

export function timeoutOf({ timeout = DEFAULT_TIMEOUT }: WaitOptions): number {
  return expectCycles(timeout, 1);
}

function ticksOf({ ticks = Bool.of(1) }: StreamOptions): Bool {
  return ticks;
}

/**
 * One sequence of actions. Its methods run once, while the bench is built, and record what is to
 * happen in simulation: so loops and reference models are ordinary TypeScript.
 */
export class Thread {
  /** The generators behind `receive`, by rate. */
  private readonly willing = new Map<number, Bool>();
  private readonly children: (Thread | undefined)[] = [];

  /** @internal */
  constructor(
    private readonly recorder: Recorder,
    private readonly context: BenchContext,
  ) {}

  /** Random numbers from the bench's seed. */
  get random(): Random {
    return this.context.random;
  }

  /** The cycles since reset, as a signal. */
  get cycle(): UInt {
    return this.context.verdict.cycle;
  }

  /** From this cycle on, an input or wire holds a constant or follows another signal. */
  set<V extends Value>(signal: V, value: NoInfer<Given<V>>): void {
    for (const scalar of scalars(signal, value, "set")) this.recorder.set(scalar);
  }

  /** Fails unless `actual` is `expected` at the end of this cycle. `label` names it in a failure. */
  expect<V extends Value>(actual: V, expected: NoInfer<Given<V>>, label?: string): void {
    this.expectAt<V>(callerText(), actual, expected, label);
  }

  /** Ends this cycle, and lets `cycles - 1` more pass. */
  tick(cycles = 1): void {
    if (expectCycles(cycles, 0) > 0) this.recorder.tick(cycles);
  }

  /**
   * Goes to the first cycle, this one included, in which `holds` is true. An `expect` that follows
   * sees that cycle; any other statement ends it.
   */
  waitUntil(holds: Bool, options: WaitOptions = {}): void {
    this.recorder.wait(holds, timeoutOf(options), callerText());
  }

  /** Starts each body in this cycle, and goes on in the cycle after the last has ended. */
  parallel(...bodies: readonly ((thread: Thread) => void)[]): void {
    this.recorder.parallel(
      bodies.map((body, index) => (recorder) => {
        runBody(body, (this.children[index] ??= new Thread(recorder, this.context)));
      }),
    );
  }

  /** Offers each item until it is taken. */
  send<V extends Value>(
    stream: Stream<V> | Valid<V>,
    items: Iterable<NoInfer<Given<V>>>,
    options: StreamOptions = {},
  ): void {
    const rate = expectRate(options);
    const purpose = `to be taken by ${streamName(stream)}`;
    const place = callerText();
    let number = 0;
    for (const item of items) {
      number++;
      let gap = 0;
      while (!this.random.chance(rate)) gap++;
      if (gap > 0) this.set(stream.valid, 0);
      this.tick(gap);
      this.set(stream.valid, 1);
      this.set<V>(stream.payload, item);
      const taken = all("ready" in stream ? stream.ready : Bool.of(1), ticksOf(options));
      if (taken.bits.kind !== "constant") {
        this.recorder.wait(taken, timeoutOf(options), place, { number, purpose });
      }
      this.tick();
    }
    this.set(stream.valid, 0);
  }

  /** Takes items, which must be these in this order. */
  receive<V extends Value>(
    stream: Stream<V> | Valid<V>,
    items: Iterable<NoInfer<Given<V>>>,
    options: ReceiveOptions = {},
  ): void {
    const place = callerText();
    const watch = this.watch(stream, place, options);
    const awaited = { purpose: `from ${streamName(stream)}`, watch };
    const take = (passes: Bool): void =>
      this.expectEach<V>(
        place,
        passes.and(ticksOf(options)),
        stream.payload,
        items,
        options,
        awaited,
      );
    if (!("ready" in stream)) {
      take(stream.valid);
      return;
    }
    const rate = expectRate(options);
    const willing = this.willing.get(rate) ?? this.chance(rate);
    this.willing.set(rate, willing);
    this.set(stream.ready, willing);
    take(stream.fire);
    this.set(stream.ready, 0);
  }

  /** Expects `value` to be each item in turn, in the cycles in which `holds` is true. */
  observe<V extends Value>(
    holds: Bool,
    value: V,
    items: Iterable<NoInfer<Given<V>>>,
    options: WaitOptions = {},
  ): void {
    const purpose = `of ${nameOf(expectValue(value, "observe")) ?? "the observed value"}`;
    this.expectEach<V>(callerText(), holds, value, items, options, { purpose });
  }

  /** Hardware, not a step: fails in any cycle in which `holds` is not true. It obeys `when`. */
  check(holds: Bool, ...message: readonly Printable[]): void {
    const { verdict } = this.context;
    const place = callerText();
    verdict.countCheck();
    when(isKnown(holds).and(holds).not(), () => {
      verdict.fail(place, ": ", ...(message.length > 0 ? message : ["a check does not hold"]));
    });
  }

  /** Hardware: `width` new random bits in every cycle. */
  noise(width: number): UInt {
    const words = Array.from({ length: Math.ceil(width / NOISE_BITS) }, () => {
      const generator = instance(BenchNoise);
      const seed = this.random.between(1, 2 ** NOISE_BITS - 1);
      generator.seed.set(this.context.images.setting("noise_seed", seed));
      return generator.word;
    });
    return cat(...words).truncate(width);
  }

  /** Hardware: true in a random share of the cycles. */
  chance(probability: number): Bool {
    if (probability <= 0 || probability >= 1) return Bool.of(probability >= 1);
    return this.noise(NOISE_BITS).lt(Math.floor(probability * 2 ** NOISE_BITS));
  }

  /**
   * Hardware: a domain whose clock rises only at the end of the cycles in which `ticks` is true. It
   * is reset with the bench, and whenever `options.reset` is true.
   */
  clockDomain(ticks: Bool, options: BenchDomainOptions = {}): ClockDomain {
    const main = currentDomain();
    // The gate changes while the clock is low, so the gated clock has no glitch and no delay.
    const gate = clockDomain({ clock: main.clock.not() }).run(() => reg(Bool, 1));
    gate.set(ticks.or(main.reset));
    return clockDomain({
      clock: main.clock.and(gate),
      reset: main.reset.or(options.reset ?? 0),
      resetStyle: options.resetStyle,
      synchronousTo: main,
    });
  }

  /** Gives the text of a `$readmemh` file to the memories that called `preload(name)`. */
  preload(name: string, contents: string): void {
    this.context.images.preload(name, contents);
  }

  private expectAt<V extends Value>(
    place: string,
    actual: V,
    expected: Given<V>,
    label?: string,
  ): void {
    for (const each of scalars(actual, expected, "expect"))
      this.recorder.expect(each, place, label);
  }

  private expectEach<V extends Value>(
    place: string,
    holds: Bool,
    value: V,
    items: Iterable<Given<V>>,
    options: WaitOptions,
    awaited: Omit<AwaitedItem, "number">,
  ): void {
    let number = 0;
    for (const item of items) {
      this.recorder.wait(holds, timeoutOf(options), place, { ...awaited, number: ++number });
      this.expectAt<V>(place, value, item);
      this.tick();
    }
  }

  private watch(
    stream: Stream<Value> | Valid<Value>,
    place: string,
    options: ReceiveOptions,
  ): StreamWatch {
    const { watches } = this.context;
    [stream.valid.bits, pack(stream.payload)].forEach(expectOwned);
    const watch = watches.get(stream.valid.bits) ?? new StreamWatch(stream);
    watches.set(stream.valid.bits, watch);
    watch.place = place;
    watch.ticks = ticksOf(options);
    watch.strict = options.strict ?? watch.strict;
    return watch;
  }
}

export function runBody(body: (thread: Thread) => unknown, thread: Thread): void {
  const result = body(thread);
  if (!(result instanceof Promise)) return;
  result.catch(() => undefined);
  misuse(
    "a bench's function is async",
    "remove async and await: statements only record steps; or use liveBench",
  );
}
