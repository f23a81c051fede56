/** What a live bench's code awaits, and which of its tasks is running. */

import { promiseHooks } from "node:v8";
import { ALL_FRAMES } from "../../hdl/lang/diagnostics.js";
import { currentSite, type Site } from "../../hdl/lang/sites.js";
import { misuse } from "../lang/places.js";

/** Something that runs beside the bench's function. Awaiting it gives its result. */
export interface Task<T = void> extends Promise<T> {
  /** Stops it where it is, with the tasks that it has started. It then never ends. */
  cancel(): void;
}

/** A task, as the scheduler knows it. */
export class Owner {
  private stopped = false;

  constructor(private readonly parent: Owner | undefined) {}

  get cancelled(): boolean {
    return this.stopped || this.parent?.cancelled === true;
  }

  cancel(): void {
    this.stopped = true;
  }
}

let running: Owner | undefined;
const OWNER = Symbol("owner");
type Owned = Promise<unknown> & { [OWNER]?: Owner };

/** Undefined in the bench's own function. */
export function runningOwner(): Owner | undefined {
  return running;
}

export function runAs<T>(owner: Owner | undefined, body: () => T): T {
  const outer = running;
  running = owner;
  try {
    return body();
  } finally {
    running = outer;
  }
}

/**
 * Makes the owner follow its code across each `await`, until the result is called.
 * With `AsyncLocalStorage`, Node would abort when the watchdog ends a loop.
 */
export function followOwners(): () => void {
  const stop = promiseHooks.createHook({
    init(promise: Owned) {
      if (running !== undefined) promise[OWNER] = running;
    },
    before(promise: Owned) {
      running = promise[OWNER];
    },
    after() {
      running = undefined;
    },
  }) as () => void;
  return () => {
    stop();
    running = undefined;
  };
}

/** A promise that never rejects, and that knows whether it has been awaited. */
export class Wait<T> implements Promise<T> {
  readonly [Symbol.toStringTag] = "Promise";
  readonly owner = running;
  resolve!: (value: T) => void;
  private onValue: ((value: T) => unknown) | null | undefined;
  private readonly promise = new Promise<T>((resolve) => (this.resolve = resolve));

  constructor(
    /** The method that made it. */
    readonly name: string,
    readonly site: Site | undefined,
    /** Holds it until it is awaited. */
    private readonly unawaited: Set<unknown> | undefined,
  ) {
    unawaited?.add(this);
  }

  then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.unawaited?.delete(this);
    this.onValue = onValue;
    return this.promise.then(onValue, onError);
  }

  catch<B = never>(onError?: ((reason: unknown) => B | PromiseLike<B>) | null): Promise<T | B> {
    return this.then(undefined, onError);
  }

  finally(action?: (() => void) | null): Promise<T> {
    return this.then().finally(action);
  }

  /**
   * Finds the line that awaits it, which then stays waiting. A stack includes the `await`s that the
   * running promise leads to, so this need not be noted each time.
   */
  findSite(take: (site: Site | undefined) => void): void {
    const never = Promise.resolve().then(() => {
      take(this.site ?? currentSite(ALL_FRAMES));
      return new Promise<T>(() => undefined);
    });
    void never.then(this.onValue);
  }

  [Symbol.toPrimitive](): never {
    return misuse(
      `the promise of ${this.name} is used as a value`,
      `write await t.${this.name}(…)`,
    );
  }
}
