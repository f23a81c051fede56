/**
 * Two kinds of pipeline. An elastic one, from `pipeline`, lies in one module: its bubbles close up,
 * and its registers are made by the values that need them. In a lock-step one, from
 * `stageRegister`, all stages move together and a bubble keeps its place. Each of its stages hands
 * the next one struct, so they may be separate modules.
 */

import { fail } from "../lang/builder.js";
import { Bool, reg, typeOf, unconditionally, when, wire } from "../lang/index.js";
import type { Stream, StructValue, Type, Value } from "../lang/index.js";
import { outOfReset } from "./out-of-reset.js";
import { streamOf } from "./streams.js";
import { take } from "./take.js";

/** A value that travels down a pipeline with its item. */
export class Carried<V extends Value> {
  /** @internal Its copy in each stage that it has reached so far. */
  readonly copies = new Map<Stage, V>();

  /** @internal */
  constructor(readonly name: string) {}
}

/** One stage. It holds at most one item, which moves on when the next stage has room. */
export class Stage {
  /** Whether the stage holds an item. */
  readonly valid: Bool;
  /** Whether the item moves on at the end of this cycle. */
  readonly fire: Bool;
  /** @internal Whether the stage takes in whatever comes before it. */
  readonly accepting: Bool;
  private readonly stalled: Bool;
  private readonly dropped: Bool;
  private readonly offering: Bool;
  private readonly nextReady: Bool;

  /** @internal */
  constructor(
    readonly name: string,
    valid: Bool,
    private readonly previous: Stage | undefined,
  ) {
    const flag = (word: string): Bool => wire(Bool).named(`${name}_${word}`);
    this.valid = valid;
    this.stalled = flag("stalled");
    this.dropped = flag("dropped");
    this.nextReady = flag("next_ready");
    this.stalled.set(0);
    this.dropped.set(0);
    this.offering = valid.and(this.stalled.or(this.dropped).not());
    this.fire = this.offering.and(this.nextReady);
    this.accepting = valid.implies(this.dropped.or(this.fire)).named(`${name}_accepting`);
  }

  /** Makes `value`, as it is in this stage, available to the later ones. */
  carry<V extends Value>(name: string, value: V): Carried<V> {
    const carried = new Carried<V>(name);
    carried.copies.set(this, value);
    return carried;
  }

  /** The value for the item in this stage. The registers on its way here are added as needed. */
  get<V extends Value>(carried: Carried<V>): V {
    const { origin, way } = Stage.wayTo(this, carried);
    return way.reduceRight((earlier, stage) => {
      const copy = unconditionally(() => stage.register(carried.name, earlier));
      carried.copies.set(stage, copy);
      return copy;
    }, origin);
  }

  /** Under the conditions in force, keeps the item here. The stages before it fill up. */
  stall(): void {
    this.stalled.set(1);
  }

  /** Under the conditions in force, throws the item away, even if it is stalled. */
  drop(): void {
    this.dropped.set(1);
  }

  /** Adds the stage that follows this one. */
  next(name: string): Stage {
    const stage = new Stage(name, reg(Bool, 0).named(`${name}_valid`), this);
    // The first stage's item is its source's, which need not be in reset.
    const running = this.previous === undefined ? outOfReset() : Bool.of(1);
    when(stage.accepting, () => stage.valid.set(this.offering.and(running)));
    this.nextReady.set(stage.accepting.and(running));
    return stage;
  }

  /** Ends the pipeline. Its items leave as a stream of `payload`. */
  toStream<V extends Value>(payload: V): Stream<V> {
    const stream = streamOf(this.offering, payload);
    this.nextReady.set(stream.ready);
    return stream;
  }

  /** The nearest copy, and the stages after it up to `end`, last first. */
  private static wayTo<V extends Value>(
    end: Stage,
    carried: Carried<V>,
  ): { origin: V; way: Stage[] } {
    const way: Stage[] = [];
    for (let stage: Stage | undefined = end; stage !== undefined; stage = stage.previous) {
      const origin = carried.copies.get(stage);
      if (origin !== undefined) return { origin, way };
      way.push(stage);
    }
    return fail({
      code: "not-carried",
      message: `'${carried.name}' is not carried by '${end.name}' or by a stage before it`,
      fix: "get it in a later stage, or carry it from an earlier one",
    });
  }

  private register<V extends Value>(name: string, earlier: V): V {
    const copy = reg(typeOf(earlier)).named(`${this.name}_${name}`);
    when(this.accepting, () => copy.set(earlier));
    return copy;
  }
}

/** The first stage of a pipeline. It has no registers: its item is the one that `source` offers. */
export function pipeline(name: string, source: Stream<Value>): Stage {
  const stage = new Stage(name, source.valid, undefined);
  take(source).set(stage.accepting);
  return stage;
}

/** What moves every stage of a lock-step pipeline. With neither, they all hold. */
export interface LockStep {
  readonly advance: Bool;
  readonly flush: Bool;
}

/** What a lock-step stage holds. One that is not `valid` is a bubble, whose fields still travel. */
type Slot = Value & { readonly valid: Bool };

/**
 * The register after a lock-step stage. It starts as a bubble of zeros, and takes `next` as the
 * pipeline advances. A flush makes a bubble of it, whose other fields `onFlush` may set.
 */
export function stageRegister<V extends Slot>(
  name: string,
  { advance, flush }: LockStep,
  next: V,
  onFlush?: (bubble: V) => void,
): V {
  const type = typeOf(next);
  const slot = reg(type, type.zero).named(name);
  when(advance, () => slot.set(next));
  when(flush, () => {
    slot.valid.set(0);
    onFlush?.(slot);
  });
  return slot;
}

type Fields<V> = V extends StructValue<infer Parts> ? Parts : never;

/** A struct for the next stage: the fields in `own`, and `earlier`'s for all the others. */
export function passOn<V extends Value, E extends Value>(
  type: Type<V>,
  earlier: E,
  own: NoInfer<Omit<Fields<V>, keyof E> & Partial<Fields<V>>>,
): V {
  const carried = Object.entries(earlier).filter(([key]) => Object.hasOwn(type.zero, key));
  return type.of({ ...Object.fromEntries(carried), ...own });
}
