/**
 * Sparcle: a SPARC V8 integer unit with several contexts. Its four stages are fetch, decode,
 * execute and memory, and it completes an instruction a cycle. docs/sparcle.md lists the exceptions.
 *
 *      fetch port                                               data port
 *          |             issued               executed              |
 *        fetch -- decode --[]---- execute -------[]------------- memory
 *                    |             |   |                        |  |  |
 *                    |             |   +--- execution units ----+  |  | commit
 *                    +-------------+------- register file ---------+  |
 *                                                            PSR, state registers
 *
 * The stages move in lock step, under the memory stage's control. Each `[]` is a stage register,
 * which belongs to the stage before it.
 */

import { NodeNumber } from "../defs/host.js";
import type { CpuParameters } from "../defs/parameters.js";
import { ContextMask, DataPort, FetchPort, InterruptLevel } from "../defs/processor-ports.js";
import { Bool, connect, Module } from "../lang/index.js";
import { DecodeStage } from "./decode-stage.js";
import { ExecuteStage } from "./execute-stage.js";
import { FetchStage } from "./fetch-stage.js";
import { MemoryStage } from "./memory-stage.js";
import { ProcessorState } from "./processor-state.js";
import { RegisterFile } from "./register-file.js";
import { ProcessorReports } from "./reports.js";
import { StateRegisters } from "./state-registers.js";
import { UnitDispatcher } from "./units/dispatcher.js";
import { type Repertoire, repertoireOf } from "./units/index.js";

export class Sparcle extends Module<CpuParameters> {
  readonly fetch = this.output(FetchPort);
  readonly data = this.output(DataPort);
  readonly interruptLevel = this.input(InterruptLevel);
  /** Clears each context's WAIT bit. */
  readonly wake = this.input(ContextMask(this.params.contexts));
  /** Issues no more instructions. Those already issued go on. */
  readonly halt = this.input(Bool);
  /** For simulation: the number that prints carry, and a pulse that prints the PC. */
  readonly node = this.input(NodeNumber);
  readonly report = this.input(Bool);
  /** Pulses, each in the cycle after its event. */
  readonly retired = this.output(Bool);
  readonly contextSwitched = this.output(Bool);
  readonly errorMode = this.output(Bool);

  private readonly shape = { contexts: this.params.contexts, windows: this.params.windows };
  private readonly fetchStage = this.instance(FetchStage);
  private readonly decodeStage = this.instance(DecodeStage, {
    ...this.shape,
    instructions: this.repertoire().instructions,
  });
  private readonly executeStage = this.instance(ExecuteStage, this.shape);
  private readonly memoryStage = this.instance(MemoryStage, this.shape);
  private readonly units = this.instance(UnitDispatcher, this.repertoire());
  private readonly registers = this.instance(RegisterFile, this.shape);
  private readonly state = this.instance(ProcessorState, this.shape);
  private readonly stateRegisters = this.instance(StateRegisters, this.shape);
  private readonly reports = this.instance(ProcessorReports, this.shape);

  /** @internal The instructions that this processor executes, and its execution units. */
  protected repertoire(): Repertoire {
    return repertoireOf(this.params);
  }

  protected build(): void {
    this.joinStages();
    this.joinRegisterFile();
    this.joinState();
    this.joinSignals();
  }

  private joinStages(): void {
    const { fetchStage, decodeStage, executeStage, memoryStage, units } = this;
    connect(this.fetch, fetchStage.port);
    connect(decodeStage.fromFetch, fetchStage.toDecode);
    connect(executeStage.fromDecode, decodeStage.toExecute);
    connect(fetchStage.fromExecute, executeStage.toFetch);
    connect(memoryStage.fromExecute, executeStage.toMemory);
    connect(this.data, memoryStage.port);
    connect(units.port.preview, executeStage.unit);
    connect(units.port.operation, memoryStage.unit);
    for (const block of [fetchStage, decodeStage, executeStage, this.registers, this.state]) {
      block.pipeline.set(memoryStage.pipeline);
    }
  }

  private joinRegisterFile(): void {
    const { registers } = this;
    connect(registers.decode, this.decodeStage.sources);
    connect(registers.execute, this.executeStage.operands);
    connect(registers.writeBack, this.memoryStage.registers);
    connect(registers.contextSwitch, this.state.registers);
    connect(registers.inspect, this.reports.inspect);
  }

  /** The memory stage commits to the state, which every stage then sees. */
  private joinState(): void {
    const { decodeStage, executeStage, memoryStage, state, stateRegisters, reports } = this;
    for (const block of [state, stateRegisters, reports]) block.commit.set(memoryStage.commit);
    for (const block of [decodeStage, stateRegisters]) block.committed.set(state.committed);
    for (const block of [decodeStage, executeStage]) block.correction.set(state.correction);
    for (const block of [executeStage, memoryStage, state, reports]) {
      block.status.set(stateRegisters.status);
    }
    memoryStage.stateValue.set(stateRegisters.value);
    memoryStage.belowLimit.set(stateRegisters.belowLimit);
    this.fetchStage.entry.set({
      vector: stateRegisters.trapVector,
      resumeAddress: this.registers.resumeAddress,
      supervisor: state.correction.mode.payload.supervisor,
    });
  }

  private joinSignals(): void {
    const { decodeStage, executeStage, memoryStage, reports } = this;
    for (const block of [executeStage, memoryStage]) block.interruptLevel.set(this.interruptLevel);
    for (const block of [decodeStage, reports]) block.halt.set(this.halt);
    this.stateRegisters.wake.set(this.wake);
    reports.node.set(this.node);
    reports.report.set(this.report);
    this.retired.set(memoryStage.retired);
    this.contextSwitched.set(this.state.switched);
    this.errorMode.set(reports.errorMode);
  }
}
