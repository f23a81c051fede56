/** A node's station on the secondary network, a narrow token ring for the kernel alone. */

import { NodeNumber } from "../defs/host.js";
import { Word } from "../defs/processor-ports.js";
import { SECONDARY_COMMAND, SECONDARY_WORDS } from "../defs/translation.js";
import {
  all,
  Bool,
  cat,
  Enum,
  indexWidth,
  Module,
  mux,
  stateMachine,
  Struct,
  UInt,
  Valid,
  when,
} from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";

const DIGIT_BITS = 4;
const WORD_DIGITS = Word.width / DIGIT_BITS;
const WordIndex = UInt(indexWidth(SECONDARY_WORDS));
const BufferSlot = Struct({ incoming: Bool, word: WordIndex });
const DigitIndex = UInt(indexWidth(SECONDARY_WORDS * WORD_DIGITS));

/** A packet is its digits, low first, and then `refused`, which the receiver turns into `taken`. */
export const RingSymbol = Struct({
  kind: Enum("RingKind", ["idle", "token", "digit", "refused", "taken"]),
  digit: UInt(DIGIT_BITS),
});
export type RingSymbol = ValueOf<typeof RingSymbol>;

const Phase = Enum("SendPhase", [
  "idle",
  "awaitingToken",
  "opening",
  "sending",
  "closing",
  "awaitingReturn",
]);

/** A sender keeps the token until its packet has gone all the way round, and so learns its fate. */
export class SecondaryStation extends Module {
  readonly node = this.input(NodeNumber);
  readonly upstream = this.input(RingSymbol);
  readonly downstream = this.output(RingSymbol);
  /** The strobes of this cycle. */
  readonly command = this.input(UInt(Object.keys(SECONDARY_COMMAND).length));
  /** The word of the buffers that the processor reads or writes, unless the ring has them. */
  readonly slot = this.input(BufferSlot);
  readonly word = this.output(Word);
  readonly write = this.input(Valid(Word));
  readonly busy = this.output(Bool);
  readonly status = this.output(
    Struct({ sending: Bool, refused: Bool, receiving: Bool, received: Bool }),
  );

  /** Both buffers, behind one port for reading and one for writing. */
  private readonly buffers = this.memory(Word, 2 * SECONDARY_WORDS, { latency: 0, contents: [] });
  private readonly leaving = this.reg(Word, 0);
  private readonly symbol = this.reg(RingSymbol, RingSymbol.zero);
  private readonly phase = this.reg(Phase, "idle");
  private readonly sent = this.reg(DigitIndex, 0);
  private readonly refused = this.reg(Bool, 0);
  private readonly passed = this.reg(DigitIndex, 0);
  private readonly digits = this.reg(UInt(Word.width - DIGIT_BITS), 0);
  private readonly receiving = this.reg(Bool, 0);
  /** The passing packet has been stored from its start, and is not known to be for another node. */
  private readonly storing = this.reg(Bool, 0);
  private readonly received = this.reg(Bool, 0);

  protected build(): void {
    const { upstream, symbol, phase, refused, receiving, received, storing } = this;
    const strobe = (name: keyof typeof SECONDARY_COMMAND): Bool =>
      this.command.and(SECONDARY_COMMAND[name]).ne(0);
    const takes = all(upstream.kind.eq("refused"), storing, receiving).named("takes");
    this.downstream.set(symbol);
    this.status.set({ sending: phase.ne("idle"), refused, receiving, received });

    symbol.set(upstream.with({ kind: mux(takes, "taken", upstream.kind) }));
    this.busy.set(0);
    this.receive();
    this.send(strobe("send"), takes);
    when(strobe("makeToken"), () => symbol.kind.set("token"));
    when(strobe("enableReceive"), () => {
      receiving.set(1);
      received.set(0);
    });
    when(takes, () => received.set(1));
    when(takes.or(strobe("disableReceive")), () => receiving.set(0));
    when(strobe("reset"), () => {
      symbol.kind.set("idle");
      phase.set("idle");
      for (const flag of [refused, receiving, received]) flag.set(0);
    });
  }

  private receive(): void {
    const { upstream, passed, digits, storing, receiving } = this;
    const word = cat(upstream.digit, digits).named("arriving");
    const [wordIndex, digitIndex] = this.split(passed);
    const stores = all(digitIndex.andReduce(), storing, receiving).named("stores");
    const slot = mux(stores, BufferSlot.of({ incoming: 1, word: wordIndex }), this.slot);
    when(stores, () => this.busy.set(1));
    when(mux(stores, upstream.kind.eq("digit"), this.write.valid), () =>
      this.buffers.write(slot.asUInt(), mux(stores, word, this.write.payload)),
    );
    when(receiving.not(), () => storing.set(0));
    when(upstream.kind.eq("digit"), () => {
      passed.set(passed.add(1));
      digits.set(word.slice(Word.width - 1, DIGIT_BITS));
      when(passed.eq(0), () => storing.set(receiving));
      when(stores.and(wordIndex.eq(0)), () =>
        storing.set(word.truncate(NodeNumber.width).eq(this.node)),
      );
    }).otherwise(() => passed.set(0));
  }

  private send(start: Bool, takes: Bool): void {
    const { upstream, symbol, phase, sent } = this;
    const next = sent.add(1).named("nextSent");
    const [nextWord] = this.split(next);
    const [, digitIndex] = this.split(sent);
    const digit = this.leaving
      .shr(cat(digitIndex, UInt(indexWidth(DIGIT_BITS)).zero))
      .truncate(DIGIT_BITS);
    const loads = phase.is("opening", "sending").and(digitIndex.andReduce()).named("loads");
    const slot = mux(loads, BufferSlot.of({ incoming: 0, word: nextWord }), this.slot);
    this.word.set(this.buffers.read(slot.asUInt()));
    when(loads, () => {
      this.busy.set(1);
      this.leaving.set(this.word);
    });
    stateMachine(phase, {
      idle: () => when(start, () => phase.set("awaitingToken")),
      awaitingToken: () =>
        when(upstream.kind.eq("token"), () => {
          symbol.kind.set("idle");
          sent.set(DigitIndex.zero.not());
          phase.set("opening");
        }),
      opening: () => {
        symbol.kind.set("idle");
        sent.set(next);
        phase.set("sending");
      },
      sending: () => {
        symbol.set({ kind: "digit", digit });
        sent.set(next);
        when(sent.andReduce(), () => phase.set("closing"));
      },
      closing: () => {
        symbol.kind.set("refused");
        phase.set("awaitingReturn");
      },
      awaitingReturn: () => {
        symbol.kind.set("idle");
        when(upstream.kind.is("refused", "taken"), () => {
          symbol.kind.set("token");
          this.refused.set(upstream.kind.eq("refused").and(takes.not()));
          phase.set("idle");
        });
      },
    });
  }

  private split(digit: UInt): [word: UInt, digit: UInt] {
    const low = indexWidth(WORD_DIGITS);
    return [digit.slice(digit.width - 1, low), digit.truncate(low)];
  }
}
