/** Receiving: what the processor may see of the input window, and `ipicst`. */

import { addressSpaceOf } from "../../defs/address-space.js";
import { DeviceBus } from "../../defs/device-bus.js";
import {
  DISPOSE_FIELDS,
  DisposeWord,
  GROUP_BITS,
  MAJOR,
  Process,
  WINDOW_WORDS,
} from "../../defs/messages.js";
import { Flit } from "../../defs/network.js";
import { type Access, type Register, serveRegisters } from "../../defs/register-decoder.js";
import { NODE_REGISTERS } from "../../defs/registers.js";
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
import { CheckedBlock } from "./block-check.js";
import { DmaShape, WordCount } from "./dma-port.js";
import type { MessageParameters } from "./parameters.js";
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
export class Receiver extends Module<MessageParameters> {
  private readonly shape = new DmaShape(this.params);
  private readonly Command = Struct({
    block: this.shape.Block,
    skip: UInt(DISPOSE_FIELDS.skip),
    retire: Bool,
    interrupt: Bool,
  });
  private readonly window = this.instance(Window);
  private readonly scatter = this.instance(Scatter, addressSpaceOf(this.params));

  readonly process = this.input(Process).named("running");
  readonly buffered = this.input(Bool);
  readonly bus = this.input(DeviceBus);
  readonly block = this.input(CheckedBlock);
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

  private readonly request = this.bus.request.payload;
  private readonly visible = this.head.present.and(
    this.request.supervisor.or(this.head.system.or(this.head.diverted).not()),
  );

  protected build(): void {
    const { window, head, visible, block } = this;
    const settled = head.disposing.not().and(window.ended.or(window.count.eq(WINDOW_WORDS)));
    connect(window.flits, this.flits);
    connect(this.writes, this.scatter.writes);
    this.retires.set(0);
    this.classify();
    this.carryOut();

    serveRegisters(this.bus, NODE_REGISTERS, {
      window: this.windowRegister(),
      windowLength: {
        value: gate(window.count, visible),
        onRead: (access) => {
          access.waitFor(visible.implies(settled));
          access.setFull(visible.and(window.ended));
        },
      },
      dispose: {
        onWrite: (data, access) => this.dispose(access, DisposeWord.fromBits(data).words.eq(0)),
      },
      scatter: {
        onWrite: (_, access) => {
          access.waitFor(block.valid);
          when(block.valid, () => this.dispose(access, block.payload.good));
        },
      },
      unstoredWords: {
        value: this.wordsLeft,
        onRead: (access) => access.waitFor(head.disposing.not()),
      },
    });
  }

  private classify(): void {
    const { process } = this;
    const { valid, payload } = this.window.header;
    const present = valid.and(this.claimed.not());
    const active = below(payload.major, MAJOR.call).and(below(payload.major, MAJOR.user).not());
    const foreign = this.params.groups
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
  private windowRegister(): Register {
    const { window, visible } = this;
    const { size } = this.request;
    const index = this.addressedWord().extend(WindowCount.width);
    const [has, hasOdd] = [index, index.or(1)].map((each) => visible.and(each.lt(window.count)));
    const arrived = window.ended.or(mux(size.eq("double"), hasOdd, has));
    return {
      value: gate(window.word, has),
      oddValue: gate(window.oddWord, hasOdd),
      onRead: (access) => {
        access.waitFor(visible.implies(arrived.and(this.head.disposing.not())));
        access.setFull(has);
      },
    };
  }

  private addressedWord(): UInt {
    return this.request.address.shr(2).truncate(WindowIndex.width);
  }

  private dispose(access: Access, goodBlock: Bool): void {
    const { waiting } = this;
    const { data, supervisor } = this.request;
    const { retire } = DisposeWord.fromBits(data);
    when(this.buffered.and(supervisor.not()), () => access.fault(TRAP.bufferedDispose))
      .elseWhen(this.visible.not(), () => access.fault(TRAP.badDispose))
      .elseWhen(goodBlock.not(), () => access.fault(TRAP.badDma))
      .otherwise(() => {
        access.waitFor(waiting.valid.not());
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
    const { data } = this.request;
    const { retire, interrupt, skip, words } = DisposeWord.fromBits(data);
    return this.Command.of({
      block: this.shape.block(this.block.payload.address, words),
      skip,
      retire: retire.bit(0),
      interrupt: interrupt.bit(0),
    });
  }
}
