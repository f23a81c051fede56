/**
 * Where registers lie in the register file. It has rows of 16 words: one for the locals and ins of
 * each window of each context, and after those one for each context's globals. A window's outs are
 * the ins of the window below.
 */

import type { CpuParameters } from "../defs/parameters.js";
import { cat, indexWidth, mux, select, UInt } from "../lang/index.js";

const ROW_BITS = 4;

function firstGlobalRow({ contexts, windows }: CpuParameters): number {
  return contexts << indexWidth(windows);
}

export function registerFileWords(parameters: CpuParameters): number {
  return (firstGlobalRow(parameters) + parameters.contexts) << ROW_BITS;
}

export function placeWidth(parameters: CpuParameters): number {
  return indexWidth(registerFileWords(parameters));
}

/** The window that SAVE or a trap moves to. */
export function windowBelow({ windows }: CpuParameters, window: UInt): UInt {
  return windows === 2 ** window.width
    ? window.sub(1)
    : mux(window.eq(0), windows - 1, window.sub(1));
}

/** The window that RESTORE or RETT moves to. */
export function windowAbove({ windows }: CpuParameters, window: UInt): UInt {
  return windows === 2 ** window.width
    ? window.add(1)
    : mux(window.eq(windows - 1), 0, window.add(1));
}

/** The address of `register` as it is seen from one window of one context. */
export function placeOf(
  parameters: CpuParameters,
  { context, window }: { readonly context: UInt; readonly window: UInt },
  register: UInt | number,
): UInt {
  const number = UInt(5).of(register);
  const width = placeWidth(parameters) - ROW_BITS;
  const row = select(
    [
      [number.bit(4), cat(context, window).extend(width)],
      [number.bit(3), cat(context, windowBelow(parameters, window)).extend(width)],
    ],
    context.extend(width).add(firstGlobalRow(parameters)),
  );
  return cat(row, number.truncate(ROW_BITS));
}
