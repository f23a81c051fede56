/** The reference model's registers. */

import { ASR, FIRST_ASR, LIMIT, PSR, XCTL } from "../../../hdl/defs/control-registers.js";
import type { CpuParameters } from "../../../hdl/defs/parameters.js";
import { TRAP } from "../../../hdl/defs/traps.js";
import { type Flags, packFlags } from "./arithmetic.js";

/** Thrown to abandon an instruction. It is not an Error, because stack traces are slow. */
export class Trap {
  constructor(readonly type: number) {}
}

export function raise(type: number): never {
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- control flow, caught in `step`
  throw new Trap(type);
}

/** What each context has to itself. */
export class Context {
  flags: Flags = { n: false, z: false, v: false, c: false };
  cwp = 0;
  pil = 0;
  previousSupervisor = false;
  handlerStack = false;
  stackLimit = 0;
  wim = 0;
  y = 0;
  conditions = 0;
  private readonly registers: Uint32Array;

  constructor(private readonly windows: number) {
    this.registers = new Uint32Array(8 + 16 * windows);
  }

  get(index: number): number {
    return this.registers[this.locate(index)];
  }

  set(index: number, value: number): void {
    if (index !== 0) this.registers[this.locate(index)] = value;
  }

  /** The window `by` places from the current one. */
  neighbour(by: number): number {
    return (this.cwp + by + this.windows) % this.windows;
  }

  private locate(index: number): number {
    return index < 8 ? index : 8 + ((16 * this.cwp + index - 8) % (16 * this.windows));
  }
}

export class State {
  pc = 0;
  nextPc = 4;
  supervisor = true;
  trapsEnabled = false;
  trapBase = 0;
  trapType = 0;
  xctl = 0;
  context = 0;
  disabled = 0;
  waiting = 0;
  handlerLimit = 0;
  private readonly scratch = [0, 0, 0];
  private readonly contexts: readonly Context[];

  constructor(readonly parameters: Pick<CpuParameters, "contexts" | "windows">) {
    this.contexts = Array.from(
      { length: parameters.contexts },
      () => new Context(parameters.windows),
    );
  }

  get current(): Context {
    return this.contexts[this.context];
  }

  enabled(feature: keyof typeof XCTL): boolean {
    return (this.xctl & XCTL[feature]) !== 0;
  }

  /** The nearest ready context in one direction, or the current one if there is no other. */
  ready(direction: 1 | -1): number {
    const count = this.contexts.length;
    for (let distance = 1; distance < count; distance++) {
      const candidate = (this.context + direction * distance + count) % count;
      if ((((this.disabled | this.waiting) >> candidate) & 1) === 0) return candidate;
    }
    return this.context;
  }

  get psr(): number {
    const { flags, pil, previousSupervisor, handlerStack, cwp } = this.current;
    return (
      packFlags(flags) |
      (this.enabled("opcodes") ? PSR.ec : 0) |
      (handlerStack ? PSR.hs : 0) |
      (pil << 8) |
      (this.supervisor ? PSR.s : 0) |
      (previousSupervisor ? PSR.ps : 0) |
      (this.trapsEnabled ? PSR.et : 0) |
      cwp
    );
  }

  set psr(value: number) {
    if ((value & PSR.cwp) >= this.parameters.windows) raise(TRAP.illegalInstruction);
    const [n, z, v, c] = [23, 22, 21, 20].map((bit) => ((value >> bit) & 1) === 1);
    this.current.flags = { n, z, v, c };
    this.current.pil = (value & PSR.pil) >> 8;
    this.current.previousSupervisor = (value & PSR.ps) !== 0;
    this.current.handlerStack = (value & PSR.hs) !== 0 && (this.handlerLimit & LIMIT.enabled) !== 0;
    this.current.cwp = value & PSR.cwp;
    this.supervisor = (value & PSR.s) !== 0;
    this.trapsEnabled = (value & PSR.et) !== 0;
  }

  /** Raises the trap of an instruction that would give `%sp` this value. */
  checkStackPointer(value: number): void {
    const limit = this.current.handlerStack ? this.handlerLimit : this.current.stackLimit;
    const enabled = this.trapsEnabled && (limit & LIMIT.enabled) !== 0;
    if (enabled && (value | 0) < (limit & -LIMIT.granule)) raise(TRAP.stackOverflow);
  }

  readAncillary(index: number): number {
    this.checkAncillary(index);
    const { y, conditions } = this.current;
    if (index === ASR.y) return y;
    if (index === ASR.hlim) return this.handlerLimit;
    if (index === ASR.slim) return this.current.stackLimit;
    const { xctl, context, disabled, scratch, waiting } = this;
    return [xctl, context, disabled, conditions, ...scratch, waiting][index - ASR.xctl];
  }

  writeAncillary(index: number, value: number): void {
    this.checkAncillary(index);
    const everyContext = 2 ** this.contexts.length - 1;
    const limit = (value & (-LIMIT.granule | LIMIT.enabled)) >>> 0;
    if (index === ASR.y) this.current.y = value;
    else if (index === ASR.hlim) this.handlerLimit = limit;
    else if (index === ASR.slim) this.current.stackLimit = limit;
    else if (index === ASR.xctl)
      this.xctl = value & Object.values(XCTL).reduce<number>((a, b) => a | b, 0);
    else if (index === ASR.cdm) this.disabled = value & everyContext;
    else if (index === ASR.ccc) this.current.conditions = value & 3;
    else if (index === ASR.wait) this.waiting &= ~value;
    else if (index !== ASR.ctx) this.scratch[index - ASR.scr0] = value;
    else if (value < this.contexts.length) this.context = value;
    else raise(TRAP.illegalInstruction);
  }

  private checkAncillary(index: number): void {
    if (index === ASR.y) return;
    if (index < FIRST_ASR) raise(TRAP.illegalInstruction);
    if (!this.supervisor) raise(TRAP.privilegedInstruction);
  }
}
