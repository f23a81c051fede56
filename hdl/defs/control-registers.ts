/** The processor's state registers. These tables yield the RTL, the assembler and the C header. */

/** Ancillary state registers, reached with `rd %asrN` and `wr %asrN`. All but Y are privileged. */
export const ASR = {
  y: 0,
  /** Replaces the stack limit while `PSR.hs` is set. All contexts share it. */
  hlim: 22,
  /** This context's stack limit: an address, plus `LIMIT.enabled`. */
  slim: 23,
  /** Extension control: the bits of {@link XCTL}. */
  xctl: 24,
  /** The running context. A write moves to another. */
  ctx: 25,
  /** Context disable mask: NEXTF, PREVF and the hardware switch skip a context whose bit is 1. */
  cdm: 26,
  /** This context's coprocessor conditions: the bits of {@link CCC}. */
  ccc: 27,
  /** Scratch words that all contexts share. */
  scr0: 28,
  scr1: 29,
  scr2: 30,
  /** Contexts that sleep until the CMMU wakes them. Writing 1 to a bit clears it. */
  wait: 31,
} as const;

/** The bits of XCTL, as masks. All are clear after reset, which leaves a plain SPARC V8. */
export const XCTL = {
  /** Sparcle's opcodes and the coprocessor branches work, and user code may name the user ASIs. */
  opcodes: 0x01,
  /** Trap table entries hold 16 instructions instead of 4. */
  wideVectors: 0x02,
  /** A placeholder in register r takes future trap r. */
  futureVectors: 0x04,
  /** A remote miss moves to the next ready context without a trap. Outranks `trapSwitch`. */
  hardwareSwitch: 0x08,
  /** A remote miss or full/empty fault sets the context's WAIT bit. */
  switchBlocking: 0x10,
  /** A remote miss traps instead of stalling. */
  trapSwitch: 0x20,
} as const;

/** The ancillary registers from here up exist, and are privileged. */
export const FIRST_ASR = ASR.hlim;

/** A stack limit is a multiple of the granule, and is in force if it has this bit. */
export const LIMIT = { enabled: 0x1, granule: 8 } as const;

/** The coprocessor conditions, as masks. */
export const CCC = { full: 0x1, busy: 0x2 } as const;

/** The fields of the processor state register, as masks. */
export const PSR = {
  cwp: 0x1f,
  et: 0x20,
  ps: 0x40,
  s: 0x80,
  pil: 0xf00,
  /** Read-only: follows `XCTL.opcodes`. */
  ec: 0x2000,
  /** On the handlers' stack. A write sets it only while HLIM is enabled. */
  hs: 0x4000,
  icc: 0xf0_0000,
} as const;
