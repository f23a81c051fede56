import { HostCommand } from "../../hdl/defs/host-commands.js";
import { NodeNumber, printReport } from "../../hdl/defs/host.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { Bool, finish, hex, Module, plusarg, print, UInt, when } from "../../hdl/lang/index.js";
import { Machine } from "../../hdl/machine/machine.js";
import { BYTE_MARK, MAX_CYCLES_PLUSARG, PROGRESS_PLUSARG } from "../run/protocol.js";

/**
 * Plays the host in simulation: prints the bridge's bytes, and raises `stop` at the cycle limit or
 * when it is interrupted.
 */
export class Harness extends Module<MachineParameters> {
  readonly interrupted = this.input(Bool);

  private readonly machine = this.instance(Machine, this.params);
  private readonly cycle = this.reg(UInt(64), 0);
  private readonly ended = this.reg(Bool, 0);

  protected build(): void {
    const { toHost, stop, ended, command } = this.machine;
    const limit = plusarg(MAX_CYCLES_PLUSARG, 64);
    this.cycle.set(this.cycle.add(1));
    stop.set(limit.ne(0).and(this.cycle.add(1).ge(limit)).or(this.interrupted));
    const mask = plusarg(PROGRESS_PLUSARG, 32);
    when(mask.ne(0).and(this.cycle.truncate(mask.width).and(mask).eq(mask)), () =>
      printReport("progress", NodeNumber.zero, { cycle: this.cycle.add(1) }),
    );

    command.valid.set(0);
    command.payload.set(HostCommand.zero);
    toHost.ready.set(1);
    when(toHost.valid, () => print(BYTE_MARK, hex(toHost.payload)));

    // Icarus drops the prints that share a cycle with `finish`.
    this.ended.set(ended);
    when(this.ended, finish);
  }
}
