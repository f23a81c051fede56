/**
 * Random instruction streams. Whatever a stream computes reaches its log, and nothing in the log
 * depends on timing, on interrupts, on context switches or on the number of windows.
 *
 * A stream owns all registers but these: %g5 counts loops, %g6 is the end of the log, %g7 points
 * to its data, and %sp and %fp serve the window handlers.
 */

import { ASI } from "../../../../hdl/defs/asi.js";
import { CONDITIONS, place, registerName } from "../../../../hdl/sparcle/isa/encoding.js";
import {
  type Instruction,
  INSTRUCTIONS,
  lookUp,
} from "../../../../hdl/sparcle/isa/instructions.js";
import type { Choices } from "./choices.js";

/** A stream changes the first half of its data. The second stays a source of fresh operands. */
export const DATA_BYTES = 512;
/** The software trap that logs the condition codes. */
export const LOG_FLAGS = 1;

export interface StreamOptions {
  /** Starts every label. */
  readonly name: string;
  /** The number of random choices, each of one instruction or a few. */
  readonly length: number;
  /** Whether to use Sparcle's opcodes, which QEMU lacks. */
  readonly extensions: boolean;
}

const FREE = Array.from({ length: 32 }, (_, index) => registerName(index)).filter(
  (name) => !["%g0", "%g5", "%g6", "%g7", "%sp", "%fp"].includes(name),
);
const PAIRS = "%g2 %o0 %o2 %o4 %l0 %l2 %l4 %l6 %i0 %i2 %i4".split(" ");
const BYTES = { byte: 1, half: 2, word: 4, double: 8 };
const DEEPEST_CALL = 40;
const CHECKPOINT_INTERVAL = 30;

export class Stream {
  private readonly known: readonly Instruction[];
  /** Registers written lately. Reading them again exercises forwarding and the interlocks. */
  private recent = ["%o0", "%o1", "%l0"];
  private labels = 0;
  private depth = 0;

  constructor(
    private readonly random: Choices,
    private readonly options: StreamOptions,
  ) {
    this.known = INSTRUCTIONS.filter(({ behaviour }) => options.extensions || !behaviour.extension);
  }

  generate(): string {
    const lines = [...FREE.map((name) => this.reload(name)), "wr %o0, %y", "cmp %o1, %o2"];
    for (let item = 1; item <= this.options.length; item++) {
      const choose = this.random.weighted<() => string>([
        [80, () => this.block()],
        [2, () => this.loop()],
        [5, () => this.changeWindow()],
      ]);
      lines.push(choose());
      if (item % CHECKPOINT_INTERVAL === 0) lines.push(this.checkpoint());
    }
    while (this.depth > 0) lines.push(this.restore());
    return [...lines, this.checkpoint()].join("\n");
  }

  /** A few instructions that may be skipped or repeated. */
  private block(): string {
    return this.random.weighted<() => string>([
      [50, () => this.single()],
      [10, () => this.indexedAccess()],
      [14, () => this.branch()],
      [4, () => this.jump()],
      [2, () => this.transferCouple()],
      [4, () => this.division()],
      [12, () => this.log(this.recent[0])],
    ])();
  }

  /** One instruction, as a delay slot needs. */
  private single(): string {
    const { random } = this;
    return random.weighted<() => string>([
      [50, () => this.arithmetic()],
      [14, () => this.reload(this.destination())],
      [20, () => this.offsetAccess()],
      [3, () => `sethi ${random.below(2 ** 22)}, ${this.destination()}`],
      [2, () => `wr ${this.source()}, ${this.operand()}, %y`],
      [2, () => `rd %y, ${this.destination()}`],
      [2, () => `t${random.pick(CONDITIONS.integer)} ${16 + random.below(112)}`],
      [1, () => random.pick(["stbar", "flush %g7", "nop"])],
      [2, () => this.refused()],
    ])();
  }

  private arithmetic(): string {
    const { name } = this.pick(
      ({ syntax, behaviour: { window, context } }) =>
        syntax.endsWith("{operand}, {rd}") && window === "stay" && context === "stay",
    );
    return `${name} ${this.source()}, ${this.operand()}, ${this.destination()}`;
  }

  /** Sets Y so that the quotient usually fits. */
  private division(): string {
    const { name } = this.pick(({ unit }) => unit === "divider");
    const [low, high] = [this.source(), this.destination()];
    const extend = this.random.pick([`sra ${low}, 31`, `srl ${low}, 30`, `sra ${low}, 20`]);
    return `${extend}, ${high}; wr ${high}, %y
      ${name} ${low}, ${this.operand()}, ${this.destination()}`;
  }

  private offsetAccess(): string {
    const entry = this.pickAccess(({ space }) => space !== "alternate");
    return this.access(entry, `[%g7 + ${this.offset(entry)}]`);
  }

  private indexedAccess(): string {
    const { random } = this;
    const open = ({ space, access }: Instruction["behaviour"]): boolean =>
      space !== "alternate" || access === "compareSwap" || this.options.extensions;
    const entry = this.pickAccess(open);
    const [index, offset] = [random.pick(FREE), String(this.offset(entry))];
    if (entry.name === "casa") {
      const others = FREE.filter((name) => name !== index);
      const compared = random.pick(others);
      return `add %g7, ${offset}, ${index}
        ${random.chance(0.5) ? `ld [${index}], ${compared}` : ""}
        casa [${index}] ${ASI.userData}, ${compared}, ${this.destination()}`;
    }
    const asi = entry.behaviour.space === "alternate" ? ASI.synchronising + random.below(8) : "";
    const address = random.pick([`%g7 + ${index}`, `${index} + %g7`]);
    return `mov ${offset}, ${index}; ${this.access(entry, `[${address}] ${asi}`)}`;
  }

  private pickAccess(allowed: (behaviour: Instruction["behaviour"]) => boolean): Instruction {
    return this.pick(
      ({ op, behaviour }) => op === 3 && behaviour.needs === "nothing" && allowed(behaviour),
    );
  }

  /** Often near the start, so that loads meet stores, and now and then misaligned. */
  private offset({ behaviour }: Instruction): number {
    const offset = this.random.below(this.random.chance(0.6) ? 16 : DATA_BYTES / 2);
    return this.random.chance(0.05) ? offset : offset - (offset % BYTES[behaviour.size]);
  }

  private access({ name, behaviour }: Instruction, address: string): string {
    const pair = behaviour.size === "double" ? this.random.pick(PAIRS) : undefined;
    if (behaviour.access === "store") return `${name} ${pair ?? this.source()}, ${address}`;
    if (pair === undefined) return `${name} ${address}, ${this.destination()}`;
    this.recent = [FREE[FREE.indexOf(pair) + 1], pair, this.recent[0]];
    return `${name} ${address}, ${pair}`;
  }

  private branch(): string {
    const { random } = this;
    const target = this.label();
    const name =
      this.options.extensions && random.chance(0.3)
        ? `cb${random.pick(CONDITIONS.coprocessor)}`
        : `b${random.pick(CONDITIONS.integer)}`;
    return `${name}${random.pick(["", ",a"])} ${target}; ${this.singles(3)}; ${target}:`;
  }

  private jump(): string {
    const target = this.label();
    const base = this.random.pick(FREE);
    // QEMU writes the link before it finds that the target is misaligned.
    const rest = this.random.chance(0.1) ? "+ 2, %g0" : `, ${this.destination()}`;
    const transfer = this.random.chance(0.5)
      ? `call ${target}`
      : `set ${target}, ${base}; jmpl ${base} ${rest}`;
    this.recent[1] = "%o7";
    return `${transfer}; ${this.singles(2)}; ${target}:`;
  }

  /** A transfer in the delay slot of another: one instruction runs at the first target. */
  private transferCouple(): string {
    const [first, second] = [this.label(), this.label()];
    const inner = this.random.pick(["ba", "ba,a", "call", "bne", "be,a"]);
    return `${this.random.pick(["ba", "call"])} ${first}; ${inner} ${second}; ${this.single()}
      ${first}: ${this.single()}; ${this.single()}; ${second}:`;
  }

  private loop(): string {
    const start = this.label();
    return `mov ${1 + this.random.below(3)}, %g5
      ${start}: ${this.block()}; ${this.block()}
      subcc %g5, 1, %g5; bg${this.random.pick(["", ",a"])} ${start}; ${this.single()}`;
  }

  /** Mostly runs of calls or of returns, so that every window spills and fills. */
  private changeWindow(): string {
    const deeper = this.random.chance(0.55);
    const steps = Array.from({ length: 1 + this.random.below(5) }, () =>
      this.depth === 0 || (deeper && this.depth < DEEPEST_CALL) ? this.save() : this.restore(),
    );
    return steps.join("\n");
  }

  /** Traps leave their own values in the new window, so all of it is loaded. */
  private save(): string {
    this.depth++;
    const stale = PAIRS.filter((pair) => /[ol]/.test(pair));
    const fresh = (): number => DATA_BYTES / 2 + 8 * this.random.below(DATA_BYTES / 16);
    return `${this.windowInstruction("save")}; add %fp, -96, %sp; ${this.reload("%o7")}
      ${stale.map((pair) => `ldd [%g7 + ${fresh()}], ${pair}`).join(";")}`;
  }

  private restore(): string {
    this.depth--;
    return this.windowInstruction("restore");
  }

  private windowInstruction(name: string): string {
    const after = this.label();
    const [a, b, sum] = [this.source(), this.operand(), this.destination()];
    const slotOf = this.random.chance(0.4) ? `ba ${after}` : "";
    return `${slotOf}; ${name} ${a}, ${b}, ${sum}; ${after}: ${this.log(sum, "%g0")}`;
  }

  /** An instruction that user code may not execute. */
  private refused(): string {
    const { random } = this;
    if (random.chance(0.5)) {
      const privileged = ["rd %psr, %o0", "wr %o0, %wim", "rd %tbr, %l1", "wr %o1, %psr"];
      const others = ["lda [%g7] 0xb, %o1", "stba %o1, [%g7] 0x9", "ldd [%g7], %o1", "unimp 7"];
      return random.pick([...privileged, ...others, "fbne .", "ld [%g7], %f1"]);
    }
    for (;;) {
      const word = (place("op", 2 + random.below(2)) | random.below(2 ** 30)) >>> 0;
      // QEMU takes this one unassigned opcode for a floating-point load.
      const quad = word >>> 30 === 3 && (word & place("op3", -1)) === place("op3", 0x22);
      if (lookUp(word) === undefined && !quad) return `.word ${word}`;
    }
  }

  private checkpoint(): string {
    const pairs = PAIRS.map((pair, index) => `std ${pair}, [%g6 + ${8 * index}]`);
    return `${pairs.join(";")}; add %g6, ${8 * PAIRS.length}, %g6
      ${this.log("%g1", "%g4")}; ${this.log("%o7", "%i7")}; ta ${LOG_FLAGS}`;
  }

  /** Entries are two words, which keeps the log aligned for STD. */
  private log(first: string, second = this.source()): string {
    return `st ${first}, [%g6]; st ${second}, [%g6 + 4]; add %g6, 8, %g6`;
  }

  private reload(register: string): string {
    const offset = DATA_BYTES / 2 + 4 * this.random.below(DATA_BYTES / 8);
    return `ld [%g7 + ${offset}], ${register}`;
  }

  private singles(most: number): string {
    return Array.from({ length: 1 + this.random.below(most) }, () => this.single()).join(";");
  }

  private pick(wanted: (instruction: Instruction) => boolean): Instruction {
    return this.random.pick(this.known.filter(wanted));
  }

  private source(): string {
    if (this.random.chance(0.04)) return "%g0";
    return this.random.pick(this.random.chance(0.55) ? this.recent : FREE);
  }

  private operand(): string {
    return this.random.chance(0.35) ? String((this.random.operand() << 19) >> 19) : this.source();
  }

  private destination(): string {
    if (this.random.chance(0.04)) return "%g0";
    const register = this.random.pick(this.random.chance(0.2) ? this.recent : FREE);
    this.recent = [register, ...this.recent.slice(0, 2)];
    return register;
  }

  private label(): string {
    return `${this.options.name}_${this.labels++}`;
  }
}
