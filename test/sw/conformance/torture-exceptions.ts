/** The torture programs that do not pass, and why. None of them reaches the hardware. */

interface Exception {
  readonly reason: string;
  readonly symptom: RegExp;
  readonly programs: readonly string[];
  /** The one optimisation level at which they fail. */
  readonly only?: string;
}

export const EXCEPTIONS: readonly Exception[] = [];
