/** User-level atomicity: a message-interrupt disable that the kernel can revoke. */

import { DeviceBus } from "../../defs/device-bus.js";
import { ATOMICITY, MESSAGE_CONTROL_FIELDS, STYMIE_MODES } from "../../defs/messages.js";
import { type Access, serveRegisters, stored } from "../../defs/register-decoder.js";
import { NODE_REGISTERS } from "../../defs/registers.js";
import { TRAP } from "../../defs/traps.js";
import { all, Bool, Enum, Module, Struct, UInt, when } from "../../lang/index.js";
import { PackedWord } from "../../lib/packed-word.js";
import { Countdown } from "./countdown.js";
import { Head } from "./receiver.js";

export const MessageControl = PackedWord(MESSAGE_CONTROL_FIELDS);
const StymieMode = Enum("StymieMode", STYMIE_MODES);
const USER_BITS = ATOMICITY.asserted | ATOMICITY.timerForce;

/** Which of the presented access's kind must trap: any to shared memory, or those that miss. */
export const Stymie = Struct({ shared: Bool, misses: Bool });

export class Atomicity extends Module {
  readonly bus = this.input(DeviceBus);
  /** The processor's mode in this cycle. */
  readonly supervisor = this.input(Bool);
  readonly trapsEnabled = this.input(Bool);
  readonly head = this.input(Head);
  readonly retires = this.input(Bool);
  readonly control = this.output(MessageControl);
  readonly asserted = this.output(Bool);
  readonly timesOut = this.output(Bool);
  readonly stymie = this.output(Stymie);

  private readonly bits = this.reg(UInt(Object.keys(ATOMICITY).length), 0);
  private readonly controlBits = this.reg(UInt(MessageControl.width), 0);

  protected build(): void {
    const { bits, control, head, asserted } = this;
    const has = (mask: number): Bool => bits.and(mask).ne(0);
    const revocable = asserted.and(control.buffered.eq(0)).named("revocable");
    const watched = (supervisor: Bool): Bool =>
      supervisor.implies(control.watchSupervisor.bit(0).and(this.trapsEnabled));
    control.set(MessageControl.fromBits(this.controlBits));
    asserted.set(has(ATOMICITY.asserted));

    const forced = has(ATOMICITY.timerForce);
    const messageWaits = all(head.present, head.system.not(), this.retires.not());
    const timer = new Countdown(
      "atomicity",
      revocable.and(forced.or(messageWaits)).not(),
      watched(this.supervisor),
    );
    this.timesOut.set(timer.expires);

    const mode = StymieMode.fromBits(control.stymie);
    const restricted = revocable.and(watched(this.bus.request.payload.supervisor));
    this.stymie.set({
      shared: restricted.and(mode.eq("always")),
      misses: restricted.and(mode.eq("onMiss").or(mode.eq("onMissWithMessage").and(head.present))),
    });

    when(this.retires, () => bits.set(bits.and(0xf & ~ATOMICITY.disposePending)));
    const change = (access: Access, next: UInt): void => {
      access.setFull(asserted);
      bits.set(next);
    };
    const named = (data: UInt): UInt => data.truncate(bits.width).and(USER_BITS);
    serveRegisters(this.bus, NODE_REGISTERS, {
      atomicity: stored(bits),
      enableAtomicity: { onWrite: (data, access) => change(access, bits.or(named(data))) },
      disableAtomicity: {
        onWrite: (data, access) =>
          when(has(ATOMICITY.disposePending), () => access.fault(TRAP.disposeFailure))
            .elseWhen(has(ATOMICITY.extend), () => access.fault(TRAP.atomicityExtend))
            .otherwise(() => change(access, bits.and(named(data).not()))),
      },
      messageControl: stored(this.controlBits),
      atomicityTimeout: stored(timer.timeout),
      atomicityCountdown: { value: timer.left },
    });
  }
}
