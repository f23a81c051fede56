/**
 * Where registers lie in the register file. It has rows of 16 words: one for the locals and ins of
 * each window of each context, and after those one for each context's globals. A window's outs are
 * the ins of the window below.
 */

import type { CpuParameters } from "../defs/parameters.js";
import { cat, indexWidth, mux, select, UInt } from "../lang/index.js";

export type RegisterShape = Pick<CpuParameters, "contexts" | "windows">;

const ROW_BITS = 4;

function firstGlobalRow({ contexts, windows }: RegisterShape): number {
  return contexts << indexWidth(windows);
}

export function registerFileWords(shape: RegisterShape): number {
  return (firstGlobalRow(shape) + shape.contexts) << ROW_BITS;
}

export function physicalWidth(shape: RegisterShape): number {
  return indexWidth(registerFileWords(shape));
}

/** The window that SAVE or a trap moves to. */
export function windowBelow({ windows }: RegisterShape, window: UInt): UInt {
  return windows === 2 ** window.width
    ? window.sub(1)
    : mux(window.eq(0), windows - 1, window.sub(1));
}

/** The window that RESTORE or RETT moves to. */
export function windowAbove({ windows }: RegisterShape, window: UInt): UInt {
  return windows === 2 ** window.width
    ? window.add(1)
    : mux(window.eq(windows - 1), 0, window.add(1));
}

/** The address of `register` as it is seen from one window of one context. */
export function physicalRegister(
  shape: RegisterShape,
  { context, window }: { readonly context: UInt; readonly window: UInt },
  register: UInt | number,
): UInt {
  const number = UInt(5).of(register);
  const width = physicalWidth(shape) - ROW_BITS;
  const row = select(
    [
      [number.bit(4), cat(context, window).extend(width)],
      [number.bit(3), cat(context, windowBelow(shape, window)).extend(width)],
    ],
    context.extend(width).add(firstGlobalRow(shape)),
  );
  return cat(row, number.truncate(ROW_BITS));
}
