/** CDM and WAIT, and the contexts that they leave ready. The choices lag the masks by a cycle. */

import { ContextMask } from "../defs/processor-ports.js";
import { Bool, choose, indexWidth, Module, mux, select, UInt, Valid, when } from "../lang/index.js";

export class ContextMasks extends Module<{ contexts: number }> {
  private readonly Context = UInt(indexWidth(this.params.contexts));
  private readonly Mask = ContextMask(this.params.contexts);

  readonly current = this.input(this.Context);
  readonly newDisabled = this.input(Valid(this.Mask));
  /** Puts the current context to sleep, unless it is woken in the same cycle. */
  readonly sleep = this.input(Bool);
  readonly wake = this.input(this.Mask);
  readonly disabled = this.output(this.Mask);
  readonly waiting = this.output(this.Mask);
  readonly next = this.output(this.Context);
  readonly previous = this.output(this.Context);

  private readonly disableMask = this.reg(this.Mask, 0);
  private readonly waitMask = this.reg(this.Mask, 0);
  private readonly above = this.reg(this.Context, 0);
  private readonly below = this.reg(this.Context, 0);

  protected build(): void {
    const { disableMask, waitMask, newDisabled } = this;
    const sleeper = mux(this.sleep, this.Mask.of(1).shl(this.current), 0);
    waitMask.set(waitMask.or(sleeper).and(this.wake.not()));
    when(newDisabled.valid, () => disableMask.set(newDisabled.payload));
    const ready = disableMask.or(waitMask).not().named("ready");
    this.above.set(this.nearest(ready, 1));
    this.below.set(this.nearest(ready, -1));

    this.disabled.set(disableMask);
    this.waiting.set(waitMask);
    this.next.set(this.above);
    this.previous.set(this.below);
  }

  private nearest(ready: UInt, direction: 1 | -1): UInt {
    const { contexts } = this.params;
    const all = Array.from({ length: contexts }, (_, context) => context);
    const from = (start: number): UInt => {
      const inTurn = all.slice(1).map((step) => (start + direction * step + contexts) % contexts);
      return select(
        inTurn.map((context) => [ready.bit(context), context] as const),
        this.Context.of(start),
      );
    };
    return choose(this.current, all.map(from));
  }
}
