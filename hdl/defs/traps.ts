/** Trap types: those of SPARC V8, and Sparcle's. V8 leaves 0x60–0x7f to us, but reserves 0x40–0x5f. */

export const TRAP = {
  reset: 0x00,
  instructionAccess: 0x01,
  illegalInstruction: 0x02,
  privilegedInstruction: 0x03,
  floatingPointDisabled: 0x04,
  windowOverflow: 0x05,
  windowUnderflow: 0x06,
  misalignedAddress: 0x07,
  dataAccess: 0x09,
  tagOverflow: 0x0a,
  coprocessorDisabled: 0x24,
  divisionByZero: 0x2a,
  dataTlbMiss: 0x2c,
  remoteMiss: 0x60,
  fullEmpty: 0x61,
  /** A held access was given up so that an interrupt could be served. Retry it. */
  accessAborted: 0x62,
  badLaunch: 0x63,
  badDma: 0x64,
  badDispose: 0x65,
  /** A user's `ipicst` in buffered mode, for the kernel to emulate. */
  bufferedDispose: 0x66,
  disposeFailure: 0x67,
  atomicityExtend: 0x68,
  stymiedSharedMemory: 0x69,
  nullPointer: 0x6a,
  stackOverflow: 0x6b,
} as const;

/** Families of traps, each `count` types from `base` up. */
export const TRAP_RANGE = {
  interrupt: { base: 0x10, count: 16 },
  future: { base: 0x40, count: 32 },
  software: { base: 0x80, count: 128 },
} as const;

/** The level at which each source interrupts the processor. */
export const INTERRUPT_LEVEL = {
  userMessage: 4,
  sent: 5,
  stored: 5,
  space: 5,
  systemMessage: 6,
  divertedMessage: 7,
  timer: 10,
  atomicityTimeout: 11,
  congestion: 12,
  secondary: 13,
  directory: 15,
} as const;

function words(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

/** Names a trap type for people, such as "misaligned address" or "software 5". */
export function trapName(type: number): string {
  for (const [name, value] of Object.entries(TRAP)) {
    if (value === type) return words(name);
  }
  for (const [name, { base, count }] of Object.entries(TRAP_RANGE)) {
    if (type >= base && type < base + count) return `${name} ${String(type - base)}`;
  }
  return "unassigned";
}
