/** The layouts of the state registers, and the committed state as the stages see it. */

import { XCTL } from "../defs/control-registers.js";
import { Flags } from "../defs/execution-unit.js";
import { InterruptLevel, Word } from "../defs/processor-ports.js";
import { Bool, indexWidth, Struct, UInt, Valid } from "../lang/index.js";
import type { Type, ValueOf } from "../lang/index.js";
import type { RegisterShape } from "./windows.js";

/** The coprocessor conditions. */
export const Conditions = UInt(2);

export const Psr = Struct({
  version: UInt(8),
  flags: Flags,
  reserved: UInt(5),
  handlerStack: Bool,
  coprocessorEnabled: Bool,
  floatingPointEnabled: Bool,
  interruptMask: InterruptLevel,
  supervisor: Bool,
  previousSupervisor: Bool,
  trapsEnabled: Bool,
  window: UInt(5),
});

/** XCTL, one field for each bit. */
export const Features = Struct(
  Object.fromEntries(
    Object.entries(XCTL)
      .sort(([, a], [, b]) => b - a)
      .map(([name]): [string, Type<Bool>] => [name, Bool]),
  ) as Record<keyof typeof XCTL, Type<Bool>>,
);

/** The types whose widths depend on the numbers of contexts and windows. */
export function statusTypes({ contexts, windows }: RegisterShape) {
  const Context = UInt(indexWidth(contexts));
  const Window = UInt(indexWidth(windows));
  const Mode = Struct({ context: Context, window: Window, supervisor: Bool, trapsEnabled: Bool });
  const psrFields = {
    mode: Mode,
    previousSupervisor: Bool,
    interruptMask: InterruptLevel,
    handlerStack: Bool,
    /** The whole register, as `rd` reads it. */
    psr: Word,
  };

  return {
    Context,
    Window,
    Mode,

    /** The PSR and the context number. */
    PsrStatus: Struct(psrFields),

    Status: Struct({
      ...psrFields,
      invalidWindows: UInt(windows),
      conditions: Conditions,
      y: Word,
      features: Features,
      hasHandlerStack: Bool,
      /** The nearest ready contexts. Each is the current one if no other is ready. */
      nextReady: Context,
      previousReady: Context,
    }),

    /**
     * What the decode and execute stages must adopt in place of their own forecasts, as a
     * serialising instruction or a trap commits.
     */
    Correction: Struct({ mode: Valid(Mode), flags: Valid(Flags) }),
  };
}

export type Status = ValueOf<ReturnType<typeof statusTypes>["Status"]>;
