/** Messages as software sees them. Fields are given by their widths, from bit 0 up. */

import { Bool, mux, Struct, UInt } from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";
import { PackedWord } from "../lib/packed-word.js";
import { ASI } from "./asi.js";

/** The size of the descriptor and of the input window. */
export const WINDOW_WORDS = 16;

/** Each class of message has 16 major opcodes, from these up. Those below are the protocol's. */
export const MAJOR = {
  /** Only the supervisor may launch one, or see one arrive. */
  system: 0x10,
  /** An active message: launched and received in any mode. */
  user: 0x20,
  /** A remote system call: launched in any mode, and received as a system message. */
  call: 0x30,
} as const;

export const GROUP_BITS = 7;

/** Who is running, as the UCU tells the CMMU. A local process may neither send nor receive. */
export const Process = Struct({ local: Bool, group: UInt(GROUP_BITS) });
export type Process = ValueOf<typeof Process>;

/** `ipilaunch`: so many words of the descriptor, then blocks from the next free double words. */
export const LAUNCH_FIELDS = { words: 5, blocks: 3, interrupt: 1 } as const;

/** What a store at ASI `gather` writes: the block's length, and its double word of the descriptor. */
export const GATHER_FIELDS = { words: 16, slot: 3 } as const;
export const GatherWord = PackedWord(GATHER_FIELDS);

/** `ipicst`: drop `skip` words, store up to `words` more, and with `retire` drop all the rest. */
export const DISPOSE_FIELDS = { retire: 1, interrupt: 1, skip: 14, words: 16 } as const;
export const DisposeWord = PackedWord(DISPOSE_FIELDS);

/** The length of the block that a store of `data` names, at ASI `gather` or else `scatter`. */
export function blockWords(asi: UInt, data: UInt): UInt {
  return mux(
    asi.eq(ASI.gather),
    GatherWord.fromBits(data.truncate(GatherWord.width)).words,
    DisposeWord.fromBits(data).words,
  );
}

/** Which words of the descriptor have been written, and which double words describe blocks. */
export const DESCRIBED_FIELDS = { words: WINDOW_WORDS, blocks: WINDOW_WORDS / 2 } as const;

export const MESSAGE_STATUS_FIELDS = {
  /** A message is there for this mode to see. */
  present: 1,
  /** It is a system message. */
  system: 1,
  /** A launched message has still to enter the network. */
  sending: 1,
  /** An `ipicst` has still to finish. */
  disposing: 1,
  /** For the supervisor: the group in the message's header, however far the window has slid. */
  group: GROUP_BITS,
} as const;

/** `uatomctrl`, as masks. User mode can change the first two. */
export const ATOMICITY = {
  /** Holds back the `userMessage` interrupt, and starts the timer whenever a message waits. */
  asserted: 0x8,
  /** The timer runs whether or not a message waits. */
  timerForce: 0x4,
  /** Leaving atomicity traps until a message has been retired. */
  disposePending: 0x2,
  /** Leaving atomicity traps. */
  extend: 0x1,
} as const;

/** Which shared accesses trap while atomicity is asserted. */
export const STYMIE_MODES = ["never", "always", "onMiss", "onMissWithMessage"] as const;

export const MESSAGE_CONTROL_FIELDS = {
  /** Active messages go to the supervisor, and atomicity has no timer and no restrictions. */
  buffered: 1,
  /** One of {@link STYMIE_MODES}. */
  stymie: 2,
  /** The timer and the restrictions apply to supervisor code too, while traps are enabled. */
  watchSupervisor: 1,
  /** The output counts as congested only while the input is stuck as well. */
  bothStuck: 1,
} as const;

/**
 * The bits of the pending and enabled registers, from bit 0 up. The first three follow the message
 * at the head. The others stay until software writes 1 to them.
 */
export const MESSAGE_INTERRUPTS = [
  "userMessage",
  "systemMessage",
  /** An active message that is for another group, or that arrives in buffered mode. */
  "divertedMessage",
  "sent",
  "stored",
  "space",
  "atomicityTimeout",
  "congestion",
] as const;
export type MessageInterrupt = (typeof MESSAGE_INTERRUPTS)[number];

export const TIMEOUT_BITS = 16;
