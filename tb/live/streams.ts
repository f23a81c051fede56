/** A live bench's drivers and monitors of streams. */

import type { Bool, Value } from "../../hdl/lang/index.js";
import type { Site } from "../../hdl/lang/sites.js";
import { LEAVES, pack } from "../../hdl/lang/value.js";
import { misuse } from "../lang/places.js";
import type { Random } from "../lang/random.js";
import type { AnyStream } from "../lang/stream-watch.js";
import type { Oscillator, Watcher } from "./clocks.js";
import { at } from "./findings.js";
import { type Moment, titleOf } from "./samples.js";
import type { Scheduler } from "./scheduler.js";
import type { Signals } from "./signals.js";
import type { Owner, Wait } from "./tasks.js";

/** One call of `send`, `receive` or `monitor`. */
export interface Call {
  readonly stream: AnyStream;
  readonly site: Site | undefined;
  readonly clock: Oscillator;
  readonly rate: number;
  readonly timeout: number;
  readonly strict?: boolean;
}

/** A stream whose last `receive` is over. */
interface Drained {
  readonly call: Call;
  readonly watcher?: Watcher;
  missed: boolean;
}

function nameOf({ valid }: AnyStream): string {
  return titleOf(valid)?.replace(/_valid$/, "") ?? "an unnamed stream";
}

function readyOf(stream: AnyStream): Bool | undefined {
  return "ready" in stream ? stream.ready : undefined;
}

function holds(moment: Moment, signal: Bool | undefined): boolean {
  return signal === undefined || moment.read(signal);
}

export class Streams {
  /** By each stream's `valid`. */
  private readonly drained = new Map<unknown, Drained>();
  private readonly driven = new Map<unknown, Watcher>();
  private readonly said = new Set<string>();

  constructor(
    private readonly scheduler: Scheduler,
    private readonly signals: Signals,
    private readonly random: Random,
  ) {}

  send(call: Call, items: Iterable<unknown>, wait: Wait<undefined>): void {
    const { stream, rate } = call;
    const iterator = items[Symbol.iterator]();
    let next = iterator.next();
    let [number, waited, offered] = [1, 0, false];
    const offer = (): void => {
      offered = next.done !== true && (rate === 1 || this.random.chance(rate));
      this.signals.set(stream.valid, offered);
      if (offered) this.signals.set(stream.payload, next.value);
      if (next.done === true) this.end(call, watcher, wait, undefined);
    };
    const watcher = this.drive(call, stream.valid, wait.owner, (moment) => {
      if (offered && !holds(moment, readyOf(stream))) {
        if (++waited >= call.timeout) this.timeOut(call, number, "to be taken by");
        return;
      }
      if (offered) [next, number, waited] = [iterator.next(), number + 1, 0];
      offer();
    });
    offer();
  }

  /** `expected` has one entry for each item, or is their count. */
  receive(
    call: Call,
    expected: readonly unknown[] | number,
    wait: Wait<unknown[] | undefined>,
  ): void {
    const { stream, rate, site } = call;
    const { valid, payload } = stream;
    const [ready, taken] = [readyOf(stream), new Array<unknown>()];
    const count = typeof expected === "number" ? expected : expected.length;
    let [waited, offer]: [number, { bits: bigint | undefined } | undefined] = [0, undefined];
    const accept = (): void => {
      const more = taken.length < count;
      if (ready) this.signals.set(ready, more && (rate === 1 || this.random.chance(rate)));
      if (more) return;
      this.end(call, watcher, wait, typeof expected === "number" ? taken : undefined);
      this.watchSurplus(call);
    };
    const watcher = this.drive(call, ready ?? valid, wait.owner, (moment) => {
      const isOffered = moment.read(valid);
      const passes = isOffered && holds(moment, ready);
      const bits = isOffered && (offer || !passes) ? moment.bits(pack(payload)) : undefined;
      if (offer && !isOffered) this.object(call, "withdrew an item before it was taken");
      else if (offer && offer.bits !== bits)
        this.object(call, "changed an item before it was taken");
      offer = isOffered && !passes ? { bits } : undefined;
      if (passes) {
        if (typeof expected === "number") taken.push(moment.read(payload));
        else {
          this.signals.comparison(site, payload, expected[taken.length]).take(moment);
          taken.push(undefined);
        }
        this.scheduler.findings.checked = true;
        waited = 0;
      } else if (++waited >= call.timeout) this.timeOut(call, taken.length + 1, "from");
      accept();
    });
    const earlier = this.drained.get(valid.bits);
    if (earlier?.watcher) earlier.call.clock.watchers.delete(earlier.watcher);
    this.drained.delete(valid.bits);
    accept();
  }

  monitor(call: Call, owner: Owner, onItem: (item: unknown) => unknown): void {
    const { stream } = call;
    this.watch(call, owner, (moment) => {
      if (!moment.read(stream.valid) || !holds(moment, readyOf(stream))) return;
      const item = moment.read(stream.payload);
      this.scheduler.findings.checked = true;
      this.scheduler.call(owner, () => onItem(item));
    });
  }

  /** As the bench ends, objects to the items that no `receive` took. */
  checkSurplus(): void {
    const { simulation } = this.scheduler;
    for (const { call, missed } of this.drained.values()) {
      const { stream } = call;
      const moment = simulation.observe(this.signals.sourcesIn(stream[LEAVES]));
      simulation.exchange();
      const ready = readyOf(stream);
      const offers = moment.bits(stream.valid.bits) === 1n;
      if (ready === undefined) {
        if (missed || offers) this.object(call, "gave more items than were received");
      } else if (offers && moment.bits(ready.bits) === 0n) {
        this.object(call, "has more items than were received");
      }
    }
  }

  /** A `Valid` does not hold its item, so it is watched until its next `receive`. */
  private watchSurplus(call: Call): void {
    if (call.strict === false) return;
    const { valid } = call.stream;
    const watcher: Watcher = {
      owner: undefined,
      passive: true,
      sources: this.signals.sourcesIn([valid.bits]),
      atEdge: (moment) => (drained.missed ||= moment.bits(valid.bits) === 1n),
    };
    const drained: Drained = { call, watcher, missed: false };
    this.drained.set(valid.bits, drained);
    if (readyOf(call.stream) === undefined) call.clock.watchers.add(watcher);
  }

  private watch(call: Call, owner: Owner | undefined, atEdge: Watcher["atEdge"]): Watcher {
    const watcher: Watcher = {
      owner,
      sources: this.signals.sourcesIn((call.stream as Value)[LEAVES]),
      atEdge: (moment) => {
        try {
          atEdge(moment);
        } catch (error) {
          this.scheduler.threw(error, call.site);
        }
      },
    };
    if (owner?.cancelled !== true) call.clock.watchers.add(watcher);
    return watcher;
  }

  /** The same, for the one call that may be at work on that end of the stream. */
  private drive(
    call: Call,
    end: Bool,
    owner: Owner | undefined,
    atEdge: Watcher["atEdge"],
  ): Watcher {
    const other = this.driven.get(end.bits);
    if (other && this.scheduler.clocks.all.some(({ watchers }) => watchers.has(other))) {
      misuse(`an earlier call is still at work on ${nameOf(call.stream)}`, "await it first");
    }
    const watcher = this.watch(call, owner, atEdge);
    this.driven.set(end.bits, watcher);
    return watcher;
  }

  private end<T>({ clock }: Call, watcher: Watcher, wait: Wait<T>, result: T): void {
    clock.watchers.delete(watcher);
    this.scheduler.resume(wait, result);
  }

  private timeOut({ site, stream, timeout }: Call, number: number, purpose: string): void {
    const item = `item ${number} ${purpose} ${nameOf(stream)}`;
    this.scheduler.fail(at(site, `timed out after ${timeout} cycles, waiting for ${item}`));
  }

  private object({ site, stream, strict }: Call, what: string): void {
    const fault = `${nameOf(stream)} ${what}`;
    if (strict === true) this.scheduler.fail(at(site, fault));
    if (strict !== undefined || this.said.has(fault) || this.scheduler.over) return;
    this.said.add(fault);
    this.scheduler.findings.warn(at(site, fault), this.scheduler.cycle);
  }
}
