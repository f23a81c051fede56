/** A stream has one `ready`, so only one operator can take its items. */

import { builderFor, describe, report } from "../lang/builder.js";
import type { Bool, Stream, Value } from "../lang/index.js";
import type { Expression } from "../lang/netlist.js";

const taken = new WeakSet<Expression>();

/** Notes that an operator is about to drive the `ready` of `source`, and gives that `ready`. */
export function take(source: Stream<Value>): Bool {
  const { ready } = source;
  // Inside `when`, a second operator takes over in some cycles only, which may well be meant.
  if (taken.has(ready.bits) && builderFor("a stream operator").guard === undefined) {
    report(() => ({
      code: "stream-taken",
      message: `a second operator drives ${describe(ready.bits)}, so the first would lose or repeat items`,
      fix: "give each operator a stream of its own, from fork or route",
    }));
  }
  if (ready.bits.kind === "signal") taken.add(ready.bits);
  return ready;
}
