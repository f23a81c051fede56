/** The node's registers. These tables yield the RTL, the C header and the manual. */

import { ASI } from "./asi.js";
import { MAX_POINTERS } from "./directory.js";
import { WINDOW_WORDS } from "./messages.js";
import { privileged, read, readWrite, space, write } from "./register-map.js";
import type { OffsetEntry, SpaceEntry } from "./register-map.js";

/** Event counters: 32 bits each, read-only, one word apart from `counters` up. */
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
  messagesSent: "Messages that have entered the network",
  messagesReceived: "Messages retired from the input window",
  messagesDiverted: "Those of them that the supervisor took on a user's behalf",
  congestions: "Times that the message output was stuck for `congestionTimeout` cycles",
  flitsNorth: "Flits that this node's router has sent north",
  flitsEast: "The same for east",
  flitsSouth: "The same for south",
  flitsWest: "The same for west",
} as const;

export type CounterName = keyof typeof COUNTERS;

export const COUNTER_NAMES = Object.keys(COUNTERS) as readonly CounterName[];

const USER = { user: "all" } as const;
const ARRAY = { user: "all", words: WINDOW_WORDS, also: "double" } as const;

/** At ASI `io`. */
export const REGISTERS = {
  descriptor: readWrite(0x000, "The message being described. A store waits for room", ARRAY),
  launch: write(0x040, "`ipilaunch`: sends what has been described", USER),
  described: readWrite(0x044, "Which words and blocks are described. A write forgets them", USER),
  spaceAvailable: read(0x048, "Words of the descriptor that can be written without waiting"),
  spaceRequest: readWrite(0x04c, "Raises `space` once that many words are available, then reads 0"),

  window: read(0x080, 'The message at the head. A load says "full" if the word exists', ARRAY),
  dispose: write(0x0c0, "`ipicst` with nothing to store", USER),
  windowLength: read(
    0x0c4,
    'Waits for the window to fill, and counts its words. "Full" if no more follow',
  ),
  unstoredWords: privileged(
    0x0c8,
    "Waits for the last `ipicst`, and tells how many words short its message fell",
  ),
  messageStatus: read(0x0cc, "Whether a message is present, and whether either direction is busy"),
  atomicity: readWrite(0x0d0, "`uatomctrl`. A write is `setatom`", { user: "read" }),
  enableAtomicity: write(0x0d4, '`enabatom`: sets bits. "Full" if atomicity was asserted', USER),
  disableAtomicity: write(0x0d8, "`disatom`: clears bits, likewise", USER),
  messageControl: readWrite(0x0dc, "Buffered mode, and the rules of atomicity and congestion"),
  interruptsPending: readWrite(
    0x0e0,
    "The message interrupts that are raised. Write 1 to clear one",
  ),
  interruptsEnabled: readWrite(0x0e4, "Those that reach the processor"),
  atomicityTimeout: readWrite(
    0x0f0,
    "Cycles for which atomicity may keep a message waiting; 0 is for ever",
  ),
  atomicityCountdown: read(0x0f4, "What is left of them"),
  congestionTimeout: readWrite(0x0f8, "Cycles for which the output may be stuck; 0 is for ever"),
  congestionCountdown: privileged(0x0fc, "What is left of them"),

  node: read(0x100, "This node's number"),
  nodes: read(0x104, "The number of nodes"),
  contexts: read(0x108, "Contexts in each processor"),
  windows: read(0x10c, "Register windows in each context"),
  privateBytes: read(0x110, "The size of private memory"),
  sharedBytes: read(0x114, "The size of each node's shared slice"),

  stdout: write(0x140, "Sends one byte (`stba`) or four (`sta`) to the host's standard output", {
    also: "byte",
  }),
  stderr: write(0x144, "The same for standard error", { also: "byte" }),
  returned: write(0x148, "Reports the result of `main`. The run ends when every node has"),
  exit: write(0x14c, "Ends the run with this status"),
  trapPc: write(0x150, "Reports where an unhandled trap happened"),
  trapType: write(0x154, "Ends the run, reporting an unhandled trap of this type"),
  hostSync: read(0x158, "Stalls until the host bridge has taken all that this node sent"),
  waiting: readWrite(0x15c, "1 while the node only waits for others. All waiting is a hang"),

  timer: readWrite(0x180, "Counts down each cycle; interrupts on reaching 0. Writing 0 stops it"),
  timerPending: readWrite(0x184, "1 while the timer interrupt is raised. Write 0 to clear it"),
  timerRoutine: readWrite(0x188, "1 if the timer is set for a routine task, which averts no hang"),

  nullGuard: write(0x190, "1 makes loads, stores and DMA in the lowest page trap"),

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
  directoryPointer: privileged(0x1c0, "The pointers that `rldir` last read", {
    words: MAX_POINTERS,
  }),

  counters: read(0x200, "The event counters", { words: COUNTER_NAMES.length }),
} as const satisfies Record<string, OffsetEntry>;

export const SPACE_REGISTERS = {
  directory: space(ASI.directory, "read/write", "`rldir` and `wudir`, for a line homed here"),
  tlbControl: space(ASI.tlbControl, "read/write", "The context ID, and the first fault"),
  tlbData: space(ASI.tlbData, "read/write", "The mapping in the addressed row and column"),
  tlbTag: space(ASI.tlbTag, "read", "The page and context ID there"),
  tlbRandom: space(ASI.tlbRandom, "write", "Enters a mapping in a random column"),
  secondaryOutput: space(ASI.secondaryOutput, "read/write", "The packet to send on the ring"),
  secondaryInput: space(ASI.secondaryInput, "read", "The packet received"),
  secondaryMachine: space(ASI.secondaryMachine, "read", "The number of nodes, and this node's"),
  secondaryStatus: space(ASI.secondaryStatus, "read/write", "The station's flags and commands"),
  gather: space(ASI.gather, "write", "Describes the addressed block, for the next launch", USER),
  scatter: space(ASI.scatter, "write", "`ipicst` into the addressed block", USER),
  tlbProbe: space(ASI.tlbProbe, "read", "What the TLB has for the address"),
  dmaReadProbe: space(ASI.dmaReadProbe, "read", "Translates as a `gather` would", USER),
  dmaWriteProbe: space(ASI.dmaWriteProbe, "read", "Translates as a `scatter` would", USER),
} as const satisfies Partial<Record<keyof typeof ASI, SpaceEntry>>;

export const NODE_REGISTERS = { ...REGISTERS, ...SPACE_REGISTERS };

export type RegisterName = keyof typeof REGISTERS;

export const COUNTER_BASE = REGISTERS.counters.offset;

export function counterOffset(name: CounterName): number {
  return COUNTER_BASE + 4 * COUNTER_NAMES.indexOf(name);
}
