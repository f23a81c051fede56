/** A node's part in the host's commands. */

import { LINE_WORDS } from "../defs/address-map.js";
import { HostCommand } from "../defs/host-commands.js";
import { InspectionPort, NodeNumber } from "../defs/host.js";
import { wordsOf } from "../defs/memory-port.js";
import { Word } from "../defs/processor-ports.js";
import { all, Bool, choose, Module, mux, Struct, UInt, Valid, when } from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";
import { toOneHot } from "../lib/index.js";

/** The host's write of one word, or its clearing of one line in all three memories. */
export const MemoryLoad = Struct({
  clear: Bool,
  write: Bool,
  address: Word,
  words: UInt(LINE_WORDS),
  /** Zero with `clear`. */
  data: Word,
});
export type MemoryLoad = ValueOf<typeof MemoryLoad>;

/** `data` is zero but in the node that was asked, so that the nodes' replies can be or-ed. */
export const AgentReply = Struct({ done: Bool, data: Word });

/**
 * Whatever the command, every node first reads the line through its CMMU, which makes the cache
 * give up its copy. Then the node that is named does the rest. `done` stays until the order ends.
 */
export class HostAgent extends Module {
  readonly node = this.input(NodeNumber);
  readonly order = this.input(Valid(HostCommand));
  readonly reply = this.output(AgentReply);
  readonly inspection = this.output(InspectionPort);
  readonly load = this.output(MemoryLoad);

  private readonly accepted = this.reg(Bool, 0);
  private readonly result = this.reg(AgentReply, AgentReply.zero);

  protected build(): void {
    const { accepted, result, inspection } = this;
    const { valid, payload } = this.order;
    const { operation, address, data } = payload;
    const named = payload.everyNode.or(payload.node.eq(this.node)).named("named");
    const clears = valid.and(operation.eq("clear")).named("clears");
    const wordInLine = address.slice(3, 2);

    inspection.request.set({ address, read: valid.and(accepted.not()), clears });
    this.reply.set(result);
    when(valid.not(), () => {
      accepted.set(0);
      result.set(AgentReply.zero);
    })
      .elseWhen(accepted.not(), () => accepted.set(inspection.accepted))
      .elseWhen(inspection.line.valid, () => {
        const word = choose(wordInLine, wordsOf(inspection.line.payload));
        result.done.set(1);
        when(named, () => result.data.set(mux(operation.eq("count"), inspection.counter, word)));
      });

    this.load.set({
      clear: clears.and(result.done),
      write: all(valid, operation.eq("write"), named, result.done),
      address,
      words: toOneHot(wordInLine, LINE_WORDS),
      data,
    });
  }
}
