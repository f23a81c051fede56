/** What software learns of the message unit as a whole: its status, and its interrupts. */

import { DeviceBus } from "../../defs/device-bus.js";
import { MESSAGE_INTERRUPTS, MESSAGE_STATUS_FIELDS } from "../../defs/messages.js";
import type { MessageInterrupt } from "../../defs/messages.js";
import { serveRegisters, stored } from "../../defs/register-decoder.js";
import { NODE_REGISTERS } from "../../defs/registers.js";
import { INTERRUPT_LEVEL } from "../../defs/traps.js";
import { all, Bool, fromBools, Module, Struct, UInt } from "../../lang/index.js";
import { gate } from "../../lib/index.js";
import { PackedWord } from "../../lib/packed-word.js";
import { Countdown } from "./countdown.js";
import { Head } from "./receiver.js";

const InterruptSet = UInt(MESSAGE_INTERRUPTS.length);
const Status = PackedWord(MESSAGE_STATUS_FIELDS);

function interruptSet(raised: Partial<Record<MessageInterrupt, Bool>>): UInt {
  return fromBools(MESSAGE_INTERRUPTS.map((name) => raised[name] ?? Bool.of(0)));
}

/** An arrival interrupts while its message is at the head. An event does until it is cleared. */
export class MessageStatus extends Module {
  readonly bus = this.input(DeviceBus);
  readonly head = this.input(Head);
  readonly atomic = this.input(Bool);
  readonly sending = this.input(Bool);
  /** A flit waits, and none leaves. */
  readonly stuck = this.input(Bool);
  readonly happened = this.input(
    Struct({ sent: Bool, stored: Bool, space: Bool, atomicityTimeout: Bool }),
  );
  readonly congested = this.output(Bool);

  private readonly latched = this.reg(InterruptSet, 0);
  private readonly enabled = this.reg(InterruptSet, 0);

  protected build(): void {
    const { latched, enabled } = this;
    const congestion = new Countdown("congestion", this.stuck.not(), Bool.of(1));
    const { sent, stored: wasStored, space, atomicityTimeout } = this.happened;
    const events = {
      sent,
      stored: wasStored,
      space,
      atomicityTimeout,
      congestion: congestion.expires,
    };
    const pending = this.arrivals().or(latched).named("pending");
    const raised = pending.and(enabled).named("raised");
    const cleared = this.wire(InterruptSet).named("cleared");
    cleared.set(0);
    latched.set(latched.and(cleared.not()).or(interruptSet(events)));
    this.congested.set(congestion.expires);

    serveRegisters(
      this.bus,
      NODE_REGISTERS,
      {
        messageStatus: { value: this.status() },
        interruptsPending: {
          value: pending,
          onWrite: (data) => cleared.set(data.truncate(cleared.width)),
        },
        interruptsEnabled: stored(enabled),
        congestionTimeout: stored(congestion.timeout),
        congestionCountdown: { value: congestion.left },
      },
      MESSAGE_INTERRUPTS.map((name, i) => [INTERRUPT_LEVEL[name], raised.bit(i)]),
    );
  }

  private arrivals(): UInt {
    const { present, system, diverted, disposing } = this.head;
    const waiting = interruptSet({
      userMessage: all(present, system.or(diverted).not(), this.atomic.not()),
      systemMessage: system,
      divertedMessage: diverted,
    });
    return gate(waiting, disposing.not());
  }

  private status(): UInt {
    const { present, system, diverted, disposing, group } = this.head;
    const { supervisor } = this.bus.request.payload;
    return Status.of({
      present: present.and(supervisor.or(system.or(diverted).not())).asUInt(),
      system: system.and(supervisor).asUInt(),
      sending: this.sending.asUInt(),
      disposing: disposing.asUInt(),
      group: gate(group, supervisor),
    }).asUInt();
  }
}
