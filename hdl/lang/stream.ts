/** The two handshakes: with back-pressure and without. */

import { Bool } from "./bits.js";
import { Flipped, RecordType, Struct } from "./struct.js";
import { Value } from "./value.js";
import type { Type } from "./value.js";

// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- V types the payload
class StreamValue<V extends Value> extends Value<never> {
  declare readonly valid: Bool;
  declare readonly ready: Bool;
  declare readonly payload: V;

  /** Whether the payload passes in this cycle. */
  get fire(): Bool {
    return this.valid.and(this.ready);
  }
}

export interface Stream<V extends Value> extends StreamValue<V> {}

/** A payload that passes in each cycle in which `valid` and `ready` are both high. */
export function Stream<V extends Value>(payload: Type<V>): Type<Stream<V>> {
  return new RecordType({ valid: Bool, ready: Flipped(Bool), payload }, StreamValue);
}

export type Valid<V extends Value> = Struct<{ valid: Type<Bool>; payload: Type<V> }>;

/** A payload that passes in each cycle in which `valid` is high. */
export function Valid<V extends Value>(payload: Type<V>): Type<Valid<V>> {
  return Struct<{ valid: Type<Bool>; payload: Type<V> }>({ valid: Bool, payload });
}
