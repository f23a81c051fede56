/**
 * Makes the data access and commits. An instruction here either traps, having changed nothing, or
 * writes its result at the end of the cycle in which it advances.
 */

import { isPrefetch } from "../defs/access-kinds.js";
import { UnitOperation } from "../defs/execution-unit.js";
import {
  ContextNumber,
  DataPort,
  InterruptLevel,
  TrapType,
  Word,
} from "../defs/processor-ports.js";
import { TRAP } from "../defs/traps.js";
import { all, any, assert, Bool, cat, clockDomain, currentDomain } from "../lang/index.js";
import { lookup, Module, mux, select, UInt, when } from "../lang/index.js";
import { extract, spread } from "./byte-lanes.js";
import { trapIn, unmasked } from "./exceptions.js";
import { PipelineControl, stageTypes } from "./stages.js";
import type { RegisterShape } from "./windows.js";

export class MemoryStage extends Module<RegisterShape> {
  private readonly types = stageTypes(this.params);

  readonly fromExecute = this.input(this.types.ExecuteToMemory);
  readonly port = this.output(DataPort);
  readonly unit = this.output(UnitOperation);
  readonly registers = this.output(this.types.ResultPort);
  readonly pipeline = this.output(PipelineControl);
  readonly commit = this.output(this.types.Commit);
  /** A pulse in the cycle after an instruction retires. */
  readonly retired = this.output(Bool);
  readonly status = this.input(this.types.Status);
  /** The state register that the instruction reads. */
  readonly stateValue = this.input(Word);
  /** The instruction's result is below the stack limit. */
  readonly belowLimit = this.input(Bool);
  readonly interruptLevel = this.input(InterruptLevel);

  /** What the bubble before STD or CASA read, and what LDD leaves for the bubble after it. */
  private readonly oddStored = this.reg(Word, 0);
  private readonly oddLoaded = this.reg(Word, 0);
  /** V8 keeps `tt` through a reset, so that software can find what led to error mode. */
  private readonly trapType = clockDomain({ clock: currentDomain().clock }).run(() =>
    this.reg(TrapType, TRAP.reset),
  );
  private readonly entering = this.reg(Bool, 0);
  private readonly switching = this.reg(Bool, 0);
  private readonly errorMode = this.reg(Bool, 0);
  private readonly justRetired = this.reg(Bool, 0);
  private readonly unitFlagsDue = this.reg(Bool, 0);
  private readonly unitOverflow = this.reg(Bool, 0);
  private readonly unitCarry = this.reg(Bool, 0);

  protected build(): void {
    const { commit, unit, entering, switching } = this;
    const { executed, flags } = this.fromExecute;
    const { done, fault, oddData } = this.port.response;
    const { valid, requests, control } = executed;
    const overflows = all(valid, control.tags.is("trap", "future"), flags.overflow);
    const refused = executed.traps.or(overflows).named("refused");
    const excepting = refused
      .or(all(valid, executed.movesStack, this.belowLimit))
      .named("excepting");
    const trap = excepting.or(requests.and(fault)).named("trap");
    const unitBusy = unit.request.valid.and(unit.response.done.not());
    const waits = any(excepting, unitBusy, this.errorMode, requests.and(done.not()));
    const advance = waits.not().named("advance");
    this.pipeline.set({ advance, flush: trap, entering, switching });
    commit.executed.set(executed);
    commit.flags.set(flags);
    commit.commits.set(valid.and(excepting.not()));
    commit.retires.set(valid.and(advance));
    this.justRetired.set(commit.retires);
    this.retired.set(this.justRetired);

    this.access();
    this.checkPort();
    this.operateUnit();
    this.writeResult();
    this.takeTrap(trap, refused);
    when(advance, () => {
      this.oddStored.set(this.registers.stored);
      // A prefetch reads nothing, and the line that the cache shows may be another process's.
      this.oddLoaded.set(mux(isPrefetch(executed.asi), 0, oddData));
    });
  }

  private checkPort(): void {
    const { request, response } = this.port;
    const faulted = this.reg(Bool, 0).named("faulted");
    faulted.set(request.valid.and(response.fault));
    assert(all(faulted, request.valid).not(), "a request came in the cycle after a fault");
    assert(
      all(request.valid, response.done, response.fault).not(),
      "an access was both done and faulted",
    );
  }

  private get switchesInHardware(): Bool {
    const { features, nextReady, mode } = this.status;
    return features.hardwareSwitch.and(nextReady.ne(mode.context));
  }

  private get interruptWaiting(): Bool {
    const { mode, interruptMask } = this.status;
    return mode.trapsEnabled.and(unmasked(this.interruptLevel, interruptMask));
  }

  private access(): void {
    const { request, response } = this.port;
    const { requests, control, value, asi } = this.fromExecute.executed;
    const { mode, features } = this.status;
    const bySoftware = features.trapSwitch.and(features.hardwareSwitch.not());
    this.port.nextAddress.set(this.fromExecute.nextAddress);
    this.port.trapsEnabled.set(mode.trapsEnabled);
    this.port.interruptWaiting.set(this.interruptWaiting);
    request.valid.set(requests);
    request.payload.set({
      operation: control.operation,
      size: control.size,
      address: value,
      asi,
      data: spread(this.registers.stored, control),
      oddData: this.oddStored,
      context: mode.context.extend(ContextNumber.width),
      supervisor: mode.supervisor,
      maySwitch: mode.trapsEnabled.and(this.switchesInHardware.or(bySoftware)),
    });
    this.commit.newFull.valid.set(all(requests, response.done, response.conditionValid));
    this.commit.newFull.payload.set(response.full);
    this.commit.blocks.set(
      all(requests, response.fault, response.trap.is(TRAP.remoteMiss, TRAP.fullEmpty)),
    );
  }

  /** N and Z are found from the written result, so the condition codes follow a cycle later. */
  private operateUnit(): void {
    const { request, response } = this.unit;
    const { executed, flags } = this.fromExecute;
    const { valid, traps, control, instruction, a, b } = executed;
    const { written } = this.registers;
    request.valid.set(all(valid, traps.not(), control.result.is("unit")));
    request.payload.set({
      operands: { instruction, a, b },
      signed: control.signed,
      y: this.status.y,
      flags,
    });
    const finishes = request.valid.and(response.done);
    this.commit.newY.set(response.y.with({ valid: finishes.and(response.y.valid) }));
    this.unitFlagsDue.set(finishes.and(control.setsFlags));
    this.unitOverflow.set(response.overflow);
    this.unitCarry.set(response.carry);
    this.commit.unitFlags.valid.set(this.unitFlagsDue);
    this.commit.unitFlags.payload.set({
      negative: written.msb,
      zero: written.eq(0),
      overflow: this.unitOverflow,
      carry: this.unitCarry,
    });
  }

  private writeResult(): void {
    const { registers, commit } = this;
    const { control, value, pc, writes, destination } = this.fromExecute.executed;
    const { data, oddData } = this.port.response;
    const result = lookup(control.result, Word, [
      [["none", "alu"], value],
      ["link", cat(pc, UInt(2).zero)],
      ["loaded", extract(data, value, control).named("loaded")],
      ["oddWord", this.oddLoaded],
      ["unit", this.unit.response.result],
      ["state", this.stateValue],
    ]).named("result");
    registers.destination.set({ valid: writes, payload: destination });
    registers.result.set(result);
    registers.bypassed.set(value);
    commit.result.set(result);
    commit.oddResult.set(oddData);
  }

  private takeTrap(trap: Bool, refused: Bool): void {
    const { requests, trapType } = this.fromExecute.executed;
    const { trapsEnabled } = this.status.mode;
    const cause = this.port.response.trap;
    const yields = cause.eq(TRAP.accessAborted).and(this.interruptWaiting);
    const faultType = mux(yields, trapIn("interrupt", this.interruptLevel), cause);
    const enters = trap.and(trapsEnabled);
    this.entering.set(enters);
    this.switching.set(all(enters, requests, cause.eq(TRAP.remoteMiss), this.switchesInHardware));
    when(trap, () => {
      const types = [
        [requests, faultType],
        [refused, trapType],
      ] as const;
      this.trapType.set(select(types, TrapType.of(TRAP.stackOverflow)));
      this.errorMode.set(trapsEnabled.not());
    });
    this.commit.lastTrap.set(this.trapType);
    this.commit.stopped.set(this.errorMode);
  }
}
