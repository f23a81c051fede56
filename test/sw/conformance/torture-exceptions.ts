/** The torture programs that do not pass, and why. None gets as far as the hardware. */

interface Exception {
  readonly reason: string;
  readonly symptom: RegExp;
  readonly programs: readonly string[];
  /** The one optimisation level at which they fail. */
  readonly only?: string;
}

export const EXCEPTIONS: readonly Exception[] = [
  {
    reason: "It is written in x87 assembly.",
    symptom: /address of register variable/,
    programs: ["990413-2"],
  },
  {
    reason: "It maps memory with a call to the operating system.",
    symptom: /sys\/\w+\.h: No such file/,
    programs: ["loop-2f", "loop-2g"],
  },
  {
    reason: "It writes a file and reads it back, and the runtime has no files.",
    symptom: /undefined reference to .(tmpnam|fopen|freopen)/,
    programs: ["fprintf-2", "printf-2", "user-printf"],
  },
  {
    reason: "GCC has no decimal floating point or 128-bit integers for 32-bit SPARC.",
    symptom: /decimal floating.point not supported|__int128. is not supported/,
    programs: ["pr80692", "pr84748", "pr93213"],
  },
];
