/** The node's registers at ASI `io`. This table yields the RTL, the C header and the manual. */

export interface RegisterEntry {
  readonly offset: number;
  readonly access: "read" | "write" | "read/write";
  /** Whether user mode may reach it. */
  readonly user: boolean;
  readonly meaning: string;
}

function read(offset: number, meaning: string): RegisterEntry {
  return { offset, access: "read", user: true, meaning };
}

function privileged(offset: number, meaning: string): RegisterEntry {
  return { ...read(offset, meaning), user: false };
}

function write(offset: number, meaning: string): RegisterEntry {
  return { offset, access: "write", user: false, meaning };
}

function readWrite(offset: number, meaning: string): RegisterEntry {
  return { offset, access: "read/write", user: false, meaning };
}

/** Offsets below 0x100 are kept for the message descriptor and input window. */
export const REGISTERS = {
  node: read(0x100, "This node's number"),
  nodes: read(0x104, "The number of nodes"),
  contexts: read(0x108, "Contexts in each processor"),
  windows: read(0x10c, "Register windows in each context"),
  privateBytes: read(0x110, "The size of private memory"),
  sharedBytes: read(0x114, "The size of each node's shared slice"),

  stdout: write(0x140, "Sends one byte (`stba`) or four (`sta`) to the host's standard output"),
  stderr: write(0x144, "The same for standard error"),
  returned: write(0x148, "Reports the result of `main`. The run ends when every node has"),
  exit: write(0x14c, "Ends the run with this status"),
  trapPc: write(0x150, "Reports where an unhandled trap happened"),
  trapType: write(0x154, "Ends the run, reporting an unhandled trap of this type"),
  hostSync: read(0x158, "Stalls until the host bridge has taken all that this node sent"),
  waiting: readWrite(0x15c, "1 while the node only waits for others. All waiting is a hang"),

  timer: readWrite(0x180, "Counts down each cycle; interrupts on reaching 0. Writing 0 stops it"),
  timerPending: readWrite(0x184, "1 while the timer interrupt is raised. Write 0 to clear it"),

  directoryTrap: privileged(
    0x1a0,
    "Takes the next trapped request: its line's address plus its kind",
  ),
  directoryTrapNode: privileged(0x1a4, "The node that sent the request last taken"),
  directoryLaunch: write(0x1a8, "Sends this node an invalidation for the line of the last `wudir`"),
  directoryMask: readWrite(0x1ac, "1 holds back the directory interrupt"),
  directorySoftware: privileged(
    0x1b0,
    "1 under LimitLESS. Otherwise the other directory registers do not exist",
  ),
  directoryPointer: privileged(0x1c0, "The first of 16 words: the pointers that `rldir` last read"),

  counters: read(0x200, "The first of the event counters"),
} as const satisfies Record<string, RegisterEntry>;

export type RegisterName = keyof typeof REGISTERS;

/** Event counters: 32 bits each, read-only, one word apart from {@link COUNTER_BASE} up. */
export const COUNTERS = {
  cycles: "Cycles since reset",
  instructions: "Instructions retired",
  contextSwitches: "Moves from one context to another",
  invalidations: "Invalidations sent by this home",
  directoryTraps: "Requests that this home passed to software",
  instructionMisses: "Instruction cache misses",
  dataAccesses: "Loads and stores to memory that completed",
  privateMisses: "Data misses to private memory",
  localMisses: "Requests for shared lines homed on this node",
  remoteMisses: "Requests for shared lines homed on another node",
  missCycles: "Cycles in which the pipeline waited for a data access",
  retries: "Requests that a home refused",
  bufferHits: "Data misses served by a line that waited in a transaction buffer",
  thrashes: "Accesses that found their line lost, and stalled for it",
} as const;

export type CounterName = keyof typeof COUNTERS;

export const COUNTER_NAMES = Object.keys(COUNTERS) as readonly CounterName[];
export const COUNTER_BASE = REGISTERS.counters.offset;

export function counterOffset(name: CounterName): number {
  return COUNTER_BASE + 4 * COUNTER_NAMES.indexOf(name);
}
