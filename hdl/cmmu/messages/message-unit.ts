/** Everything between the processor and the message channel. */

import { addressSpaceOf } from "../../defs/address-space.js";
import { connectDevices, DeviceBus } from "../../defs/device-bus.js";
import { NodeNumber } from "../../defs/host.js";
import { Process } from "../../defs/messages.js";
import { Flit } from "../../defs/network.js";
import { all, Bool, connect, Module, Stream, Struct } from "../../lang/index.js";
import { recordOf } from "../../lib/index.js";
import { Atomicity, Stymie } from "./atomicity.js";
import { BlockAddress, BlockCheck } from "./block-check.js";
import { Descriptor } from "./descriptor.js";
import { DmaShape } from "./dma-port.js";
import { Gather } from "./gather.js";
import type { MessageParameters } from "./parameters.js";
import { Receiver } from "./receiver.js";
import { Sender } from "./sender.js";
import { MessageStatus } from "./status.js";

export const MESSAGE_EVENTS = [
  "messagesSent",
  "messagesReceived",
  "messagesDiverted",
  "congestions",
] as const;

/** An access that it holds has changed nothing, so it may be given up for an interrupt. */
export class MessageUnit extends Module<MessageParameters> {
  readonly node = this.input(NodeNumber);
  readonly process = this.input(Process).named("running");
  readonly supervisor = this.input(Bool);
  readonly trapsEnabled = this.input(Bool);
  /** Its addresses are not translated. */
  readonly bus = this.input(DeviceBus);
  readonly address = this.input(BlockAddress);
  readonly foreign = this.output(Bool);
  readonly stymie = this.output(Stymie);
  readonly events = this.output(Struct(recordOf(MESSAGE_EVENTS, () => Bool)));
  readonly dma = this.output(new DmaShape(this.params).Port);
  readonly outgoing = this.output(Stream(Flit));
  readonly incoming = this.input(Stream(Flit));

  private readonly blockCheck = this.instance(BlockCheck, addressSpaceOf(this.params));
  private readonly descriptor = this.instance(Descriptor, { nodes: this.params.nodes });
  private readonly sender = this.instance(Sender, this.params);
  private readonly gather = this.instance(Gather, addressSpaceOf(this.params));
  private readonly receiver = this.instance(Receiver, this.params);
  private readonly atomicity = this.instance(Atomicity);
  private readonly status = this.instance(MessageStatus);

  protected build(): void {
    const { descriptor, receiver, atomicity, status } = this;
    connectDevices(this.bus, [descriptor.bus, receiver.bus, atomicity.bus, status.bus]);
    this.checkBlocks();
    this.connectOutput();
    this.connectInput();
    this.connectStatus();
  }

  private checkBlocks(): void {
    const { blockCheck } = this;
    const { done, fault } = this.bus.reply.response;
    blockCheck.node.set(this.node);
    blockCheck.request.set(this.bus.request.payload);
    blockCheck.address.set(this.address);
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

  private connectStatus(): void {
    const { status, descriptor, receiver, atomicity, outgoing, incoming } = this;
    const { launched } = descriptor;
    const needsInput = atomicity.control.bothStuck.bit(0);
    status.head.set(receiver.head);
    status.atomic.set(atomicity.asserted);
    status.sending.set(launched.valid);
    status.stuck.set(
      all(this.sender.due, outgoing.ready.not(), needsInput.implies(incoming.ready.not())),
    );
    status.happened.set({
      sent: launched.fire.and(launched.payload.interrupt),
      stored: receiver.stored,
      space: descriptor.hasSpace,
      atomicityTimeout: atomicity.timesOut,
    });
    this.events.set({
      messagesSent: launched.fire,
      messagesReceived: receiver.retires,
      messagesDiverted: receiver.retires.and(receiver.head.diverted),
      congestions: status.congested,
    });
  }
}
