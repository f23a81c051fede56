/** The elaborated form of a design: what the checks read and the emitter prints. */

import type { Diagnostic, Origin } from "./diagnostics.js";
import type { Site } from "./sites.js";

/** The widest value that the simulators accept. */
export const MAX_WIDTH = 65_536;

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
  /** Unsigned, and unknown if the divisor is zero. */
  | "div"
  | "rem"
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
  /** Where a pick was made. A large one becomes a process. */
  site?: Site;
}

export type Role =
  | "input"
  | "output"
  | "wire"
  | "register"
  | "instanceInput"
  | "instanceOutput"
  | "memoryData"
  | "plusarg"
  /** A port, or a wire within a module, that several tri-state drivers may share. */
  | "inout"
  | "net"
  /** The clock or the reset that a module's instance is placed under. */
  | "implicit";

export type ResetStyle = "sync" | "async" | "none";

/** Registers change as `clock` rises. Without a reset, `reset` is the constant 0. */
export interface Domain {
  readonly clock: Expression;
  readonly reset: Expression;
  readonly resetStyle: ResetStyle;
}

/** The value of a Verilog parameter or attribute. */
export type Setting = string | number | bigint | Constant;
export type Settings = ReadonlyMap<string, Setting>;

/** What the signals of one declared value have in common. */
export interface Declaration {
  readonly origin: Origin;
  /** The conditions in force where it was declared. They do not apply to a wire's drivers. */
  readonly guard: Guard | undefined;
  readonly domain: Domain;
  value: object | undefined;
  /** Whether its value may be used in any clock domain. */
  crosses?: boolean;
  attributes?: Settings;
  /** Where a register was declared, and where it was first set. */
  declaredAt?: Site;
  setAt?: Site;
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
  /** Whether a bench's script drives it, in place of the world outside the design. */
  scripted?: boolean;
}

/** Matches where the subject equals `value` in the bits of `mask`. */
export interface Pattern {
  readonly value: Constant;
  readonly mask: bigint;
}

export type Conditional = { readonly site: Site | undefined } & (
  | { readonly kind: "when"; readonly conditions: Expression[] }
  | {
      readonly kind: "switch";
      readonly subject: Expression;
      readonly cases: (readonly Pattern[])[];
      /** Whether the cases cover every legal value of the subject. */
      complete: boolean;
    }
);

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

/** A condition that must hold, that is taken to hold, or that should hold at some time. */
export interface Property {
  readonly kind: "assert" | "assume" | "cover";
  readonly condition: Expression;
  readonly text: readonly TextPart[];
  readonly origin: Origin;
}

/** A statement that only a simulator or a prover executes. */
export type Effect = {
  readonly guard: Guard | undefined;
  readonly domain: Domain;
  readonly site: Site | undefined;
} & (
  | { readonly kind: "print"; readonly text: readonly TextPart[] }
  | Property
  | { readonly kind: "finish" }
);

export interface Tristate {
  /** A shared signal, or a slice of one. */
  readonly pin: Expression;
  readonly value: Expression;
  readonly enable: Expression;
}

export interface ReadPort {
  readonly domain: Domain;
  readonly address: Expression;
  readonly enable: Expression;
  readonly data: Signal;
}

export interface WritePort {
  readonly domain: Domain;
  readonly address: Expression;
  readonly data: Expression;
  /** One enable for each of equally wide lanes, least significant first. */
  readonly enables: readonly Expression[];
}

export type ReadDuringWrite = "old" | "new" | "dontCare";

export interface MemoryBlock {
  name: string | undefined;
  readonly origin: Origin;
  readonly site: Site | undefined;
  readonly width: number;
  readonly depth: number;
  readonly latency: 0 | 1;
  readonly readDuringWrite: ReadDuringWrite;
  /** The first words at power-up. The rest are zero. Undefined leaves them all unknown. */
  readonly contents: readonly bigint[] | undefined;
  readonly reads: ReadPort[];
  readonly writes: WritePort[];
  preload: Preload | undefined;
  /** A `$readmemh` file of the first words, which the Verilog names in place of any `contents`. */
  image?: string;
  attributes?: Settings;
}

export interface Preload {
  readonly plusarg: string;
  readonly index: Expression | undefined;
  readonly domain: Domain;
}

export interface Instance {
  name: string | undefined;
  readonly definition: Definition;
  /** From each port of the definition to the parent's signal on it. */
  readonly connections: ReadonlyMap<Signal, Signal>;
  /** The parent's domain that the definition's own stands for. */
  readonly domain: Domain;
  readonly origin: Origin;
  attributes?: Settings;
}

/** A value that enters a synchroniser, and what its designer vouches for. */
export interface Synchronised {
  readonly leaves: readonly Expression[];
  readonly bitsAreSafe: boolean;
  readonly glitchFree: boolean;
  readonly origin: Origin;
}

/** A place in a module's code that a simulation may or may not reach. */
export interface CoveragePoint {
  readonly kind: "arm" | "row";
  /** Tells it from the others at its site. */
  readonly label: string;
  readonly site: Site | undefined;
  readonly guard: Guard | undefined;
  readonly domain: Domain;
}

/** A module that exists in Verilog already. */
export interface External {
  readonly name: string;
  parameters: Settings;
  readonly source: string | undefined;
}

/** One module, elaborated for one set of parameters. */
export interface Definition {
  /** In snake case. Definitions of one class share it. */
  readonly name: string;
  /** The parameters as text, in a form that is the same on every run. */
  readonly parameters: readonly (readonly [key: string, value: string])[];
  /** Somewhere in its class. */
  site?: Site;
  /** Where it was first instantiated, for error messages. */
  readonly parent: Definition | undefined;
  readonly ports: Signal[];
  /** Every signal, the ports included. */
  readonly signals: Signal[];
  readonly memories: MemoryBlock[];
  readonly instances: Instance[];
  readonly effects: Effect[];
  readonly plusargs: Map<Signal, string>;
  readonly tristates: Tristate[];
  /** The domain of everything that is not placed in another. */
  readonly domain: Domain;
  /** Each further domain, and the one that it is declared to be synchronous to. */
  readonly otherDomains: Map<Domain, Domain | undefined>;
  readonly synchronised: Synchronised[];
  /** Empty unless they were asked for. */
  readonly coveragePoints: CoveragePoint[];
  readonly external: External | undefined;
}

/** A checked design, ready for the emitter. */
export interface Design {
  /** What is legal, but may well not be meant. */
  readonly warnings: readonly Diagnostic[];
  /** @internal */
  readonly top: Definition;
  /** @internal Each comes after those it instantiates. */
  readonly definitions: readonly Definition[];
}

/** Whether the signal's value comes from its assignments within the same cycle. */
export function isCombinational(signal: Signal): boolean {
  return signal.role === "wire" || signal.role === "output" || signal.role === "instanceInput";
}

export function isShared({ role }: Signal): boolean {
  return role === "inout" || role === "net";
}

/** The signal on whose edge a clock or reset rises, and whether that is its falling edge. */
export function edgeOf(rising: Expression): { node: Expression; falling: boolean } {
  const falling = rising.kind === "not" && rising.name === undefined;
  return { node: falling ? rising.operands[0] : rising, falling };
}

export function sameClock(a: Domain, b: Domain): boolean {
  const [first, second] = [edgeOf(a.clock), edgeOf(b.clock)];
  return first.node === second.node && first.falling === second.falling;
}

export function effectExpressions(effect: Effect): Expression[] {
  if (effect.kind === "finish") return [];
  const values = effect.text.flatMap((part) => (typeof part === "string" ? [] : part.value));
  return effect.kind === "print" ? values : [effect.condition, ...values];
}
