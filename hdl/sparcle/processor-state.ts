/**
 * The PSR and the context number, and every way in which they change: by an instruction, a trap or
 * a move between contexts. S and ET belong to the processor, and the other fields to a context.
 */

import { ASR } from "../defs/control-registers.js";
import type { CpuParameters } from "../defs/parameters.js";
import { InterruptLevel, Word } from "../defs/processor-ports.js";
import { all, any, Bool, Module, mux, Struct, Valid, when } from "../lang/index.js";
import { REGISTER } from "./isa/encoding.js";
import { bits, Flags, Pace, Psr, stageTypes, writesPsr } from "./stages.js";
import { placeOf, windowAbove, windowBelow } from "./windows.js";

export class ProcessorState extends Module<CpuParameters> {
  private readonly types = stageTypes(this.params);
  private readonly Own = Struct({
    flags: Flags,
    interruptMask: InterruptLevel,
    previousSupervisor: Bool,
    window: this.types.Window,
  });

  readonly executed = this.input(this.types.Executed);
  readonly commits = this.input(Bool);
  readonly pace = this.input(Pace);
  /** The condition codes after the committing instruction, and those that come a cycle late. */
  readonly flags = this.input(Flags);
  readonly lateFlags = this.input(Valid(Flags));
  readonly coprocessorEnabled = this.input(Bool);
  readonly nextReady = this.input(this.types.Context);

  readonly mode = this.output(this.types.Mode);
  readonly previousSupervisor = this.output(Bool);
  readonly interruptMask = this.output(InterruptLevel);
  readonly psr = this.output(Word);
  /** What the earlier stages must adopt, in place of their own forecasts. */
  readonly newMode = this.output(Valid(this.types.Mode));
  readonly newFlags = this.output(Valid(Flags));
  readonly moves = this.output(Bool);
  /** Where the memory stage's result goes. NEXTF and PREVF write in the context they arrive in. */
  readonly resultPlace = this.output(this.types.Place);
  /** The saved PC of the next ready context; while `entering`, the nPC of the one chosen. */
  readonly resumePlace = this.output(this.types.Place);

  private readonly context = this.reg(this.types.Context, 0);
  private readonly supervisor = this.reg(Bool, 1);
  private readonly trapsEnabled = this.reg(Bool, 0);
  private readonly own = this.reg(this.Own, this.Own.zero);
  private readonly parked = this.memory(this.Own, this.params.contexts, {
    latency: 0,
    contents: [],
  });
  /** The current context's fields after this cycle, whether or not it stays current. */
  private readonly updated = this.wire(this.Own);
  private readonly nextOwn = this.wire(this.Own);
  private readonly nextMode = this.wire(this.types.Mode);

  protected build(): void {
    const { own, context, supervisor, trapsEnabled, nextMode, nextOwn, executed, params } = this;
    const mode = this.types.Mode.of({ context, window: own.window, supervisor, trapsEnabled });
    this.updated.set(own);
    nextMode.set(mode.with({ window: nextOwn.window }));
    when(this.commits, () => this.commit());
    when(this.lateFlags.valid, () => this.updated.flags.set(this.lateFlags.payload));
    when(this.pace.entering, () => this.enterTrap());
    this.changeContext();

    own.set(nextOwn);
    context.set(nextMode.context);
    supervisor.set(nextMode.supervisor);
    trapsEnabled.set(nextMode.trapsEnabled);

    const resets = this.pace.entering.or(executed.valid.and(executed.control.serialises));
    this.mode.set(mode);
    this.previousSupervisor.set(own.previousSupervisor);
    this.interruptMask.set(own.interruptMask);
    this.newMode.valid.set(resets);
    this.newMode.payload.set(nextMode);
    this.newFlags.valid.set(resets.or(this.lateFlags.valid));
    this.newFlags.payload.set(nextOwn.flags);
    const carried = placeOf(params, nextMode, bits(executed.instruction, "rd"));
    this.resultPlace.set(mux(this.searches, carried, executed.place));
    this.read();
  }

  private get searches(): Bool {
    return this.executed.valid.and(this.executed.control.context.ne("stay"));
  }

  private commit(): void {
    const { updated, nextMode } = this;
    const { control, window, value } = this.executed;
    updated.window.set(window);
    updated.flags.set(this.flags);
    when(control.window.is("return"), () => {
      nextMode.supervisor.set(this.own.previousSupervisor);
      nextMode.trapsEnabled.set(1);
    });
    when(writesPsr(control), () => {
      const psr = Psr.fromBits(value);
      const { flags, interruptMask, previousSupervisor } = psr;
      const newWindow = psr.window.truncate(window.width);
      updated.set({ flags, interruptMask, previousSupervisor, window: newWindow });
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
    const { executed, parked, nextOwn, nextMode, context, params } = this;
    const { control, target, instruction } = executed;
    const { switching, entering } = this.pace;
    const rd = bits(instruction, "rd");
    const named = all(control.state.is("ancillary"), control.late.not(), rd.eq(ASR.ctx));
    const asked = all(this.commits, this.searches.or(named), target.ne(context));
    const moves = any(asked, switching).named("moving");
    const arriving = parked.read(target).named("arriving");
    this.moves.set(moves);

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

    const candidate = { context: this.nextReady, window: parked.read(this.nextReady).window };
    const chosen = { context: target, window: arriving.window };
    this.resumePlace.set(
      mux(
        entering,
        placeOf(params, chosen, REGISTER.trapNextPc),
        placeOf(params, candidate, REGISTER.trapPc),
      ),
    );
  }

  private read(): void {
    const { flags, interruptMask, previousSupervisor, window } = this.own;
    const { supervisor, trapsEnabled, coprocessorEnabled } = this;
    const fields = { flags, interruptMask, previousSupervisor, window: window.extend(5) };
    this.psr.set(
      Psr.zero.with({ ...fields, supervisor, trapsEnabled, coprocessorEnabled }).asUInt(),
    );
  }
}
