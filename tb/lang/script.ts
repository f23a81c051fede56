/** What a thread has been told to do: a list of steps, each one or more cycles long. */

import type { SourceLocation } from "../../hdl/lang/diagnostics.js";
import type { Bool, Value } from "../../hdl/lang/index.js";
import type { Expression, Signal } from "../../hdl/lang/netlist.js";
import type { StreamWatch } from "./stream-watch.js";

export interface Expectation {
  readonly actual: Value;
  readonly expected: Expression;
  /** The source line and the value's name, for the failure's message. */
  readonly subject: string;
  /** Whether it is checked in the step's last cycle instead of its first. */
  readonly last: boolean;
}

/** The item that a wait of `send`, `receive` or `observe` is for. */
export interface AwaitedItem {
  /** Its place in the call's list, from 1. */
  readonly number: number;
  /** The words that follow "item 3" in a message. */
  readonly purpose: string;
  readonly watch?: StreamWatch;
}

export type Ending =
  | { readonly kind: "ticks"; readonly cycles: number }
  | { readonly kind: "join"; readonly threads: number }
  | {
      readonly kind: "wait";
      readonly cycles: number;
      readonly holds: Bool;
      readonly place: string;
      readonly item: AwaitedItem | undefined;
    };

export interface Step {
  readonly sets: Map<Signal, Expression>;
  /** Under a key that is the same for the same comparison in other steps. */
  readonly expectations: Map<string, Expectation>;
  ending: Ending;
  /** Whether the thread rests after this step, until its parent starts it again. */
  final: boolean;
}

export interface Script {
  readonly steps: Step[];
  /** The nth body of every `parallel` is appended to the nth child, so a loop adds no hardware. */
  readonly children: Script[];
}

/** The signals that a script sets, and where it first does. */
export type Targets = Map<Signal, SourceLocation | undefined>;
