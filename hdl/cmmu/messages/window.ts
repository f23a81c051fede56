/** The input window: the first words of the message at the head of the network. */

import { WINDOW_WORDS } from "../../defs/messages.js";
import { Flit, Header } from "../../defs/network.js";
import { Word } from "../../defs/processor-ports.js";
import {
  Bool,
  countWidth,
  indexWidth,
  Module,
  mux,
  Stream,
  UInt,
  Valid,
  when,
} from "../../lang/index.js";

export const WindowIndex = UInt(indexWidth(WINDOW_WORDS));
export const WindowCount = UInt(countWidth(WINDOW_WORDS));

/** It holds one message at a time, so nothing can be read past that message's end. */
export class Window extends Module {
  /** Its `ready` comes from registers. */
  readonly flits = this.input(Stream(Flit));
  /** Valid from the first word until the message is retired, however far the window has slid. */
  readonly header = this.output(Valid(Header));
  readonly count = this.output(WindowCount);
  /** The message's last word has arrived. */
  readonly ended = this.output(Bool);
  /** The word at `index`, and the odd word of its pair. */
  readonly index = this.input(WindowIndex);
  readonly word = this.output(Word);
  readonly oddWord = this.output(Word);
  /** Slides the window by one word. */
  readonly pop = this.input(Bool);
  /** Drops every word. If the message has ended, that retires it. */
  readonly drop = this.input(Bool);

  private readonly words = this.memory(Word, WINDOW_WORDS, { latency: 0, contents: [] });
  private readonly head = this.reg(WindowIndex, 0);
  private readonly tail = this.reg(WindowIndex, 0);
  private readonly held = this.reg(WindowCount, 0);
  private readonly first = this.reg(Valid(Header), Valid(Header).zero);
  private readonly complete = this.reg(Bool, 0);

  protected build(): void {
    const { flits, words, head, tail, held, first, complete, index, pop } = this;
    flits.ready.set(complete.or(held.eq(WINDOW_WORDS)).not());
    this.header.set(first);
    this.count.set(held);
    this.ended.set(complete);
    this.word.set(words.read(head.add(index)));
    this.oddWord.set(words.read(head.add(index.or(1))));

    when(flits.fire, () => {
      words.write(tail, flits.payload.data);
      tail.set(tail.add(1));
      complete.set(flits.payload.last);
      when(first.valid.not(), () =>
        first.set({ valid: 1, payload: Header.fromBits(flits.payload.data) }),
      );
    });
    when(pop, () => head.set(head.add(1)));
    when(flits.fire.ne(pop), () => held.set(mux(pop, held.sub(1), held.add(1))));
    when(this.drop, () => {
      for (const counter of [head, tail, held]) counter.set(0);
      when(complete, () => {
        complete.set(0);
        first.valid.set(0);
      });
    });
  }
}
