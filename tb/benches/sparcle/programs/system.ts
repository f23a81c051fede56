/** What test programs share: a trap table, window handlers and ways to send out results. */

import { TRAP } from "../../../../hdl/defs/traps.js";

/** Where a program runs. QEMU has a serial port in place of the platform's devices. */
export type Target = "platform" | "qemu";

export const RETRY = "jmp %l1; rett %l2";
export const SWITCH = `nextf; ${RETRY}`;
export const SKIP = "jmp %l2; rett %l2 + 4";
/** V8 lets a write of a state register take this long, and QEMU is entitled to the same. */
export const SETTLE = "nop; nop; nop";

/** A table at the current address. Each entry must fit; `otherwise` fills those not given. */
export function trapTable(
  entries: Readonly<Partial<Record<number, string>>>,
  otherwise: string,
  { label = "table", entryBytes = 16 } = {},
): string {
  const rows = Array.from(
    { length: 256 },
    (_, type) => `.org ${label} + ${type * entryBytes}; ${entries[type] ?? otherwise}`,
  );
  return `${label}: ${rows.join("\n")}; .org ${label} + ${256 * entryBytes}`;
}

export const WINDOW_ENTRIES = {
  [TRAP.windowOverflow]: "ba,a spill",
  [TRAP.windowUnderflow]: "ba,a fill",
};

/** The handlers that {@link WINDOW_ENTRIES} name. They leave the condition codes alone. */
export function windowHandlers(windows: number): string {
  const pairs = "%l0 %l2 %l4 %l6 %i0 %i2 %i4 %fp".split(" ");
  const each = (line: (pair: string, slot: string) => string): string =>
    pairs.map((pair, index) => line(pair, `[%sp + ${8 * index}]`)).join(";");
  const rotate = (one: string, rest: string): string =>
    `rd %wim, %l3; ${one} %l3, 1, %l4; ${rest} %l3, ${windows - 1}, %l3; wr 0, %wim`;
  return `
    spill: ${rotate("srl", "sll")}
      save; ${each((pair, slot) => `std ${pair}, ${slot}`)}; restore
      wr %l3, %l4, %wim; ${RETRY}
    fill: ${rotate("sll", "srl")}
      restore; restore; ${each((pair, slot) => `ldd ${slot}, ${pair}`)}; save; save
      wr %l3, %l4, %wim; ${RETRY}`;
}

const QEMU_UART = { data: 0x8000_0100, controlOffset: 8, enableTransmitter: 2 };

/** Defines `send`, which sends the words from %o0 up to %o1 and changes only outs. */
export function sender(target: Target): string {
  const { data, controlOffset, enableTransmitter } = QEMU_UART;
  const body =
    target === "platform"
      ? "ld [%o0], %o2; add %o0, 4, %o0; ba send; st %o2, [OUTPUT]"
      : `set ${data}, %o3; mov ${enableTransmitter}, %o2
         st %o2, [%o3 + ${controlOffset}]
         ldub [%o0], %o2; add %o0, 1, %o0; ba send; st %o2, [%o3]`;
  return `send: cmp %o0, %o1; bcc sent; nop; ${body}; sent: retl; nop`;
}

/** Ends the program. Traps must be disabled: QEMU then shuts down on `ta 0`. */
export function finish(target: Target): string {
  return target === "platform" ? "st %g0, [FINISH]; ba,a ." : "ta 0";
}
