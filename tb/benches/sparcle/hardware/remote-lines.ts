/** Stands in for the network: each context may await one line, which one access then uses up. */

import { ContextMask, ContextNumber, Word } from "../../../../hdl/defs/processor-ports.js";
import { any, Bool, fromBools, Module, reg, when } from "../../../../hdl/lang/index.js";

export class RemoteLines extends Module<{ contexts: number }> {
  readonly running = this.input(ContextNumber);
  /** An access of the running context needs a line. Unless one is on its way, this asks for it. */
  readonly needs = this.input(Bool);
  readonly latency = this.input(Word);
  readonly uses = this.input(Bool);
  readonly present = this.output(Bool);
  readonly pending = this.output(Bool);
  readonly wake = this.output(ContextMask(this.params.contexts));

  protected build(): void {
    const lines = Array.from({ length: this.params.contexts }, (_, context) => this.line(context));
    this.present.set(any(...lines.map(({ present }) => present)));
    this.pending.set(any(...lines.map(({ pending }) => pending)));
    this.wake.set(fromBools(lines.map(({ arrives }) => arrives)));
  }

  private line(context: number): Record<"present" | "pending" | "arrives", Bool> {
    const cyclesLeft = reg(Word, 0).named(`cyclesLeft${context}`);
    const arrived = reg(Bool, 0).named(`arrived${context}`);
    const running = this.running.eq(context);
    const travelling = cyclesLeft.ne(0);
    const asks = running.and(this.needs).and(travelling.or(arrived).not());
    const arrives = cyclesLeft.eq(1).or(asks.and(this.latency.eq(0)));
    when(travelling, () => cyclesLeft.set(cyclesLeft.sub(1)));
    when(asks, () => cyclesLeft.set(this.latency));
    when(running.and(this.uses), () => arrived.set(0));
    when(arrives, () => arrived.set(1));
    return { present: running.and(arrived), pending: running.and(travelling), arrives };
  }
}
