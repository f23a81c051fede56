/** Receiving: what the processor may see of the input window, and `ipicst`. */

import { ASI } from "../../defs/asi.js";
import {
  DISPOSE_FIELDS,
  DisposeWord,
  GROUP_BITS,
  MAJOR,
  Process,
  WINDOW_WORDS,
} from "../../defs/messages.js";
import { Flit } from "../../defs/network.js";
import type { MachineParameters } from "../../defs/parameters.js";
import { DataRequest } from "../../defs/processor-ports.js";
import { TRAP } from "../../defs/traps.js";
import {
  all,
  Bool,
  connect,
  Module,
  mux,
  Stream,
  Struct,
  typeOf,
  UInt,
  Valid,
  when,
} from "../../lang/index.js";
import type { ValueOf } from "../../lang/index.js";
import { below, same } from "../../lib/comparisons.js";
import { gate } from "../../lib/index.js";
import { RegisterBus, RegisterReply } from "../register-bus.js";
import { CheckedBlock } from "./block-check.js";
import { DmaShape, WordCount } from "./dma-port.js";
import { Scatter } from "./scatter.js";
import { Window, WindowCount, WindowIndex } from "./window.js";

/** The message at the head, unless an `ipicst` is retiring it. */
export const Head = Struct({
  present: Bool,
  system: Bool,
  /** An active message that the running process may not see. */
  diverted: Bool,
  group: UInt(GROUP_BITS),
  /** An `ipicst` has still to finish, perhaps for the message before. */
  disposing: Bool,
});
export type Head = ValueOf<typeof Head>;

/** One `ipicst` runs while a second waits, and a third is held. */
export class Receiver extends Module<MachineParameters> {
  private readonly shape = new DmaShape(this.params);
  private readonly Command = Struct({
    block: this.shape.Block,
    skip: UInt(DISPOSE_FIELDS.skip),
    retire: Bool,
    interrupt: Bool,
  });
  private readonly window = this.instance(Window);
  private readonly scatter = this.instance(Scatter, this.params);

  readonly process = this.input(Process).named("running");
  readonly buffered = this.input(Bool);
  readonly request = this.input(Valid(DataRequest));
  readonly block = this.input(CheckedBlock);
  readonly reply = this.output(RegisterReply);
  readonly flits = this.input(Stream(Flit));
  readonly writes = this.output(typeOf(this.scatter.writes));
  readonly head = this.output(Head);
  /** The message at the head is an active message for another group. */
  readonly foreign = this.output(Bool);
  /** An `ipicst` that retires a message has been accepted. */
  readonly retires = this.output(Bool);
  /** One that asked for an interrupt has finished. */
  readonly stored = this.output(Bool);

  private readonly waiting = this.reg(Valid(this.Command), Valid(this.Command).zero);
  private readonly active = this.reg(Bool, 0);
  private readonly skip = this.reg(UInt(DISPOSE_FIELDS.skip), 0);
  private readonly wordsLeft = this.reg(WordCount, 0);
  private readonly retiring = this.reg(Bool, 0);
  private readonly interrupting = this.reg(Bool, 0);
  /** The message at the head is as good as gone. */
  private readonly claimed = this.reg(Bool, 0);

  private readonly bus = new RegisterBus(this.request, this.reply);
  private readonly visible = this.head.present.and(
    this.request.payload.supervisor.or(this.head.system.or(this.head.diverted).not()),
  );

  protected build(): void {
    const { bus, window, head, visible, block } = this;
    const { asi, operation, size } = this.request.payload;
    const settled = head.disposing.not().and(window.ended.or(window.count.eq(WINDOW_WORDS)));
    connect(window.flits, this.flits);
    connect(this.writes, this.scatter.writes);
    this.retires.set(0);
    this.classify();
    this.carryOut();

    bus.decode({
      window: { read: () => this.readWindow() },
      windowLength: {
        read: () => {
          bus.answer(gate(window.count, visible), visible.implies(settled));
          bus.condition(visible.and(window.ended));
        },
      },
      dispose: { write: (data) => this.dispose(DisposeWord.fromBits(data).words.eq(0)) },
      unstoredWords: { read: () => bus.answer(this.wordsLeft, head.disposing.not()) },
    });
    when(all(this.request.valid, asi.eq(ASI.scatter), operation.eq("store"), size.eq("word")), () =>
      when(block.valid, () => this.dispose(block.payload.good)).otherwise(() => bus.hold()),
    );
  }

  private classify(): void {
    const { process } = this;
    const { valid, payload } = this.window.header;
    const present = valid.and(this.claimed.not());
    const active = below(payload.major, MAJOR.call).and(below(payload.major, MAJOR.user).not());
    const foreign = this.params.ucu.enabled
      ? same(payload.minor.truncate(GROUP_BITS), process.group, process.local.not()).not()
      : Bool.of(0);
    this.foreign.set(all(present, active, foreign));
    this.head.set({
      present,
      system: present.and(active.not()),
      diverted: all(present, active, foreign.or(this.buffered)),
      group: payload.minor.truncate(GROUP_BITS),
      disposing: this.active.or(this.waiting.valid),
    });
  }

  /** A word that is on its way is waited for. One that is not, or may not be seen, is empty. */
  private readWindow(): void {
    const { window, visible, bus } = this;
    const { size } = this.request.payload;
    const index = this.addressedWord().extend(WindowCount.width);
    const [has, hasOdd] = [index, index.or(1)].map((each) => visible.and(each.lt(window.count)));
    const arrived = window.ended.or(mux(size.eq("double"), hasOdd, has));
    bus.answer(0, visible.implies(arrived.and(this.head.disposing.not())));
    bus.condition(has);
    bus.show(window.word, has);
    bus.show(window.oddWord, hasOdd, "oddData");
  }

  private addressedWord(): UInt {
    return this.request.payload.address.shr(2).truncate(WindowIndex.width);
  }

  private dispose(goodBlock: Bool): void {
    const { bus, waiting } = this;
    const { data, supervisor } = this.request.payload;
    const { retire } = DisposeWord.fromBits(data);
    when(this.buffered.and(supervisor.not()), () => bus.fault(TRAP.bufferedDispose))
      .elseWhen(this.visible.not(), () => bus.fault(TRAP.badDispose))
      .elseWhen(goodBlock.not(), () => bus.fault(TRAP.badDma))
      .otherwise(() => {
        bus.answer(0, waiting.valid.not());
        when(waiting.valid.not(), () => {
          waiting.valid.set(1);
          this.claimed.set(retire.bit(0));
          this.retires.set(retire.bit(0));
        });
      });
  }

  private carryOut(): void {
    const { window, scatter, waiting, active, skip, wordsLeft } = this;
    const exhausted = window.ended.and(window.count.eq(0)).named("exhausted");
    const hasWord = active.and(window.count.ne(0)).named("hasWord");
    const moved = active.and(exhausted.or(skip.eq(0).and(wordsLeft.eq(0)))).named("moved");
    const written = moved.and(scatter.idle).named("written");
    const finishes = written.and(this.retiring.implies(window.ended)).named("finishes");
    const skips = hasWord.and(skip.ne(0)).named("skips");

    window.index.set(gate(this.addressedWord(), active.not()));
    window.pop.set(skips.or(scatter.words.fire));
    window.drop.set(written.and(this.retiring));
    scatter.words.valid.set(all(hasWord, skip.eq(0), wordsLeft.ne(0)));
    scatter.words.payload.set(window.word);
    scatter.ending.set(moved);
    scatter.block.set({ valid: waiting.valid.and(active.not()), payload: waiting.payload.block });
    this.stored.set(finishes.and(this.interrupting));

    when(skips, () => skip.set(skip.sub(1)));
    when(scatter.words.fire, () => wordsLeft.set(wordsLeft.sub(1)));
    when(finishes, () => {
      active.set(0);
      when(this.retiring, () => this.claimed.set(0));
    });
    when(waiting.valid.not(), () => waiting.payload.set(this.requestedCommand()));
    when(scatter.block.valid, () => {
      waiting.valid.set(0);
      active.set(1);
      skip.set(waiting.payload.skip);
      wordsLeft.set(waiting.payload.block.words);
      this.retiring.set(waiting.payload.retire);
      this.interrupting.set(waiting.payload.interrupt);
    });
  }

  private requestedCommand(): ValueOf<typeof this.Command> {
    const { data } = this.request.payload;
    const { retire, interrupt, skip, words } = DisposeWord.fromBits(data);
    return this.Command.of({
      block: this.shape.block(this.block.payload.address, words),
      skip,
      retire: retire.bit(0),
      interrupt: interrupt.bit(0),
    });
  }
}
