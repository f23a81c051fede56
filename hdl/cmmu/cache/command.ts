/** What the data cache can be told to do, and the arbiter that lets one party at a time do so. */

import { Word } from "../../defs/processor-ports.js";
import {
  assert,
  Bool,
  Enum,
  fromBools,
  Module,
  mux,
  Stream,
  Struct,
  Valid,
} from "../../lang/index.js";
import type { ValueOf } from "../../lang/index.js";
import { recordOf, roundRobin } from "../../lib/index.js";
import { atMostOne, mergeOneHot } from "../../lib/one-hot.js";

export const Operation = Enum("CacheOperation", [
  // The processor's.
  "readMiss",
  "writeMiss",
  "readPrefetch",
  "writePrefetch",
  "flush",
  // DMA's. The host's `clear` is a read that also empties the whole set.
  "dmaRead",
  "dmaWrite",
  "clear",
  // A home's.
  "invalidateRead",
  "invalidateWrite",
  "readData",
  "writeData",
  "busy",
  // The collector's.
  "collect",
]);

export const Command = Struct({ operation: Operation, address: Word });
export type Command = ValueOf<typeof Command>;

const OTHERS = ["grant", "invalidation", "dma", "collector"] as const;

/** Whose command is being carried out. */
export const Turn = Struct(recordOf(["processor", ...OTHERS], () => Bool));
export type Turn = ValueOf<typeof Turn>;

/** A grant or a collection concerns only the buffers, so hits go on beside it. */
export function hasArray({ processor, invalidation, dma }: Turn): Bool {
  return processor.or(invalidation).or(dma);
}

/**
 * A command is chosen in one cycle, and carried out in the next. It may then find that it cannot
 * finish, and must be offered again.
 *
 * - The others take turns, and the cycle after each is the processor's: for its command if it has
 *   one, or else for a hit.
 * - The processor's command is repeated for as long as no other waits.
 * - Only a grant may directly follow the processor's command. So a line that has just been filled is
 *   used, and the others see the buffers as that command left them.
 */
export class CommandArbiter extends Module {
  readonly processor = this.input(Valid(Command));
  /** Each may withdraw its offer. It is `ready` in the cycle in which it is chosen. */
  readonly others = recordOf(OTHERS, () => this.input(Stream(Command)));
  /** The array must show this address's set in the next cycle, and not the processor's. */
  readonly steal = this.output(Valid(Word));
  readonly turn = this.output(Turn);
  readonly command = this.output(Command);

  private readonly current = this.reg(Command, Command.zero);
  private readonly owner = this.reg(Turn, Turn.zero);

  protected build(): void {
    const { processor, others, owner } = this;
    const { grant, invalidation, dma } = others;
    const waiting = fromBools(OTHERS.map((name) => others[name].valid)).named("waiting");
    const busy = fromBools(OTHERS.map((name) => owner[name]))
      .orReduce()
      .named("busy");
    const goes = this.wire(Bool).named("goes");
    const first = roundRobin(waiting, goes).named("first");
    OTHERS.forEach((name, i) => {
      const mayFollow = name === "grant" ? busy.not() : busy.or(owner.processor).not();
      others[name].ready.set(first.bit(i).and(mayFollow));
      owner[name].set(others[name].ready);
    });
    goes.set(fromBools(OTHERS.map((name) => others[name].ready)).orReduce());

    const yields = waiting.orReduce().and(busy.not()).named("yields");
    const offers = OTHERS.map((name) => others[name].payload);
    owner.processor.set(processor.valid.and(yields.not()));
    this.current.set(mux(yields, mergeOneHot(first, offers), processor.payload));
    this.steal.set({
      valid: invalidation.ready.or(dma.ready),
      payload: mux(first.bit(OTHERS.indexOf("dma")), dma.payload, invalidation.payload).address,
    });
    this.turn.set(owner);
    this.command.set(this.current);
    assert(atMostOne(owner.asUInt()), "two commands have the cache at once");
    assert(owner.grant.implies(grant.valid), "a grant was withdrawn");
  }
}
