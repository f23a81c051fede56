/** The kernel's registers for the secondary network. */

import { ASI } from "../defs/asi.js";
import { DeviceBus } from "../defs/device-bus.js";
import { NodeNumber } from "../defs/host.js";
import { Word } from "../defs/processor-ports.js";
import { serveRegisters } from "../defs/register-decoder.js";
import { NODE_REGISTERS } from "../defs/registers.js";
import {
  SECONDARY_COMMAND,
  SECONDARY_MACHINE_FIELDS,
  SECONDARY_STATUS,
} from "../defs/translation.js";
import { INTERRUPT_LEVEL } from "../defs/traps.js";
import { Bool, Module, type UInt, when } from "../lang/index.js";
import { gate } from "../lib/index.js";
import { PackedWord } from "../lib/packed-word.js";
import { RingSymbol, SecondaryStation } from "./secondary.js";

const MachineInfo = PackedWord(SECONDARY_MACHINE_FIELDS);

/** An access waits while the ring uses the station's buffers. The group flag lives here too. */
export class SecondaryRegisters extends Module<{ readonly nodes: number }> {
  readonly bus = this.input(DeviceBus);
  readonly node = this.input(NodeNumber);
  readonly upstream = this.input(RingSymbol);
  readonly downstream = this.output(RingSymbol);
  /** A user looks for a message, and another group's is at the head. */
  readonly wrongGroup = this.input(Bool);

  private readonly station = this.instance(SecondaryStation);
  private readonly groupFlag = this.reg(Bool, 0);

  protected build(): void {
    const { station, groupFlag } = this;
    station.node.set(this.node);
    station.upstream.set(this.upstream);
    this.downstream.set(station.downstream);
    this.serveKernel();
    when(station.command.and(SECONDARY_COMMAND.clearGroupFlag).ne(0), () => groupFlag.set(0));
    when(this.wrongGroup, () => groupFlag.set(1));
  }

  private serveKernel(): void {
    const { station } = this;
    const { asi, address, data } = this.bus.request.payload;
    const machine = MachineInfo.of({
      node: this.node.extend(SECONDARY_MACHINE_FIELDS.node),
      nodes: this.params.nodes,
    });
    station.slot.set({
      incoming: asi.eq(ASI.secondaryInput),
      word: address.shr(2).truncate(station.slot.word.width),
    });
    station.write.set({ valid: 0, payload: data });
    station.command.set(0);
    const ready = station.busy.not();
    serveRegisters(
      this.bus,
      NODE_REGISTERS,
      {
        secondaryOutput: { ready, value: station.word, onWrite: () => station.write.valid.set(1) },
        secondaryInput: { ready, value: station.word },
        secondaryMachine: { ready, value: machine.asUInt() },
        secondaryStatus: {
          ready,
          value: this.status(),
          onWrite: () => station.command.set(data.truncate(station.command.width)),
        },
      },
      [
        [INTERRUPT_LEVEL.divertedMessage, this.groupFlag],
        [INTERRUPT_LEVEL.secondary, station.status.received],
      ],
    );
  }

  private status(): UInt {
    const { sending, refused, receiving, received } = this.station.status;
    const flags = { sending, refused, receiving, received, groupFlag: this.groupFlag };
    return Object.entries(flags)
      .map(([name, flag]) => gate(Word.of(SECONDARY_STATUS[name as keyof typeof flags]), flag))
      .reduce((a, b) => a.or(b));
  }
}
