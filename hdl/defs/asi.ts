/** Address space identifiers: how the UCU and the CMMU treat a load or store. */

export const ASI = {
  userInstruction: 0x08,
  supervisorInstruction: 0x09,
  userData: 0x0a,
  supervisorData: 0x0b,
  /** A load is `rldir` and a store is `wudir`, at the address of a line homed on this node. */
  directory: 0x48,
  tlbControl: 0x50,
  tlbData: 0x51,
  tlbTag: 0x52,
  tlbRandom: 0x53,
  secondaryOutput: 0x58,
  secondaryInput: 0x59,
  secondaryMachine: 0x5a,
  secondaryStatus: 0x5c,
  /** The first of eight full/empty flavours; add the bits of {@link SYNCHRONISING}. */
  synchronising: 0x80,
  storeAndEmpty: 0x88,
  prefetchRead: 0x8c,
  prefetchWrite: 0x8d,
  /** The node's registers. */
  io: 0xc0,
  /** A store describes the block at its address, for the next launch to send. */
  gather: 0xc1,
  /** A store is an `ipicst` that writes to its address. */
  scatter: 0xc2,
  tlbProbe: 0xd4,
  dmaReadProbe: 0xd5,
  dmaWriteProbe: 0xd6,
} as const;

/** With a UCU, adding this to an ASI below 0x80 makes its address physical. */
export const PHYSICAL_ALIAS = 0x20;

/** The option bits of the synchronising ASIs. */
export const SYNCHRONISING = {
  /** A load leaves the word empty, and a store leaves it full. */
  modify: 0x1,
  /** A remote miss stalls the pipeline instead of switching context. */
  hold: 0x2,
  /** A load traps on an empty word, and a store on a full one. */
  trap: 0x4,
} as const;

/** With the extensions on, user code may name the ASIs from here up. */
export const FIRST_USER_ASI = 0x80;
