/** The lowest values that `%sp` may be given. */

import { LIMIT } from "../defs/control-registers.js";
import { Word } from "../defs/processor-ports.js";
import { Bool, cat, indexWidth, Module, mux, SInt, Struct, UInt, when } from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";

const IGNORED_BITS = Math.log2(LIMIT.granule);

const Limit = Struct({ floor: SInt(Word.width - IGNORED_BITS), enabled: Bool });
type Limit = ValueOf<typeof Limit>;

/** Signed, so that a stack which passes address 0 is still below its limit. */
function floorOf(address: UInt): SInt {
  return address.slice(Word.width - 1, IGNORED_BITS).asSInt();
}

function asWord({ floor, enabled }: Limit): UInt {
  return cat(floor, UInt(IGNORED_BITS - 1).zero, enabled);
}

/**
 * Each context has a limit, and all share a second one for handlers that have a stack of their own.
 * Both comparisons start from registers, so they end before the data cache has answered. The
 * running context's limit is a copy, a cycle late: whatever changes it serialises.
 */
export class StackLimits extends Module<{ readonly contexts: number }> {
  readonly currentContext = this.input(UInt(indexWidth(this.params.contexts)));
  readonly onHandlerStack = this.input(Bool);
  /** The result of the instruction in the memory stage: a limit, or a new stack pointer. */
  readonly value = this.input(Word);
  readonly writesOwn = this.input(Bool);
  readonly writesHandlers = this.input(Bool);

  readonly own = this.output(Word);
  readonly handlers = this.output(Word);
  readonly hasHandlerStack = this.output(Bool);
  /** `value` is below the limit in force. */
  readonly exceeded = this.output(Bool);

  private readonly floors = this.memory(SInt(Word.width - IGNORED_BITS), this.params.contexts, {
    latency: 0,
    contents: [],
  });
  /** Not in the memory, because reset must clear them. */
  private readonly enables = this.reg(UInt(this.params.contexts), 0);
  private readonly running = this.reg(Limit, Limit.zero);
  private readonly shared = this.reg(Limit, Limit.zero);

  protected build(): void {
    const { currentContext: context, enables, running, shared } = this;
    const written = Limit.of({
      floor: floorOf(this.value),
      enabled: this.value.and(LIMIT.enabled).ne(0),
    });
    const current = UInt(enables.width).of(1).shl(context);
    when(this.writesOwn, () => {
      this.floors.write(context, written.floor);
      enables.set(mux(written.enabled, enables.or(current), enables.and(current.not())));
    });
    when(this.writesHandlers, () => shared.set(written));
    running.set({ floor: this.floors.read(context), enabled: enables.and(current).ne(0) });

    const exceeds = ({ floor, enabled }: Limit): Bool => enabled.and(written.floor.lt(floor));
    this.exceeded.set(mux(this.onHandlerStack, exceeds(shared), exceeds(running)));
    this.own.set(asWord(running));
    this.handlers.set(asWord(shared));
    this.hasHandlerStack.set(shared.enabled);
  }
}
