/** An instruction-level model of Sparcle: SPARC V8, as QEMU has it, and the extensions. */

import type { CpuParameters } from "../../../hdl/defs/parameters.js";
import { TRAP, TRAP_RANGE, trapName } from "../../../hdl/defs/traps.js";
import {
  ALWAYS,
  coprocessorConditionHolds,
  field,
  REGISTER,
  signedField,
  STORE_BARRIER_ASR,
} from "../../../hdl/sparcle/isa/encoding.js";
import { type Instruction, lookUp } from "../../../hdl/sparcle/isa/instructions.js";
import { performAccess, trapOnPlaceholder } from "./accesses.js";
import { conditionHolds, flagsOf, operationOf } from "./arithmetic.js";
import { Memory } from "./memory.js";
import { raise, State, Trap } from "./state.js";

type Shape = Pick<CpuParameters, "contexts" | "windows">;

export class Processor {
  readonly state: State;
  /** Where control goes after the delay slot of the instruction being executed. */
  private target = 0;
  private annuls = false;

  constructor(
    shape: Shape,
    readonly memory: Memory,
  ) {
    this.state = new State(shape);
  }

  /** Executes one instruction, or takes one trap. */
  step(): void {
    const { state } = this;
    try {
      const level = this.memory.interruptLevel;
      if (state.trapsEnabled && (level === 15 || level > state.current.pil)) {
        raise(TRAP_RANGE.interrupt.base + level);
      }
      this.execute(this.memory.fetch(state.pc));
      state.pc = this.annuls ? this.target : state.nextPc;
      state.nextPc = this.annuls ? (this.target + 4) >>> 0 : this.target;
    } catch (thrown) {
      if (!(thrown instanceof Trap)) throw thrown;
      this.takeTrap(thrown.type);
    }
  }

  private takeTrap(type: number): void {
    const { state } = this;
    if (!state.trapsEnabled) {
      throw new Error(`Error mode: ${trapName(type)} at 0x${state.pc.toString(16)}`);
    }
    state.trapsEnabled = false;
    state.trapType = type;
    state.current.previousSupervisor = state.supervisor;
    state.supervisor = true;
    state.current.cwp = state.current.neighbour(-1);
    state.current.set(REGISTER.trapPc, state.pc);
    state.current.set(REGISTER.trapNextPc, state.nextPc);
    // A remote line arrives at once here, so only a full/empty fault leaves a context waiting.
    if (type === TRAP.fullEmpty && state.enabled("switchBlocking")) {
      state.waiting |= 1 << state.context;
    }
    if (type === TRAP.remoteMiss && state.enabled("hardwareSwitch")) {
      state.context = state.ready(1);
      state.pc = state.current.get(REGISTER.trapPc);
      state.nextPc = state.current.get(REGISTER.trapNextPc);
      this.leaveTrap();
      return;
    }
    const entry = state.enabled("wideVectors") ? 64 : 16;
    state.pc = state.trapBase - (state.trapBase % (256 * entry)) + type * entry;
    state.nextPc = state.pc + 4;
  }

  private leaveTrap(): void {
    const { state } = this;
    state.current.cwp = state.current.neighbour(1);
    state.supervisor = state.current.previousSupervisor;
    state.trapsEnabled = true;
  }

  private execute(word: number): void {
    const { state } = this;
    this.target = (state.nextPc + 4) >>> 0;
    this.annuls = false;
    const instruction = this.admit(word);
    const a = state.current.get(field(word, "rs1"));
    const b = field(word, "i")
      ? signedField(word, "simm13") >>> 0
      : state.current.get(field(word, "rs2"));
    if (instruction.op === 3) {
      performAccess(state, this.memory, instruction, word, b);
      return;
    }
    const result = this.compute(instruction, word, a, b) ?? this.control(instruction, word, a, b);
    const rd = instruction.name === "call" ? REGISTER.link : field(word, "rd");
    if (result !== undefined) state.current.set(rd, result);
  }

  /** Raises the traps that depend on nothing but the opcode and the mode. */
  private admit(word: number): Instruction {
    const instruction = lookUp(word) ?? raise(TRAP.illegalInstruction);
    const { extension, privileged, needs } = instruction.behaviour;
    const extended = this.state.enabled("opcodes");
    if (needs === "unimplemented" || (extension && !extended)) raise(TRAP.illegalInstruction);
    if (privileged && !this.state.supervisor) raise(TRAP.privilegedInstruction);
    if (needs === "floatingPoint") raise(TRAP.floatingPointDisabled);
    if (needs === "coprocessor" || (instruction.name === "cb" && !extended)) {
      raise(TRAP.coprocessorDisabled);
    }
    return instruction;
  }

  /** The result of an arithmetic instruction; undefined for any other. */
  private compute(
    instruction: Instruction,
    word: number,
    a: number,
    b: number,
  ): number | undefined {
    const { name } = instruction;
    const operation = operationOf(name);
    if (operation === undefined) return undefined;
    const { current } = this.state;
    const future = name.startsWith("nt");
    if (future) trapOnPlaceholder(this.state, word);
    if (future && (a | b) & 1) raise(TRAP.tagOverflow);
    const outcome = operation(a, b, current.flags, current.y);
    if (outcome.trap !== undefined) raise(outcome.trap);
    if (outcome.v === true && (future || name.endsWith("tv"))) raise(TRAP.tagOverflow);
    this.checkResult(instruction, word, outcome.value);
    if (future || name.includes("cc")) current.flags = flagsOf(outcome);
    current.y = outcome.y ?? current.y;
    return outcome.value;
  }

  /** Executes any other instruction, and returns what it writes to rd. */
  private control(entry: Instruction, word: number, a: number, b: number): number | undefined {
    const { state } = this;
    const { current } = state;
    const sum = (a + b) >>> 0;
    const cond = field(word, "cond");
    switch (entry.name) {
      case "sethi":
        return this.checkResult(entry, word, field(word, "imm22") << 10);
      case "call":
        this.jump((state.pc + 4 * field(word, "disp30")) >>> 0);
        return state.pc;
      case "jmpl":
        this.jump(sum);
        return state.pc;
      case "save":
      case "restore": {
        const window = this.validWindow(entry.name === "save" ? -1 : 1);
        this.checkResult(entry, word, sum);
        current.cwp = window;
        return sum;
      }
      case "nextf":
      case "prevf":
        this.checkResult(entry, word, sum);
        state.context = state.ready(entry.name === "nextf" ? 1 : -1);
        return sum;
      case "rd":
        return this.read(entry, word);
      case "wr":
        this.write(entry, word, (a ^ b) >>> 0);
        break;
      case "b":
        this.branch(word, conditionHolds(cond, current.flags));
        break;
      case "cb":
        this.branch(word, coprocessorConditionHolds(cond, current.conditions));
        break;
      case "t":
        if (conditionHolds(cond, current.flags)) raise(TRAP_RANGE.software.base + (sum & 0x7f));
        break;
      case "rett":
        if (state.trapsEnabled) raise(TRAP.illegalInstruction);
        this.validWindow(1);
        this.jump(sum);
        this.leaveTrap();
        break;
    }
    return undefined;
  }

  /** Only the ALU's results are held to the stack limit. */
  private checkResult({ behaviour }: Instruction, word: number, value: number): number {
    const movesStack = behaviour.result === "alu" && field(word, "rd") === REGISTER.stackPointer;
    if (movesStack) this.state.checkStackPointer(value);
    return value;
  }

  private jump(target: number): void {
    if (target % 4 !== 0) raise(TRAP.misalignedAddress);
    this.target = target;
  }

  private branch(word: number, taken: boolean): void {
    if (taken) this.target = (this.state.pc + 4 * signedField(word, "imm22")) >>> 0;
    this.annuls = field(word, "annul") === 1 && (!taken || field(word, "cond") === ALWAYS);
  }

  private validWindow(by: 1 | -1): number {
    const { current } = this.state;
    const window = current.neighbour(by);
    if ((current.wim >>> window) & 1) raise(by < 0 ? TRAP.windowOverflow : TRAP.windowUnderflow);
    return window;
  }

  private read({ behaviour }: Instruction, word: number): number {
    const { state } = this;
    if (behaviour.state === "psr") return state.psr;
    if (behaviour.state === "wim") return state.current.wim;
    if (behaviour.state === "tbr") return state.trapBase + 16 * state.trapType;
    if (field(word, "rs1") === STORE_BARRIER_ASR && field(word, "rd") === 0) return 0;
    return state.readAncillary(field(word, "rs1"));
  }

  private write({ behaviour }: Instruction, word: number, value: number): void {
    const { state } = this;
    if (behaviour.state === "psr") state.psr = value;
    else if (behaviour.state === "wim") state.current.wim = value % 2 ** state.parameters.windows;
    else if (behaviour.state === "tbr") state.trapBase = value - (value % 4096);
    else state.writeAncillary(field(word, "rd"), value);
  }
}

const STEP_LIMIT = 10_000_000;

/** Runs a test program to its end, and returns the words that it sent to the bench. */
export function runModel(words: readonly number[], shape: Shape): number[] {
  const processor = new Processor(shape, new Memory(words));
  for (let steps = 0; !processor.memory.finished; steps++) {
    if (steps === STEP_LIMIT) throw new Error("The program did not finish in the model");
    processor.step();
  }
  return processor.memory.output;
}
