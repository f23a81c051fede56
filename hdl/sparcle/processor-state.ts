/**
 * The PSR and the context number, and every way in which they change: by an instruction, a trap or
 * a move between contexts. S and ET belong to the processor, and the other fields to a context.
 */

import { ASR } from "../defs/control-registers.js";
import { Flags } from "../defs/execution-unit.js";
import { InterruptLevel } from "../defs/processor-ports.js";
import { all, any, Bool, Module, mux, Struct, when } from "../lang/index.js";
import type { UInt } from "../lang/index.js";
import { bits, writesState } from "./control.js";
import { REGISTER } from "./isa/encoding.js";
import { PipelineControl, stageTypes } from "./stages.js";
import { Psr } from "./status.js";
import { physicalRegister, type RegisterShape, windowAbove, windowBelow } from "./windows.js";

export class ProcessorState extends Module<RegisterShape> {
  private readonly types = stageTypes(this.params);
  private readonly Own = Struct({
    flags: Flags,
    interruptMask: InterruptLevel,
    previousSupervisor: Bool,
    handlerStack: Bool,
    window: this.types.Window,
  });

  readonly pipeline = this.input(PipelineControl);
  readonly commit = this.input(this.types.Commit);
  readonly status = this.input(this.types.Status);
  readonly committed = this.output(this.types.PsrStatus);
  readonly correction = this.output(this.types.Correction);
  readonly registers = this.output(this.types.SwitchRegisters);
  /** A pulse in the cycle after a move between contexts. */
  readonly switched = this.output(Bool);

  private readonly context = this.reg(this.types.Context, 0);
  private readonly supervisor = this.reg(Bool, 1);
  private readonly trapsEnabled = this.reg(Bool, 0);
  private readonly own = this.reg(this.Own, this.Own.zero);
  private readonly justSwitched = this.reg(Bool, 0);
  private readonly parked = this.memory(this.Own, this.params.contexts, {
    latency: 0,
    contents: [],
  });
  /** The current context's fields after this cycle, whether or not it stays current. */
  private readonly updated = this.wire(this.Own);
  private readonly nextOwn = this.wire(this.Own);
  private readonly nextMode = this.wire(this.types.Mode);

  protected build(): void {
    const { own, context, supervisor, trapsEnabled, nextMode, nextOwn, params } = this;
    const { executed, commits, unitFlags } = this.commit;
    const mode = this.types.Mode.of({ context, window: own.window, supervisor, trapsEnabled });
    this.updated.set(own);
    nextMode.set(mode.with({ window: nextOwn.window }));
    when(commits, () => this.commitInstruction());
    when(unitFlags.valid, () => this.updated.flags.set(unitFlags.payload));
    when(this.pipeline.entering, () => this.enterTrap());
    this.changeContext();

    own.set(nextOwn);
    context.set(nextMode.context);
    supervisor.set(nextMode.supervisor);
    trapsEnabled.set(nextMode.trapsEnabled);

    const { previousSupervisor, interruptMask, handlerStack } = own;
    this.committed.set({ mode, previousSupervisor, interruptMask, handlerStack, psr: this.psr() });
    const corrects = this.pipeline.entering.or(executed.valid.and(executed.control.serialises));
    this.correction.set({
      mode: { valid: corrects, payload: nextMode },
      flags: { valid: corrects.or(unitFlags.valid), payload: nextOwn.flags },
    });
    const carried = physicalRegister(params, nextMode, bits(executed.instruction, "rd"));
    this.registers.result.set(mux(this.searches, carried, executed.destination));
  }

  private get searches(): Bool {
    const { valid, control } = this.commit.executed;
    return valid.and(control.context.ne("stay"));
  }

  private commitInstruction(): void {
    const { updated, nextMode } = this;
    const { control, window, value } = this.commit.executed;
    updated.window.set(window);
    updated.flags.set(this.commit.flags);
    when(control.window.is("return"), () => {
      nextMode.supervisor.set(this.own.previousSupervisor);
      nextMode.trapsEnabled.set(1);
    });
    when(writesState(control, "psr"), () => {
      const psr = Psr.fromBits(value);
      const { flags, interruptMask, previousSupervisor } = psr;
      const newWindow = psr.window.truncate(window.width);
      const handlerStack = psr.handlerStack.and(this.status.hasHandlerStack);
      updated.set({ flags, interruptMask, previousSupervisor, handlerStack, window: newWindow });
      nextMode.supervisor.set(psr.supervisor);
      nextMode.trapsEnabled.set(psr.trapsEnabled);
    });
  }

  private enterTrap(): void {
    this.updated.window.set(windowBelow(this.params, this.own.window));
    this.updated.previousSupervisor.set(this.supervisor);
    this.nextMode.supervisor.set(1);
    this.nextMode.trapsEnabled.set(0);
  }

  /** A hardware switch is a trap, NEXTF and RETT at once. */
  private changeContext(): void {
    const { parked, nextOwn, nextMode, context, params } = this;
    const { control, target, instruction } = this.commit.executed;
    const { nextReady } = this.status;
    const { switching, entering } = this.pipeline;
    const rd = bits(instruction, "rd");
    const named = writesState(control, "ancillary").and(rd.eq(ASR.ctx));
    const asked = all(this.commit.commits, this.searches.or(named), target.ne(context));
    const moves = any(asked, switching).named("moving");
    const arriving = parked.read(target).named("arriving");
    this.justSwitched.set(moves);
    this.switched.set(this.justSwitched);

    nextOwn.set(mux(moves, arriving, this.updated));
    when(moves, () => {
      parked.write(context, this.updated);
      nextMode.context.set(target);
    });
    when(switching, () => {
      nextOwn.window.set(windowAbove(params, arriving.window));
      nextMode.supervisor.set(arriving.previousSupervisor);
      nextMode.trapsEnabled.set(1);
    });

    const candidate = { context: nextReady, window: parked.read(nextReady).window };
    const chosen = { context: target, window: arriving.window };
    this.registers.resume.set(
      mux(
        entering,
        physicalRegister(params, chosen, REGISTER.trapNextPc),
        physicalRegister(params, candidate, REGISTER.trapPc),
      ),
    );
  }

  private psr(): UInt {
    const { flags, interruptMask, previousSupervisor, handlerStack, window } = this.own;
    const { supervisor, trapsEnabled } = this;
    const coprocessorEnabled = this.status.features.opcodes;
    const fields = { flags, interruptMask, previousSupervisor, window: window.extend(5) };
    return Psr.zero
      .with({ ...fields, handlerStack, supervisor, trapsEnabled, coprocessorEnabled })
      .asUInt();
  }
}
