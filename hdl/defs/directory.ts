/** The directory as LimitLESS software sees it. A name's code is its position in its list. */

export const MAX_POINTERS = 16;

export const DIRECTORY_STATES = [
  /** Memory is current. With no sharers, the line is uncached. */
  "readOnly",
  "readWrite",
  /** A read waits for one return. */
  "readTransaction",
  /** A write waits for returns. */
  "writeTransaction",
  /** A write's invalidations are still being sent. */
  "invalidating",
  /** A sparse directory is sending the invalidations that free this entry. */
  "expelling",
  /** It waits for their returns. */
  "evicting",
] as const;
export type DirectoryState = (typeof DIRECTORY_STATES)[number];

/** The meta-states, which say when software takes part. */
export const DIRECTORY_MODES = ["normal", "trapOnWrite", "writeInProgress", "trapAlways"] as const;
export type DirectoryMode = (typeof DIRECTORY_MODES)[number];

/** The low bits of the `directoryTrap` register. */
export const DIRECTORY_TRAP_KINDS = [
  "none",
  /** The reader has its data, but no pointer names it. */
  "overflow",
  /** The same, for a line that was in `normal`: software has no record of it yet. */
  "firstOverflow",
  /** The request waits for `wudir` to resume it. The line is in `writeInProgress`. */
  "read",
  "write",
] as const;

/** What `wudir` does besides unlocking the entry. */
export const DIRECTORY_ACTIONS = [
  "keep",
  /** Empties the pointers and the local bit. */
  "forget",
  /** Serves the node's request from the hardware's own sharers, whatever the mode. */
  "resumeRead",
  "resumeWrite",
  /** Forgets, and grants the node's write after `acks` returns. Software sends the invalidations. */
  "collect",
] as const;

/** The widths of the fields in the word that `rldir` reads, least significant first. */
export const RLDIR_FIELDS = { pointers: 5, local: 1, mode: 2, state: 3, owner: 9 } as const;

/** The same for the word that `wudir` writes. The mode changes only if `setMode` is 1. */
export const WUDIR_FIELDS = { action: 3, mode: 2, setMode: 1, node: 9, acks: 10 } as const;
