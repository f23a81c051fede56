/** The top level of a board: clock, reset, serial line and lamps round the machine. */

import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import {
  Bool,
  clockDomain,
  fromBools,
  instance,
  Module,
  reg,
  UInt,
} from "../../../hdl/lang/index.js";
import { synchroniseReset } from "../../../hdl/lib/index.js";
import { SerialMachine } from "../../../hdl/machine/serial-machine.js";
import { DEFAULT_BAUD } from "../../../hdl/defs/serial.js";
import type { Board } from "./board.js";

export interface BoardTopParameters {
  readonly board: Board;
  readonly machine: MachineParameters;
  readonly mhz: number;
  readonly boot: readonly number[];
}

export class BoardTop extends Module<BoardTopParameters> {
  static override readonly moduleName = "board";

  readonly oscillator = this.input(Bool);
  readonly resetButton = this.input(Bool);
  readonly rx = this.input(Bool);
  readonly tx = this.output(Bool);
  /** From bit 0: ready, running, ended, failed. */
  readonly led = this.output(UInt(4));
  /** Held high, so that the ESP32 beside the FPGA does not restart it. */
  readonly esp32Boot = this.params.board.hasEsp32 ? this.output(Bool) : undefined;
  /** The same, where later revisions of the board have it. */
  readonly esp32BootV316 = this.params.board.hasEsp32 ? this.output(Bool) : undefined;

  protected build(): void {
    const { board, machine, mhz, boot } = this.params;
    const { clock, locked } = board.pll(this.oscillator, mhz);
    const held = synchroniseReset(clock, this.resetButton.or(locked.not()).named("resetRequest"));
    // `held` rises at any time, and the machine's reset must keep to the clock.
    const reset = clockDomain({ clock, resetStyle: "none" }).run(() =>
      reg(Bool, 1).named("machineReset"),
    );
    reset.set(held);

    const divisor = (mhz * 1_000_000) / DEFAULT_BAUD;
    const serial = clockDomain({ clock, reset }).run(() =>
      instance(SerialMachine, { machine, divisor, boot }, "serial"),
    );
    serial.rx.set(this.rx);
    this.tx.set(serial.tx);
    this.led.set(fromBools([reset.not(), serial.running, serial.ended, serial.failed]));
    this.esp32Boot?.set(1);
    this.esp32BootV316?.set(1);
  }
}
