/** Watches a stream that a bench receives from, for what the items alone would not show. */

import { unsigned } from "../../hdl/lang/bits.js";
import {
  all,
  any,
  Bool,
  isKnown,
  reg,
  type Stream,
  typeOf,
  type Valid,
  type Value,
  when,
} from "../../hdl/lang/index.js";
import { pack } from "../../hdl/lang/value.js";
import type { Verdict } from "./verdict.js";

export type AnyStream = Stream<Value> | Valid<Value>;

/** What to call a stream in a message. */
export function streamName({ valid }: AnyStream): string {
  const { bits } = valid;
  let name = bits.kind === "constant" ? undefined : bits.name;
  for (const instance of bits.kind === "signal" ? bits.owner.instances : []) {
    for (const [port, signal] of instance.connections) {
      if (signal === bits) name = `${instance.name ?? instance.definition.name}.${port.name ?? ""}`;
    }
  }
  return name === undefined ? "an unnamed stream" : name.replace(/_valid$/, "");
}

function isSurely(holds: Bool): Bool {
  return isKnown(holds).and(holds);
}

export class StreamWatch {
  /** For each thread, whether it is waiting for an item in this cycle. */
  readonly waits: Bool[] = [];
  /** That of the last `receive`, as are the two below. */
  place = "";
  strict: boolean | undefined;
  ticks: Bool = Bool.of(1);

  constructor(readonly stream: AnyStream) {}

  /** `finishing` is high in the script's last cycle. */
  build(finishing: Bool, verdict: Verdict): void {
    if (this.strict === false) return;
    const { stream, place, ticks } = this;
    const object = (holds: Bool, what: string): void => {
      const reason = `${place}: ${streamName(stream)} ${what}`;
      if (this.strict === true) when(isSurely(holds), () => verdict.fail(reason));
      else verdict.warn(isSurely(holds), reason);
    };
    const awaited = any(...this.waits);
    if (!("ready" in stream)) {
      const passes = all(isSurely(stream.valid), ticks, awaited.not());
      const missed = reg(Bool, 0).named("missed");
      missed.set(missed.or(passes).and(awaited.not()));
      object(finishing.and(missed.or(passes)), "gave more items than were received");
      return;
    }
    const { valid, ready } = stream;
    const payload = unsigned(pack(stream.payload));
    const [offered, offer] = [reg(Bool, 0).named("offered"), reg(typeOf(payload))];
    when(ticks, () => {
      offered.set(all(awaited, valid, ready.not()));
      offer.set(payload);
    });
    const held = offered.and(ticks);
    object(held.and(valid.not()), "withdrew an item before it was taken");
    object(all(held, valid, payload.ne(offer)), "changed an item before it was taken");
    object(all(finishing, valid, ready.not()), "has more items than were received");
  }
}
