/** Slows down the retries of a request that keeps being refused. */

import { NodeNumber } from "../../defs/host.js";
import { Bool, indexWidth, Module, UInt, when } from "../../lang/index.js";

/** A home refuses a request in less than 2 to this power cycles. */
const SLOT_BITS = 2;
/** And a round trip in a small machine takes less than 2 to this power. */
const LEAST_PERIOD_BITS = 5;

/**
 * A request's age counts its refusals, so one from near its home would age fastest, and take the
 * reservation from others that have waited far longer. So each node retries only in its own slot of
 * a common period. All then age alike, and together they cannot swamp the home.
 */
export class RetryPacer extends Module<{ nodes: number }> {
  private readonly periodBits = Math.max(
    indexWidth(this.params.nodes) + SLOT_BITS,
    LEAST_PERIOD_BITS,
  );

  readonly node = this.input(NodeNumber);
  readonly refused = this.input(Bool);
  /** From a refusal until the node's next slot. */
  readonly resting = this.output(Bool);

  private readonly phase = this.reg(UInt(this.periodBits), 0);
  private readonly waiting = this.reg(Bool, 0);

  protected build(): void {
    const { phase, waiting } = this;
    const slot = this.node.resize(this.periodBits).shl(SLOT_BITS);
    phase.set(phase.add(1));
    this.resting.set(waiting);
    when(this.refused, () => waiting.set(1));
    when(phase.eq(slot), () => waiting.set(0));
  }
}
