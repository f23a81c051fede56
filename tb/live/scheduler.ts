/**
 * Runs a live bench's tasks. Those that can go on take turns, each until it awaits. Then all their
 * reads are answered by one round trip. Time passes only when no task has anything left to do.
 */

import { clearTimeout, setTimeout } from "node:timers";
import { setImmediate } from "node:timers/promises";
import { currentSite, type Site } from "../../hdl/lang/sites.js";
import { misuse } from "../lang/places.js";
import { RESET_CYCLES } from "../sim/mains.js";
import { Clocks } from "./clocks.js";
import type { Source } from "./device.js";
import { at, describeThrown, type Findings } from "./findings.js";
import { Action } from "./link.js";
import { type Moment, UnreadableValue } from "./samples.js";
import type { Simulation } from "./simulation.js";
import { followOwners, Owner, runAs, runningOwner, type Task, Wait } from "./tasks.js";

/** The event loop gets a turn this often, for signals, timers and other benches. */
const SLICE_MS = 20;
/** A loop that makes this many promises and awaits none will never end. */
const MOST_UNAWAITED = 100_000;
const MOST_READS_IN_A_CYCLE = 2 ** 22;

export interface Limits {
  /** In cycles. */
  readonly timeout: number;
  readonly hangSeconds: number;
}

/** A read or a comparison, which waits until the tasks have set their inputs. */
interface Look {
  readonly sources: readonly Source[];
  readonly take: (moment: Moment) => void;
  readonly turn: number;
}

/** Comes once every promise that can go on has done so. It must be called from one of them. */
function promisesRun(): Promise<void> {
  return new Promise((resolve) => process.nextTick(resolve));
}

export class Scheduler {
  readonly clocks: Clocks;
  /** Whether the bench's function has returned. */
  returned = false;
  /** Whether a statement has come since the last edge of `clk`. */
  busy = false;
  /** The waits that must be awaited before time passes, and before the bench ends. */
  private readonly unawaited = { now: new Set<Wait<unknown>>(), ever: new Set<Wait<unknown>>() };
  /** The waits outside any fork that are not over. */
  private readonly unforked = new Set<Pick<Wait<unknown>, "name" | "site">>();
  private ready: (() => void)[] = [];
  private reads: Look[] = [];
  private checks: Look[] = [];
  private turn = 0;
  /** While watchers look at the end of a cycle, that cycle. */
  private cycleBefore: number | undefined;
  private readsInCycle = 0;
  private hasRead = false;
  private holds = 0;
  private closed = false;
  private wake: (() => void) | undefined;
  private stopFollowing: (() => void) | undefined;

  constructor(
    readonly simulation: Simulation,
    readonly findings: Findings,
    private readonly limits: Limits,
    hasOneEdge: boolean,
  ) {
    this.clocks = new Clocks(simulation, hasOneEdge);
  }

  get cycle(): number {
    return this.cycleBefore ?? this.clocks.main.edges - RESET_CYCLES;
  }

  /** Once it is, statements do nothing, and what they return never comes. */
  get over(): boolean {
    return this.closed || this.findings.failed || this.simulation.link.ended;
  }

  /** A wait that is `brief` must be awaited in the cycle that makes it. */
  newWait<T>(name: string, site: Site | undefined, brief: boolean): Wait<T> {
    const unawaited = brief ? this.unawaited.now : this.unawaited.ever;
    if (unawaited.size > MOST_UNAWAITED)
      misuse(`${name} is not awaited`, `write await t.${name}(…)`);
    this.wake?.();
    const wait = new Wait<T>(name, site, unawaited);
    if (wait.owner === undefined) this.unforked.add(wait);
    return wait;
  }

  resume<T>(wait: Wait<T>, value: T): void {
    this.ready.push(() => {
      this.unforked.delete(wait);
      if (wait.owner?.cancelled !== true) wait.resolve(value);
    });
    this.wake?.();
  }

  /** Runs some of the bench's code in a turn of its own. */
  call(owner: Owner | undefined, body: () => unknown): void {
    this.ready.push(() => {
      if (owner?.cancelled !== true) this.start(owner, body, () => undefined);
    });
  }

  /** A task within the running one. `begin` starts it, and calls `end` with its result. */
  newTask<T>(begin: (owner: Owner, end: (result: T) => void) => void): Task<T> {
    this.stopFollowing ??= this.closed ? undefined : followOwners();
    const [owner, wait] = [new Owner(runningOwner()), new Wait<T>("fork", undefined, undefined)];
    begin(owner, (result) => this.resume(wait, result));
    this.wake?.();
    const cancel = (): void => {
      owner.cancel();
      this.clocks.dropCancelled();
    };
    return Object.assign(wait, { cancel });
  }

  start<T>(owner: Owner | undefined, body: () => T | Promise<T>, end: (result: T) => void): void {
    runAs(owner, () => {
      new Promise<T>((resolve) => resolve(body())).then(end, (error: unknown) => this.threw(error));
    });
  }

  /** No time passes until `promise` has settled. */
  async hold<T>(promise: PromiseLike<T>): Promise<T> {
    this.holds++;
    try {
      return await promise;
    } finally {
      this.holds--;
      this.wake?.();
    }
  }

  read(sources: readonly Source[], take: Look["take"]): void {
    this.reads.push({ sources, take, turn: this.turn });
    this.busy = true;
  }

  /** The same, but nothing waits for it, so the checks of many cycles can share a round trip. */
  check(sources: readonly Source[], take: Look["take"]): void {
    if (!this.over) this.checks.push({ sources, take, turn: this.turn });
    this.busy = true;
  }

  /** A check does not see what its own task sets after it. */
  beforeSet(): void {
    this.busy = true;
    let first = this.checks.length;
    while (first > 0 && this.checks[first - 1].turn === this.turn) first--;
    if (first < this.checks.length) this.queueChecks(this.checks.splice(first));
  }

  /** Fails in this cycle, unless a check or an assertion turns out to have failed before. */
  fail(reason: string, cause?: unknown): void {
    if (this.over) return;
    this.queueChecks(this.checks.splice(0));
    this.simulation.catchUp();
    this.failNow(reason, cause);
    this.wake?.();
  }

  /** `site` is the statement on whose behalf the code that threw was running, if any. */
  threw(error: unknown, site?: Site): void {
    this.fail(describeThrown(error, site), error instanceof UnreadableValue ? undefined : error);
  }

  async run(body: () => unknown, signal: AbortSignal | undefined): Promise<void> {
    const { simulation } = this;
    while (this.cycle < 0) this.clocks.advance(-this.cycle);
    simulation.driveLevel(Action.reset, false);
    const end = (): void => {
      this.returned = true;
      this.wake?.();
    };
    this.ready.push(() => this.start(undefined, body, end));
    for (let sliceEnds = 0; !this.over && signal?.aborted !== true;) {
      if (performance.now() > sliceEnds) {
        await setImmediate();
        sliceEnds = performance.now() + SLICE_MS;
      } else if (this.ready.length > 0) await this.takeTurns();
      else if (this.checks.length > 0) this.queueChecks(this.checks.splice(0));
      else if (this.returned) break;
      else if (this.reads.length > 0) this.answerReads();
      else if (this.holds === 0 && this.clocks.all.some((each) => each.isAwaited)) this.advance();
      else await this.idle(signal);
    }
  }

  /** Ends the last cycle, so that its checks and the hardware's assertions are heard. */
  finish(): void {
    const { main, all } = this.clocks;
    const forgotten = this.forgotten(this.unawaited.now, this.unawaited.ever);
    if (forgotten !== undefined && this.returned) this.failNow(forgotten);
    const abandoned = [...this.unforked].at(0);
    if (abandoned !== undefined && !this.over) {
      const reason = `the bench ended during this ${abandoned.name}: await its function, or fork it`;
      this.findings.warn(at(abandoned.site, reason), this.cycle);
    }
    for (const clock of all) {
      clock.watchers.clear();
      clock.sleepers = [];
    }
    const last = main.edges + Number(this.busy);
    while (!this.over && main.edges < last) this.clocks.advance(1);
    if (!this.over) this.simulation.catchUp();
  }

  close(): void {
    const forgotten = this.forgotten(this.unawaited.now, this.unawaited.ever);
    if (forgotten !== undefined && this.findings.failed) this.findings.note(forgotten);
    this.closed = true;
    this.stopFollowing?.();
  }

  /** Describes, and forgets, the first of these waits. */
  private forgotten(...sets: Set<Wait<unknown>>[]): string | undefined {
    const wait = sets.flatMap((set) => [...set]).find(({ owner }) => owner?.cancelled !== true);
    for (const set of sets) set.clear();
    return wait && at(wait.site, `${wait.name} is not awaited: write await t.${wait.name}(…)`);
  }

  private failNow(reason: string, cause?: unknown): void {
    if (this.over) return;
    this.findings.fail(reason, this.cycle);
    this.findings.cause = cause;
  }

  private async takeTurns(): Promise<void> {
    const { watchdog } = this.simulation.link;
    const { ready } = this;
    this.ready = [];
    for (const turn of ready) {
      if (this.over) return;
      this.turn++;
      watchdog.markBench();
      turn();
      await promisesRun();
      watchdog.markBench();
      this.closed ||= watchdog.benchHung;
    }
  }

  private queueChecks(checks: readonly Look[]): void {
    for (const { sources, take } of checks) {
      const moment = this.simulation.observe(sources);
      this.simulation.link.afterReplies(() => take(moment));
    }
  }

  private answerReads(): void {
    const { simulation } = this;
    const reads = this.reads.splice(0);
    const moments = reads.map(({ sources }) => simulation.observe(sources));
    simulation.exchange();
    this.hasRead = true;
    reads.forEach(({ take }, i) => this.look(take, moments[i]));
    if (++this.readsInCycle > MOST_READS_IN_A_CYCLE) {
      this.fail("the bench reads without end, and no time passes: await t.tick() in its loop");
    }
  }

  private advance(): void {
    const { timeout } = this.limits;
    const { cycle, simulation, unawaited } = this;
    const forgotten = unawaited.now.size > 0 ? this.forgotten(unawaited.now) : undefined;
    if (forgotten !== undefined) this.failNow(forgotten);
    if (cycle >= timeout) {
      this.fail(`timed out after ${timeout} cycles: liveBench's option timeout sets this limit`);
    }
    if (this.over) return;
    const { risen, before } = this.clocks.advance(timeout - cycle);
    if (before !== undefined) {
      // Tasks that read in one cycle are likely to in the next, and this saves their round trip.
      if (this.hasRead) simulation.observe([]);
      simulation.exchange();
    }
    this.hasRead = false;
    this.readsInCycle = 0;
    if (this.cycle !== cycle) this.busy = false;
    this.cycleBefore = cycle;
    for (const { watchers } of before === undefined ? [] : risen) {
      for (const { atEdge } of watchers) this.look(atEdge, before as Moment);
    }
    this.cycleBefore = undefined;
    for (const clock of risen) clock.waken();
  }

  private look(take: Look["take"], moment: Moment): void {
    if (!this.over) take(moment);
  }

  /** Waits for the bench's code, which is waiting for something other than the simulation. */
  private async idle(signal: AbortSignal | undefined): Promise<void> {
    const { hangSeconds } = this.limits;
    this.simulation.catchUp();
    if (this.over) return;
    const hung = (): void =>
      this.fail(`the bench has waited ${hangSeconds} s for something other than the simulation`);
    const timer = setTimeout(hung, Math.min(1000 * hangSeconds, 2 ** 31 - 1));
    const woken = new Promise<void>((resolve) => (this.wake = resolve));
    const wake = this.wake as () => void;
    signal?.addEventListener("abort", wake);
    await woken;
    this.wake = undefined;
    clearTimeout(timer);
    signal?.removeEventListener("abort", wake);
    await promisesRun();
  }
}

/** The line of the bench that called the statement that calls this. */
export function statementSite(): Site | undefined {
  return currentSite(3);
}
