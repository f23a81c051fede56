/** What the processor prints in simulation: a trace, where it stands, and its last registers. */

import { NodeNumber, printReport } from "../defs/host.js";
import type { CpuParameters } from "../defs/parameters.js";
import { TrapType, Word } from "../defs/processor-ports.js";
import {
  Bool,
  cat,
  countWidth,
  hex,
  Module,
  mux,
  plusarg,
  typeOf,
  UInt,
  Valid,
  when,
} from "../lang/index.js";
import { registerName } from "./isa/encoding.js";
import { RegisterNumber, stageTypes } from "./stages.js";
import { placeOf } from "./windows.js";

const REGISTERS = 2 ** RegisterNumber.width;

export class ProcessorReports extends Module<CpuParameters> {
  private readonly types = stageTypes(this.params);

  readonly node = this.input(NodeNumber);
  readonly report = this.input(Bool);
  readonly executed = this.input(this.types.Executed);
  /** An instruction retires, and the run is not yet over. */
  readonly retires = this.input(Bool);
  readonly result = this.input(Word);
  /** The second word that LDD loads. */
  readonly oddResult = this.input(Word);
  readonly status = this.input(this.types.Status);
  readonly psr = this.input(Word);
  readonly trapType = this.input(TrapType);
  readonly stopped = this.input(Bool);
  readonly inspect = this.output(Valid(this.types.Place));
  readonly inspected = this.input(Word);
  /** Follows `stopped` once the registers are printed, so that the run does not end before. */
  readonly errorMode = this.output(Bool);

  private readonly cycle = this.reg(UInt(48), 0);
  /** A bubble's PC may be that of an annulled slot, which can lie in the next function. */
  private readonly lastPc = this.reg(typeOf(this.executed.pc), 0);
  private readonly registersRead = this.reg(UInt(countWidth(REGISTERS + 1)), 0);

  protected build(): void {
    const { node, executed } = this;
    const { context } = this.status.mode;
    const place = mux(executed.valid, executed.pc, this.lastPc);
    const pc = hex(cat(place, UInt(2).zero));
    this.lastPc.set(place);
    this.cycle.set(this.cycle.add(1));
    when(plusarg("trace", 1).bit(0).and(this.retires), () => {
      const line = { cycle: this.cycle, context, pc, instruction: hex(executed.instruction) };
      const show = (result: UInt): void =>
        printReport("trace", node, { ...line, result: hex(result) });
      const { result, size } = executed.control;
      when(result.is("loaded").and(size.is("double")), () => show(cat(this.result, this.oddResult)))
        .elseWhen(executed.writes, () => show(this.result))
        .otherwise(() => printReport("trace", node, line));
    });
    when(this.report, () => {
      const trap = hex(this.trapType);
      printReport("processor", node, { pc, context, errorMode: this.stopped, trap });
    });
    this.printRegisters();
  }

  private printRegisters(): void {
    const { registersRead, status } = this;
    const finished = registersRead.eq(REGISTERS + 1);
    const reading = this.stopped.and(finished.not());
    const show = (name: string, value: UInt): void =>
      printReport("register", this.node, { name, value: hex(value.extend(32)) });
    this.errorMode.set(finished);
    this.inspect.valid.set(reading);
    this.inspect.payload.set(
      placeOf(this.params, status.mode, registersRead.truncate(RegisterNumber.width)),
    );
    when(reading, () => {
      registersRead.set(registersRead.add(1));
      when(registersRead.eq(0), () => {
        show("psr", this.psr);
        show("wim", status.invalidWindows);
        show("y", status.y);
      });
      for (let index = 0; index < REGISTERS; index++) {
        when(registersRead.eq(index + 1), () => show(registerName(index).slice(1), this.inspected));
      }
    });
  }
}
