import { TIMEOUT_BITS } from "../../defs/messages.js";
import { reg, UInt, when } from "../../lang/index.js";
import type { Bool } from "../../lang/index.js";

/** A timer that expires once, in the last of `timeout` counted cycles. A timeout of 0 is off. */
export class Countdown {
  readonly timeout: UInt;
  readonly left: UInt;
  readonly expires: Bool;

  constructor(name: string, reloads: Bool, counts: Bool) {
    const timeout = (this.timeout = reg(UInt(TIMEOUT_BITS), 0).named(`${name}Timeout`));
    const left = (this.left = reg(UInt(TIMEOUT_BITS), 0).named(`${name}Countdown`));
    this.expires = counts.and(reloads.not()).and(left.eq(1)).named(`${name}Expires`);
    when(reloads, () => left.set(timeout)).elseWhen(counts.and(left.ne(0)), () =>
      left.set(left.sub(1)),
    );
  }
}
