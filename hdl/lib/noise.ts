import { mux, reg, UInt } from "../lang/index.js";

/** The taps of a maximal 16-bit linear feedback shift register. */
const TAPS = 0xb400;

/** Sixteen bits that change in every cycle, and repeat only after 65,535. */
export function pseudoRandom(): UInt {
  const state = reg(UInt(16), 1).named("pseudoRandom");
  state.set(state.shr(1).xor(mux(state.bit(0), UInt(16).of(TAPS), 0)));
  return state;
}
