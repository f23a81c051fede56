/** The elaborated form of a design: what the checks read and the emitter prints. */

import type { Origin } from "./diagnostics.js";

/** Every expression is an unsigned bit vector. Signedness is a property of the operator. */
export type Expression = Constant | Signal | Operation;

export interface Constant {
  readonly kind: "constant";
  readonly width: number;
  readonly value: bigint;
  /** Set for an enum's member, so that the output can name it. */
  readonly label?: { readonly type: string; readonly member: string };
}

export type Operator =
  | "not"
  | "and"
  | "or"
  | "xor"
  | "add"
  | "sub"
  | "mul"
  | "mulSigned"
  | "eq"
  | "ne"
  | "lt"
  | "le"
  | "ltSigned"
  | "leSigned"
  | "shl"
  | "shr"
  | "shrSigned"
  | "andReduce"
  | "orReduce"
  | "xorReduce"
  /** Condition, value if true, value if false. */
  | "mux"
  /** An index, then the items. An index past the end gives the last item. */
  | "pick"
  /** Most significant operand first. */
  | "concat"
  | "repeat"
  | "slice"
  /** False if any bit is X or Z. For simulation only. */
  | "known";

export interface Operation {
  kind: Operator;
  readonly width: number;
  operands: readonly Expression[];
  /** The lowest bit of a slice. */
  readonly low: number;
  readonly owner: Definition | undefined;
  name: string | undefined;
}

export type Role =
  | "input"
  | "output"
  | "wire"
  | "register"
  | "instanceInput"
  | "instanceOutput"
  | "memoryData"
  | "plusarg";

/** What the signals of one declared value have in common. */
export interface Declaration {
  readonly origin: Origin;
  /** The conditions in force where it was declared. They do not apply to a wire's drivers. */
  readonly guard: Guard | undefined;
  value: object | undefined;
}

export interface Signal {
  readonly kind: "signal";
  readonly width: number;
  readonly role: Role;
  readonly owner: Definition;
  readonly declaration: Declaration;
  name: string | undefined;
  /** A register's reset value, or a plusarg's default. */
  initial: Constant | undefined;
  /** In source order, so the last that applies wins. */
  assignments: Assignment[];
}

/** Matches where the subject equals `value` in the bits of `mask`. */
export interface Pattern {
  readonly value: Constant;
  readonly mask: bigint;
}

export type Conditional =
  | { readonly kind: "when"; readonly conditions: Expression[] }
  | {
      readonly kind: "switch";
      readonly subject: Expression;
      readonly cases: (readonly Pattern[])[];
      /** Whether the cases cover every legal value of the subject. */
      complete: boolean;
    };

/** The branch number of `otherwise`. */
export const OTHERWISE = Infinity;

/** One branch of a conditional, inside the branch `parent`. */
export interface Guard {
  readonly parent: Guard | undefined;
  readonly conditional: Conditional;
  readonly branch: number;
}

export interface Assignment {
  readonly kind: "assignment";
  readonly guard: Guard | undefined;
  readonly target: Signal;
  /** The lowest bit assigned. The value's width gives the highest. */
  readonly low: number;
  readonly value: Expression;
  readonly origin: Origin;
  /** Position among the module's statements. */
  readonly order: number;
}

export type Radix = "decimal" | "signed" | "hex" | "binary" | "character" | "text";
export type TextPart = string | { readonly value: Expression; readonly radix: Radix };

/** A statement that only a simulator executes. */
export type Effect = { readonly guard: Guard | undefined } & (
  | { readonly kind: "print"; readonly text: readonly TextPart[] }
  | { readonly kind: "assert"; readonly condition: Expression; readonly text: readonly TextPart[] }
  | { readonly kind: "finish" }
);

export interface ReadPort {
  readonly address: Expression;
  readonly enable: Expression;
  readonly data: Signal;
}

export interface WritePort {
  readonly address: Expression;
  readonly data: Expression;
  /** One enable for each of equally wide lanes, least significant first. */
  readonly enables: readonly Expression[];
}

export type ReadDuringWrite = "old" | "new" | "dontCare";

export interface MemoryBlock {
  name: string | undefined;
  readonly origin: Origin;
  readonly width: number;
  readonly depth: number;
  readonly latency: 0 | 1;
  readonly readDuringWrite: ReadDuringWrite;
  /** The first words at power-up. The rest are zero. Undefined leaves them all unknown. */
  readonly contents: readonly bigint[] | undefined;
  readonly reads: ReadPort[];
  readonly writes: WritePort[];
  preload: { readonly plusarg: string; readonly index: Expression | undefined } | undefined;
}

export interface Instance {
  name: string | undefined;
  readonly definition: Definition;
  /** From each port of the definition to the parent's signal on it. */
  readonly connections: ReadonlyMap<Signal, Signal>;
}

/** One module, elaborated for one set of parameters. */
export interface Definition {
  /** In snake case. Definitions of one class share it. */
  readonly name: string;
  /** The parameters as text, in a form that is the same on every run. */
  readonly parameters: readonly (readonly [key: string, value: string])[];
  /** Where it was first instantiated, for error messages. */
  readonly parent: Definition | undefined;
  readonly ports: Signal[];
  /** Every signal, the ports included. */
  readonly signals: Signal[];
  readonly memories: MemoryBlock[];
  readonly instances: Instance[];
  readonly effects: Effect[];
  readonly plusargs: Map<Signal, string>;
  /** For each output, the inputs that reach it without passing a register. */
  readonly feedthrough: Map<Signal, readonly Signal[]>;
}

/** A checked design, ready for the emitter. */
export interface Design {
  /** @internal */
  readonly top: Definition;
  /** @internal Each comes after those it instantiates. */
  readonly definitions: readonly Definition[];
}

/** Whether the signal's value comes from its assignments within the same cycle. */
export function isCombinational(signal: Signal): boolean {
  return signal.role === "wire" || signal.role === "output" || signal.role === "instanceInput";
}
