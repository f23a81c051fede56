import { Module, mux, UInt } from "../../hdl/lang/index.js";

export const NOISE_BITS = 32;
export const NOISE_MODULE = "bench_noise";

/** A new pseudo-random word in every cycle, by Marsaglia's xorshift. `seed` must not be zero. */
export class BenchNoise extends Module {
  static override readonly moduleName = NOISE_MODULE;
  readonly seed = this.input(UInt(NOISE_BITS));
  readonly word = this.output(UInt(NOISE_BITS));
  private readonly state = this.reg(UInt(NOISE_BITS), 0);

  protected build(): void {
    // The seed is a port so that all the generators of a bench are one module.
    const start = mux(this.state.eq(0), this.seed, this.state);
    const first = start.xor(start.shl(13));
    const second = first.xor(first.shr(17));
    this.state.set(second.xor(second.shl(5)));
    this.word.set(start);
  }
}
