/** A node's part in the host's commands. */

import { HostCommand } from "../defs/host-commands.js";
import { InspectionPort, NodeNumber } from "../defs/host.js";
import { LineShape, wordsOf } from "../defs/line.js";
import type { Needs } from "../defs/parameters.js";
import { Word } from "../defs/processor-ports.js";
import { Bool, choose, Module, mux, Stream, Struct, Valid, when } from "../lang/index.js";
import { MemoryLoad } from "./loader.js";

/** `data` is zero but in the node that was asked, so that the nodes' replies can be or-ed. */
export const AgentReply = Struct({ done: Bool, data: Word });

/**
 * Whatever the command, every node first reads the line through its CMMU, which makes the cache
 * give up its copy. Then the node that is named does the rest. `done` stays until the order ends.
 */
export class HostAgent extends Module<Needs<"cache.lineBytes">> {
  private readonly line = new LineShape(this.params);

  readonly node = this.input(NodeNumber);
  readonly order = this.input(Valid(HostCommand));
  readonly reply = this.output(AgentReply);
  readonly inspection = this.output(InspectionPort(this.line));
  readonly load = this.output(Stream(MemoryLoad));

  private readonly accepted = this.reg(Bool, 0);
  private readonly loading = this.reg(Bool, 0);
  private readonly result = this.reg(AgentReply, AgentReply.zero);

  protected build(): void {
    const { accepted, loading, result, inspection } = this;
    const { valid, payload } = this.order;
    const { operation, address, data } = payload;
    const named = payload.everyNode.or(payload.node.eq(this.node)).named("named");
    const clears = valid.and(operation.eq("clear")).named("clears");
    const wordInLine = this.line.wordNumber(address);

    inspection.request.set({ address, read: valid.and(accepted.not()), clears });
    this.reply.set(result);
    this.load.valid.set(loading);
    this.load.payload.set({ clear: clears, address, data });

    when(valid.not(), () => {
      accepted.set(0);
      result.set(AgentReply.zero);
    })
      .elseWhen(accepted.not(), () => accepted.set(inspection.accepted))
      .elseWhen(inspection.line.valid, () => {
        const word = choose(wordInLine, wordsOf(inspection.line.payload));
        const loads = clears.or(named.and(operation.eq("write")));
        loading.set(loads);
        result.done.set(loads.not());
        when(named, () => result.data.set(mux(operation.eq("count"), inspection.counter, word)));
      })
      .elseWhen(this.load.fire, () => result.done.set(1));
    when(this.load.fire.or(valid.not()), () => loading.set(0));
  }
}
