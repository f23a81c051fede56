/** What the processor prints in simulation: a trace, where it stands, and its last registers. */

import { NodeNumber, printReport } from "../defs/host.js";
import {
  all,
  Bool,
  cat,
  countWidth,
  hex,
  Module,
  mux,
  plusarg,
  UInt,
  when,
} from "../lang/index.js";
import { RegisterNumber, WordAddress } from "./control.js";
import { registerName } from "./isa/encoding.js";
import { stageTypes } from "./stages.js";
import { physicalRegister, type RegisterShape } from "./windows.js";

const REGISTERS = 2 ** RegisterNumber.width;

export class ProcessorReports extends Module<RegisterShape> {
  private readonly types = stageTypes(this.params);

  readonly node = this.input(NodeNumber);
  readonly report = this.input(Bool);
  /** The run is over, so nothing more is traced. */
  readonly halt = this.input(Bool);
  readonly commit = this.input(this.types.Commit);
  readonly status = this.input(this.types.Status);
  readonly inspect = this.output(this.types.InspectPort);
  /** Follows `stopped` once the registers are printed, so that the run does not end before. */
  readonly errorMode = this.output(Bool);

  private readonly cycle = this.reg(UInt(48), 0);
  /** A bubble's PC may be that of an annulled slot, which can lie in the next function. */
  private readonly lastPc = this.reg(WordAddress, 0);
  private readonly registersRead = this.reg(UInt(countWidth(REGISTERS + 1)), 0);

  protected build(): void {
    const { node, commit } = this;
    const { executed } = commit;
    const { context } = this.status.mode;
    const latestPc = mux(executed.valid, executed.pc, this.lastPc);
    const pc = hex(cat(latestPc, UInt(2).zero));
    this.lastPc.set(latestPc);
    this.cycle.set(this.cycle.add(1));
    when(all(plusarg("trace", 1).bit(0), commit.retires, this.halt.not()), () => {
      const line = { cycle: this.cycle, context, pc, instruction: hex(executed.instruction) };
      const show = (result: UInt): void =>
        printReport("trace", node, { ...line, result: hex(result) });
      const { result, size } = executed.control;
      when(result.is("loaded").and(size.is("double")), () =>
        show(cat(commit.result, commit.oddResult)),
      )
        .elseWhen(executed.writes, () => show(commit.result))
        .otherwise(() => printReport("trace", node, line));
    });
    when(this.report, () => {
      const trap = hex(commit.lastTrap);
      printReport("processor", node, { pc, context, errorMode: commit.stopped, trap });
    });
    this.printRegisters();
  }

  private printRegisters(): void {
    const { registersRead, status } = this;
    const finished = registersRead.eq(REGISTERS + 1);
    const reading = this.commit.stopped.and(finished.not());
    const show = (name: string, value: UInt): void =>
      printReport("register", this.node, { name, value: hex(value.extend(32)) });
    this.errorMode.set(finished);
    this.inspect.register.valid.set(reading);
    this.inspect.register.payload.set(
      physicalRegister(this.params, status.mode, registersRead.truncate(RegisterNumber.width)),
    );
    when(reading, () => {
      registersRead.set(registersRead.add(1));
      when(registersRead.eq(0), () => {
        show("psr", status.psr);
        show("wim", status.invalidWindows);
        show("y", status.y);
      });
      for (let index = 0; index < REGISTERS; index++) {
        when(registersRead.eq(index + 1), () =>
          show(registerName(index).slice(1), this.inspect.value),
        );
      }
    });
  }
}
