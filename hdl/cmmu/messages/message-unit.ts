/** Everything between the processor and the message channel. */

import { NodeNumber } from "../../defs/host.js";
import { MESSAGE_INTERRUPTS, MESSAGE_STATUS_FIELDS, Process } from "../../defs/messages.js";
import type { MessageInterrupt } from "../../defs/messages.js";
import { Flit } from "../../defs/network.js";
import type { MachineParameters } from "../../defs/parameters.js";
import { DataRequest } from "../../defs/processor-ports.js";
import {
  all,
  Bool,
  connect,
  fromBools,
  Module,
  Stream,
  Struct,
  UInt,
  Valid,
} from "../../lang/index.js";
import { gate, recordOf } from "../../lib/index.js";
import { PackedWord } from "../../lib/packed-word.js";
import { joinReplies, RegisterBus, RegisterReply } from "../register-bus.js";
import { Atomicity, Stymie } from "./atomicity.js";
import { BlockCheck, Translation } from "./block-check.js";
import { Countdown } from "./countdown.js";
import { Descriptor } from "./descriptor.js";
import { DmaShape } from "./dma-port.js";
import { Gather } from "./gather.js";
import { Receiver } from "./receiver.js";
import { Sender } from "./sender.js";

export const MESSAGE_EVENTS = [
  "messagesSent",
  "messagesReceived",
  "messagesDiverted",
  "congestions",
] as const;
const InterruptSet = UInt(MESSAGE_INTERRUPTS.length);
const Status = PackedWord(MESSAGE_STATUS_FIELDS);

function interruptSet(raised: Partial<Record<MessageInterrupt, Bool>>): UInt {
  return fromBools(MESSAGE_INTERRUPTS.map((name) => raised[name] ?? Bool.of(0)));
}

/** An access that it holds has changed nothing, so it may be given up for an interrupt. */
export class MessageUnit extends Module<MachineParameters> {
  readonly node = this.input(NodeNumber);
  readonly process = this.input(Process).named("running");
  readonly supervisor = this.input(Bool);
  readonly trapsEnabled = this.input(Bool);
  /** Its address is not translated. */
  readonly request = this.input(Valid(DataRequest));
  readonly translation = this.input(Translation);
  readonly reply = this.output(RegisterReply);
  readonly foreign = this.output(Bool);
  readonly stymie = this.output(Stymie);
  /** Those that are both pending and enabled. */
  readonly interrupts = this.output(Struct(recordOf(MESSAGE_INTERRUPTS, () => Bool)));
  readonly events = this.output(Struct(recordOf(MESSAGE_EVENTS, () => Bool)));
  readonly dma = this.output(new DmaShape(this.params).Port);
  readonly outgoing = this.output(Stream(Flit));
  readonly incoming = this.input(Stream(Flit));

  private readonly blockCheck = this.instance(BlockCheck, this.params);
  private readonly descriptor = this.instance(Descriptor, this.params);
  private readonly sender = this.instance(Sender, this.params);
  private readonly gather = this.instance(Gather, this.params);
  private readonly receiver = this.instance(Receiver, this.params);
  private readonly atomicity = this.instance(Atomicity);
  private readonly latched = this.reg(InterruptSet, 0);
  private readonly enabled = this.reg(InterruptSet, 0);
  private readonly ownReply = this.wire(RegisterReply);

  protected build(): void {
    const { descriptor, receiver, atomicity } = this;
    for (const block of [descriptor, receiver, atomicity]) block.request.set(this.request);
    this.reply.set(joinReplies([descriptor.reply, receiver.reply, atomicity.reply, this.ownReply]));
    this.checkBlocks();
    this.connectOutput();
    this.connectInput();
    this.raiseInterrupts();
  }

  private checkBlocks(): void {
    const { blockCheck } = this;
    const { done, fault } = this.reply.response;
    blockCheck.node.set(this.node);
    blockCheck.request.set(this.request.payload);
    blockCheck.translation.set(this.translation);
    blockCheck.ends.set(done.or(fault));
    for (const user of [this.descriptor, this.receiver]) user.block.set(blockCheck.block);
  }

  private connectOutput(): void {
    const { descriptor, sender, gather } = this;
    sender.node.set(this.node);
    descriptor.process.set(this.process);
    connect(sender.slots, descriptor.slots);
    connect(sender.launched, descriptor.launched);
    connect(gather.blocks, sender.blocks);
    connect(sender.gathered, gather.words);
    connect(this.outgoing, sender.flits);
    connect(this.dma.reads, gather.reads);
    gather.read.set(this.dma.read);
  }

  private connectInput(): void {
    const { receiver, atomicity } = this;
    receiver.process.set(this.process);
    receiver.buffered.set(atomicity.control.buffered.bit(0));
    this.foreign.set(receiver.foreign);
    connect(receiver.flits, this.incoming);
    connect(this.dma.writes, receiver.writes);
    atomicity.supervisor.set(this.supervisor);
    atomicity.trapsEnabled.set(this.trapsEnabled);
    atomicity.head.set(receiver.head);
    atomicity.retires.set(receiver.retires);
    this.stymie.set(atomicity.stymie);
  }

  /** The output is congested while a flit waits and none leaves. */
  private congestionTimer(): Countdown {
    const { outgoing, incoming } = this;
    const needsInput = this.atomicity.control.bothStuck.bit(0);
    const stuck = all(
      this.sender.due,
      outgoing.ready.not(),
      needsInput.implies(incoming.ready.not()),
    );
    return new Countdown("congestion", stuck.not(), Bool.of(1));
  }

  private raiseInterrupts(): void {
    const { descriptor, receiver, atomicity, latched, enabled } = this;
    const { present, system, diverted, disposing } = receiver.head;
    const { launched } = descriptor;
    const congestion = this.congestionTimer();
    const hidden = system.or(diverted);
    const arrivals = interruptSet({
      userMessage: all(present, hidden.not(), atomicity.asserted.not()),
      systemMessage: system,
      divertedMessage: diverted,
    });
    const happened = interruptSet({
      sent: launched.fire.and(launched.payload.interrupt),
      stored: receiver.stored,
      space: descriptor.hasSpace,
      atomicityTimeout: atomicity.timesOut,
      congestion: congestion.expires,
    });
    const pending = gate(arrivals, disposing.not()).or(latched).named("pending");
    const raised = pending.and(enabled).toBools();
    this.interrupts.set(
      recordOf(MESSAGE_INTERRUPTS, (name) => raised[MESSAGE_INTERRUPTS.indexOf(name)]),
    );
    this.events.set({
      messagesSent: launched.fire,
      messagesReceived: receiver.retires,
      messagesDiverted: receiver.retires.and(diverted),
      congestions: congestion.expires,
    });

    const { supervisor } = this.request.payload;
    const status = Status.of({
      present: present.and(supervisor.or(hidden.not())).asUInt(),
      system: system.and(supervisor).asUInt(),
      sending: launched.valid.asUInt(),
      disposing: disposing.asUInt(),
      group: gate(receiver.head.group, supervisor),
    });
    const cleared = this.wire(InterruptSet).named("cleared");
    const bus = new RegisterBus(this.request, this.ownReply);
    cleared.set(0);
    latched.set(latched.and(cleared.not()).or(happened));
    bus.decode({
      messageStatus: bus.constant(status.asUInt()),
      interruptsPending: {
        read: () => bus.answer(pending),
        write: (data) => {
          bus.answer();
          cleared.set(data.truncate(cleared.width));
        },
      },
      interruptsEnabled: bus.stored(enabled),
      congestionTimeout: bus.stored(congestion.timeout),
      congestionCountdown: bus.constant(congestion.left),
    });
  }
}
