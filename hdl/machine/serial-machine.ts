/** The machine behind a serial port, as a board holds it. */

import { PacketReceiver, PacketSender } from "../bridge/serial/packets.js";
import { RequestServer } from "../bridge/serial/request-server.js";
import { RomPlayer } from "../bridge/serial/rom-player.js";
import { withoutOptionalDefaults } from "../defs/keys.js";
import { KEYS, type MachineParameters } from "../defs/parameters.js";
import { CYCLE_LIMIT_BITS, SERIAL_VERSION } from "../defs/serial.js";
import { Bool, connect, Module, UInt, when } from "../lang/index.js";
import { UartReceiver, UartTransmitter } from "../lib/index.js";
import { Machine } from "./machine.js";

export interface SerialMachineParameters {
  readonly machine: MachineParameters;
  /** Clock cycles in one bit. */
  readonly divisor: number;
  /** Requests, framed as a host would send them, that are played at reset. May be empty. */
  readonly boot: readonly number[];
}

/** A key that is at its default is left out, so a host that lacks it can still use the board. */
function describe(machine: MachineParameters): number[] {
  const config = JSON.stringify(withoutOptionalDefaults(KEYS, machine));
  return [SERIAL_VERSION, ...new TextEncoder().encode(config)];
}

/** The host can change the program, so one bitstream serves for all. */
export class SerialMachine extends Module<SerialMachineParameters> {
  readonly rx = this.input(Bool);
  readonly tx = this.output(Bool);
  /** For lamps. All are low until a program starts. */
  readonly running = this.output(Bool);
  readonly ended = this.output(Bool);
  readonly failed = this.output(Bool);

  private readonly machine = this.instance(Machine, this.params.machine);
  private readonly uartIn = this.instance(UartReceiver, { divisor: this.params.divisor });
  private readonly uartOut = this.instance(UartTransmitter, { divisor: this.params.divisor });
  private readonly receiver = this.instance(PacketReceiver);
  private readonly sender = this.instance(PacketSender);
  private readonly server = this.instance(RequestServer, {
    description: describe(this.params.machine),
    hasBootProgram: this.params.boot.length > 0,
  });
  private readonly bootRom =
    this.params.boot.length > 0 ? this.instance(RomPlayer, { bytes: this.params.boot }) : undefined;

  private readonly started = this.reg(Bool, 0);
  private readonly stopping = this.reg(Bool, 0);
  /** Zero if the run has no limit. */
  private readonly cyclesLeft = this.reg(UInt(CYCLE_LIMIT_BITS), 0);

  protected build(): void {
    const { machine, server, receiver, sender } = this;
    this.feedReceiver();
    connect(server.request, receiver.packet);
    server.remaining.set(receiver.remaining);
    receiver.discard.set(server.discard);
    connect(sender.packet, server.reply);
    connect(this.uartOut.data, sender.bytes);
    this.tx.set(this.uartOut.tx);

    connect(machine.command, server.command);
    server.answer.set(machine.answer);
    connect(server.events, machine.toHost);
    this.followRun();
  }

  /** A byte that cannot be taken is lost, and the host repeats its request. */
  private feedReceiver(): void {
    const { bootRom, uartIn } = this;
    const { bytes } = this.receiver;
    uartIn.rx.set(this.rx);
    bytes.valid.set(uartIn.data.valid);
    bytes.payload.set(uartIn.data.payload);
    if (bootRom === undefined) return;
    bootRom.rewind.set(this.server.boot);
    bootRom.bytes.ready.set(bytes.ready);
    when(bootRom.finished.not(), () => {
      bytes.valid.set(bootRom.bytes.valid);
      bytes.payload.set(bootRom.bytes.payload);
    });
  }

  private followRun(): void {
    const { machine, server, started, stopping, cyclesLeft } = this;
    machine.stop.set(stopping.or(cyclesLeft.eq(1)));
    server.stopping.set(stopping);
    this.running.set(started.and(machine.ended.not()));
    this.ended.set(started.and(machine.ended));
    this.failed.set(started.and(machine.failed));

    when(cyclesLeft.gt(1), () => cyclesLeft.set(cyclesLeft.sub(1)));
    // With no boot ROM, the nodes run what memory holds after a reset, though nothing has started.
    when(server.stop, () => stopping.set(1));
    when(server.start.valid.and(started.not()), () => {
      started.set(1);
      stopping.set(0);
      cyclesLeft.set(server.start.payload);
    });
    when(server.cleared, () => {
      started.set(0);
      stopping.set(0);
      cyclesLeft.set(0);
    });
  }
}
