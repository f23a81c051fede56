/** The source of a four-tap FIR filter and of its model, for the benchmarks of benches. */
export const FIR = `
import { Bool, Module, SInt, Stream, when } from "alewife-hdl";

const TAPS = [3, -5, 7, 2];

export class Fir extends Module {
  readonly samples = this.input(Stream(SInt(16)));
  readonly sums = this.output(Stream(SInt(24)));
  private readonly delayed = TAPS.map(() => this.reg(SInt(24), 0));
  private readonly full = this.reg(Bool, 0);

  protected build(): void {
    const { samples, sums, delayed, full } = this;
    samples.ready.set(full.not().or(sums.ready));
    when(samples.ready, () => full.set(samples.valid));
    when(samples.fire, () =>
      delayed.forEach((each, i) => each.set(i === 0 ? samples.payload.extend(24) : delayed[i - 1])),
    );
    sums.valid.set(full);
    sums.payload.set(delayed.map((each, i) => each.mul(TAPS[i])).reduce((a, b) => a.add(b)));
  }
}

export function filtered(input: number[]): number[] {
  return input.map((_, n) => TAPS.reduce((sum, tap, i) => sum + tap * (input[n - i] ?? 0), 0));
}
`;
