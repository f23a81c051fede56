/** The physical address map: private memory from 0, and one shared slice for each home node. */

export const MAX_NODES = 512;
export const NODE_BITS = Math.log2(MAX_NODES);

export const WORD_BYTES = 4;
export const WORD_SHIFT = Math.log2(WORD_BYTES);
export const SHORTEST_LINE_BYTES = 16;

/** Addresses from here up are shared. */
export const SHARED_BASE = 0x8000_0000;
export const SHARED_BIT = Math.log2(SHARED_BASE);
/** The position of the home node's number in a shared address. */
export const HOME_SHIFT = 22;
/** The address space of one home, and so the most shared memory that a node can have. */
export const SLICE_BYTES = 2 ** HOME_SHIFT;

/** Where every processor starts after reset. */
export const RESET_ADDRESS = 0;

/** The addresses below this are what the null guard protects. */
export const NULL_PAGE_BYTES = 4096;

export function sliceBase(home: number): number {
  return SHARED_BASE + home * SLICE_BYTES;
}
