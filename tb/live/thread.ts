/** The statements of a live bench. */

import { condition } from "../../hdl/lang/bits.js";
import type { Bool, Memory, Stream, UInt, Valid, Value } from "../../hdl/lang/index.js";
import type { Site } from "../../hdl/lang/sites.js";
import { describeJavaScript, expectValue, LEAVES } from "../../hdl/lang/value.js";
import { misuse } from "../lang/places.js";
import type { Random } from "../lang/random.js";
import type { AnyStream } from "../lang/stream-watch.js";
import { expectCycles, expectRate, timeoutOf, type WaitOptions } from "../lang/thread.js";
import type { Given } from "../lang/values.js";
import { Oscillator } from "./clocks.js";
import type { Device } from "./device.js";
import { at } from "./findings.js";
import { Action } from "./link.js";
import type { Sample } from "./samples.js";
import { type Scheduler, statementSite } from "./scheduler.js";
import { expectAwaited, Signals } from "./signals.js";
import { type Call, Streams } from "./streams.js";
import type { Task } from "./tasks.js";

/** A clock that `t.clock` has started. */
export interface LiveClock {
  /** Its rising edges so far. */
  readonly cycle: number;
  /** Waits for that many of them. */
  tick(cycles?: number | bigint): Promise<void>;
}

export interface LiveClockOptions {
  /** A whole number of at least 2, where the period of `clk` is 10. */
  readonly period: number;
  /** It first rises this much more than a period after the latest edge; 0 by default. */
  readonly phase?: number;
}

export interface LiveWaitOptions extends WaitOptions {
  /** The clock whose cycles count, if it is not `clk`. */
  readonly clock?: LiveClock;
}

export interface LiveStreamOptions extends LiveWaitOptions {
  /** The share of cycles in which the bench offers or accepts an item; 1 by default. */
  readonly rate?: number;
  /** For `receive`. With `true` a surplus item or an unsteady offer fails, and with `false` it is no warning. */
  readonly strict?: boolean;
}

/** Noting a line costs more than the rest of a `get` or a `tick`, so only the first ones do it. */
const CALLS_WITH_SITES = 1000;

/** What a live bench does to its module. All of its tasks use the same one. */
export class LiveThread {
  private readonly signals: Signals;
  private readonly streams: Streams;
  private readonly oscillators = new Map<LiveClock, Oscillator>();
  private calls = 0;

  /** @internal */
  constructor(
    private readonly scheduler: Scheduler,
    private readonly device: Device,
    /** Random numbers from the bench's seed. */
    readonly random: Random,
  ) {
    this.signals = new Signals(scheduler, device);
    this.streams = new Streams(scheduler, this.signals, random);
  }

  /** The cycles of `clk` since reset. */
  get cycle(): number {
    return this.scheduler.cycle;
  }

  /** From now on, an input holds this constant. It drives an inout port until `release`. */
  set<V extends Value>(signal: V, value: NoInfer<Given<V>>): void {
    this.signals.set(signal, value);
  }

  /** Stops driving an inout port. */
  release(pin: Value): void {
    this.signals.release(pin);
  }

  /** The value in this cycle, once the other tasks have set their inputs. An X fails the bench. */
  get<V extends Value>(value: V): Promise<Sample<V>> {
    const { scheduler } = this;
    const sources = this.signals.sourcesIn(expectValue(expectAwaited(value, "get"), "get")[LEAVES]);
    const site = this.calls++ < CALLS_WITH_SITES ? statementSite() : undefined;
    const wait = scheduler.newWait<Sample<V>>("get", site, true);
    scheduler.findings.checked = true;
    scheduler.read(sources, (moment) => {
      try {
        scheduler.resume(wait, moment.read(value));
      } catch (error) {
        scheduler.call(wait.owner, () => wait.findSite((found) => scheduler.threw(error, found)));
      }
    });
    return wait;
  }

  /** Fails unless `get` would give `expected` here. There is nothing to await. */
  expect<V extends Value>(actual: V, expected: NoInfer<Given<V>>, label?: string): void {
    const { sources, take } = this.signals.comparison(statementSite(), actual, expected, label);
    this.scheduler.findings.checked = true;
    this.scheduler.check(sources, take);
  }

  /** Ends this cycle, and lets `cycles - 1` more pass. */
  tick(cycles: number | bigint = 1): Promise<void> {
    const site = this.calls++ < CALLS_WITH_SITES ? statementSite() : undefined;
    return this.sleep(this.scheduler.clocks.main, cycles, site);
  }

  /** Goes to the first cycle, this one included, in which `holds` is true. */
  waitUntil(holds: Bool, options: LiveWaitOptions = {}): Promise<void> {
    const { scheduler } = this;
    const bits = condition(expectAwaited(holds, "waitUntil"), "waitUntil");
    const sources = this.signals.sourcesIn([bits]);
    const [clock, timeout] = [this.clockOf(options), timeoutOf(options)];
    const wait = scheduler.newWait<undefined>("waitUntil", statementSite(), false);
    const last = clock.edges + timeout - 1;
    const look = (): void =>
      scheduler.read(sources, (moment) => {
        const found = moment.bits(bits);
        if (found === 1n) scheduler.resume(wait, undefined);
        else if (found === undefined)
          scheduler.fail(at(wait.site, "the awaited condition is unknown"));
        else if (clock.edges < last) clock.sleep(1, wait.owner, look);
        else scheduler.fail(at(wait.site, `timed out after ${timeout} cycles`));
      });
    look();
    return wait;
  }

  /** Raises `reset` for that many cycles. */
  reset(cycles = 1): Promise<void> {
    const { scheduler } = this;
    const { simulation, clocks } = scheduler;
    expectCycles(cycles, 1);
    const wait = scheduler.newWait<undefined>("reset", statementSite(), false);
    scheduler.beforeSet();
    simulation.driveLevel(Action.reset, true);
    clocks.main.sleep(cycles, undefined, () => {
      simulation.driveLevel(Action.reset, false);
      scheduler.resume(wait, undefined);
    });
    return wait;
  }

  /** Starts `body` now. It runs beside its caller, until it returns or the bench does. */
  fork<T>(body: (t: LiveThread) => Promise<T>): Task<T> {
    if (typeof body !== "function") {
      misuse(
        `fork was given ${describeJavaScript(body)}`,
        "pass a function: t.fork(async () => …)",
      );
    }
    const { scheduler } = this;
    return scheduler.newTask((owner, end) => scheduler.start(owner, () => body(this), end));
  }

  /** Keeps time still until a promise from outside the simulation, such as a file's, has settled. */
  hold<T>(promise: PromiseLike<T>): Promise<T> {
    return this.scheduler.hold(promise);
  }

  /** Drives an input with a clock. */
  clock(input: Bool, { period, phase = 0 }: LiveClockOptions): LiveClock {
    condition(input, "clock");
    for (const [name, value, least] of [
      ["period", period, 2],
      ["phase", phase, 0],
    ] as const) {
      if (Number.isInteger(value) && value >= least && value <= 2 ** 30) continue;
      misuse(`the ${name} is ${value}`, `use a whole number from ${least}; clk has a period of 10`);
    }
    const { clocks, simulation } = this.scheduler;
    this.signals.set(input, false);
    const { driven } = this.signals.inputOf(input);
    const oscillator = new Oscillator(driven, period, simulation.time - 1 + period + phase);
    clocks.all.push(oscillator);
    const clock: LiveClock = {
      get cycle() {
        return oscillator.edges;
      },
      tick: (cycles = 1) =>
        this.sleep(
          oscillator,
          cycles,
          this.calls++ < CALLS_WITH_SITES ? statementSite() : undefined,
        ),
    };
    this.oscillators.set(clock, oscillator);
    return clock;
  }

  /** Offers each item until it is taken. It asks `items` for the next only then. */
  send<V extends Value>(
    stream: Stream<V> | Valid<V>,
    items: Iterable<NoInfer<Given<V>>>,
    options: LiveStreamOptions = {},
  ): Promise<void> {
    const call = this.call("send", statementSite(), stream, options);
    const wait = this.scheduler.newWait<undefined>("send", call.site, false);
    this.streams.send(call, expectAwaited(items, "send"), wait);
    return wait;
  }

  /** Takes that many items, and gives them. */
  receive<V extends Value>(
    stream: Stream<V> | Valid<V>,
    count: number,
    options?: LiveStreamOptions,
  ): Promise<Sample<V>[]>;
  /** Takes items, which must be these in this order. */
  receive<V extends Value>(
    stream: Stream<V> | Valid<V>,
    items: Iterable<NoInfer<Given<V>>>,
    options?: LiveStreamOptions,
  ): Promise<void>;
  receive(
    stream: AnyStream,
    items: Iterable<unknown> | number,
    options: LiveStreamOptions = {},
  ): Promise<unknown> {
    const call = this.call("receive", statementSite(), stream, options);
    if (typeof items === "number" && !(Number.isSafeInteger(items) && items >= 0)) {
      misuse(`${items} is not a count of items`, "use a whole number, or a list of items");
    }
    const expected = typeof items === "number" ? items : [...expectAwaited(items, "receive")];
    const wait = this.scheduler.newWait<unknown[] | undefined>("receive", call.site, false);
    this.streams.receive(call, expected, wait);
    return wait;
  }

  /** Calls `onItem` with each item that passes, as the next cycle starts. It drives nothing. */
  monitor<V extends Value>(
    stream: Stream<V> | Valid<V>,
    onItem: (item: Sample<V>) => unknown,
    options: Pick<LiveWaitOptions, "clock"> = {},
  ): Pick<Task, "cancel"> {
    const call = this.call("monitor", statementSite(), stream, options);
    const task = this.scheduler.newTask((owner) =>
      this.streams.monitor(call, owner, (item) => onItem(item as Sample<V>)),
    );
    return { cancel: () => task.cancel() };
  }

  /** A register or wire within the module, by its path in the waveform: `"queue.count"`. */
  signal(path: string): UInt {
    return this.device.signal(path);
  }

  /** A word of a memory within the module, for `get`, `expect` or `waitUntil`. */
  word<V extends Value>(memory: Pick<Memory<V>, "read">, address: number | bigint): V;
  word(path: string, address: number | bigint): UInt;
  word(memory: unknown, address: number | bigint): Value {
    return this.device.word(memory, expectAwaited(address, "word"));
  }

  /** @internal */
  checkSurplus(): void {
    this.streams.checkSurplus();
  }

  private sleep(clock: Oscillator, cycles: number | bigint, site: Site | undefined): Promise<void> {
    const { scheduler } = this;
    const edges = expectCycles(typeof cycles === "bigint" ? Number(cycles) : cycles, 0);
    const wait = scheduler.newWait<undefined>("tick", site, true);
    const wake = (): void => scheduler.resume(wait, undefined);
    if (edges === 0) wake();
    else clock.sleep(edges, wait.owner, wake);
    return wait;
  }

  private clockOf({ clock }: LiveWaitOptions): Oscillator {
    if (clock === undefined) return this.scheduler.clocks.main;
    return this.oscillators.get(clock) ?? misuse("this is not a clock", "pass what t.clock gave");
  }

  private call(
    user: string,
    site: Site | undefined,
    stream: AnyStream,
    options: LiveStreamOptions,
  ): Call {
    if (!("valid" in expectValue(stream, user) && "payload" in stream)) {
      misuse(`${user} was given ${describeJavaScript(stream)}`, "pass a Stream or a Valid");
    }
    const [rate, timeout] = [expectRate(options), timeoutOf(options)];
    return { stream, site, clock: this.clockOf(options), rate, timeout, strict: options.strict };
  }
}
