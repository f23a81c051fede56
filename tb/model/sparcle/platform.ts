/** The memory map that the processor's test programs see, in the harness and in the model. */

/** Every region below is a view of this one memory, which holds the program from address 0. */
export const MEMORY_BYTES = 0x4_0000;

/** The top four bits of an address choose how memory answers. */
export const REGION_SHIFT = 28;
export const REGION = {
  /** Where QEMU's LEON3 board has writable memory. */
  ram: 0x4,
  /** An access ends in the trap whose type is the address divided by 8. */
  faulting: 0x5,
  /** Fetches and data accesses fault. */
  absent: 0x6,
  /** Fetches fault in user mode. */
  kernel: 0x7,
  /** Every access misses once, and its line arrives `latency` cycles later. */
  remote: 0x8,
  devices: 0xf,
} as const;

/** Device registers. They lie just below address 0, so that `[%g0 + offset]` reaches them. */
export const DEVICE = {
  /** A stored word goes to the bench, which compares it with the next one expected. */
  output: -4,
  /** A store ends the program. */
  finish: -8,
  /** Sets the interrupt level. */
  interrupt: -12,
  /** Raises {@link ALARM_LEVEL} after this many cycles. */
  alarm: -16,
  /** Cycles from a remote miss until its line is there. The wake comes in the last of them. */
  latency: -20,
  cycles: -24,
  /** The last memory request's ASI in bits 7:0, supervisor in bit 8, and context above. */
  lastRequest: -28,
  /** The number of pulses on `retired` and on `contextSwitched`. */
  retired: -32,
  switches: -36,
  /** Prints a stored word, for measurements. */
  print: -40,
} as const;

/** Programs end below this address, and their data starts at it. */
export const PROGRAM_BYTES = 0x1_0000;

export const ALARM_LEVEL = 9;

function base(region: number): number {
  return region * 2 ** REGION_SHIFT;
}

/** The names that test programs may use. */
export const SYMBOLS: Readonly<Record<string, number>> = {
  ...Object.fromEntries(
    Object.entries(DEVICE).map(([name, offset]) => [
      name.replace(/[A-Z]/g, "_$&").toUpperCase(),
      offset,
    ]),
  ),
  DATA: base(REGION.ram) + PROGRAM_BYTES,
  LOGS: base(REGION.ram) + 0x2_0000,
  REMOTE: base(REGION.remote) + PROGRAM_BYTES,
  ABSENT: base(REGION.absent),
  FAULTING: base(REGION.faulting),
  KERNEL: base(REGION.kernel),
};
