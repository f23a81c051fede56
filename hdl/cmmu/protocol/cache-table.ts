/** All that a node does with its copy of a shared line. Any two packets may overtake each other. */

import { table } from "../../lib/table.js";

const WRITABLE = ["clean", "dirty"] as const;
const HELD = ["readOnly", ...WRITABLE] as const;
const PENDING = ["readPending", "writePending"] as const;

/**
 * A copy may be in the array or in a transaction buffer. To every input but `release`, one that is on
 * its way home is absent.
 */
export const CACHE_TABLE = table({
  name: "cache",
  states: ["absent", ...HELD, ...PENDING],
  inputs: [
    // The processor's access, as the array alone sees it.
    "load",
    "store",
    // The same access or a prefetch, once it has missed there.
    "readMiss",
    "writeMiss",
    // A flush, DMA, or another line's need for the buffer or the place.
    "evict",
    // A surrendered copy is here and unlocked, and the return channel has room.
    "release",
    "invalidateRead",
    "invalidateWrite",
    "readData",
    "writeData",
    "busy",
  ],
  conditions: { deferred: "the copy is surrendered, but waits for its data or for its lock" },
  actions: {
    hit: "perform the access",
    fill: "move the copy to the array. If it is surrendered, invalidate it after one access",
    request: "forget any surrender, and send the RREQ or WREQ that the next state waits for",
    accept: "keep the data",
    surrender: "release the copy, as soon as it is here and unlocked",
    acknowledge: "send ACK",
    update: "send UPDATE",
  },
  // prettier-ignore
  rows: [
    { states: HELD, inputs: ["load"], actions: ["hit"] },
    { states: WRITABLE, inputs: ["store"], actions: ["hit"], next: "dirty" },
    { states: ["absent"], inputs: ["load", "store"], actions: [] },
    { states: ["readOnly"], inputs: ["store"], actions: [] },

    { states: ["absent"], inputs: ["readMiss"], actions: ["request"], next: "readPending" },
    { states: ["absent"], inputs: ["writeMiss"], actions: ["request"], next: "writePending" },
    // An upgrade gives up its copy first, so that no line is ever in two places.
    { states: ["readOnly"], inputs: ["writeMiss"], when: { deferred: false }, actions: ["request"], next: "writePending" },
    { states: ["readOnly"], inputs: ["writeMiss"], when: { deferred: true }, actions: ["acknowledge", "request"], next: "writePending" },
    { states: PENDING, inputs: ["readMiss", "writeMiss"], actions: [] },
    { states: HELD, inputs: ["readMiss"], actions: ["fill"] },
    { states: WRITABLE, inputs: ["writeMiss"], actions: ["fill"] },

    // The home must hear of a writable copy's end, but not of a read-only one's.
    { states: ["readOnly"], inputs: ["evict"], when: { deferred: false }, actions: [], next: "absent" },
    { states: ["readOnly"], inputs: ["evict"], when: { deferred: true }, actions: [] },
    { states: ["absent", "readPending"], inputs: ["evict"], actions: [] },
    { states: [...WRITABLE, "writePending"], inputs: ["evict", "invalidateWrite"], actions: ["surrender"] },
    { states: ["readOnly", "clean"], inputs: ["release"], when: { deferred: true }, actions: ["acknowledge"], next: "absent" },
    { states: ["dirty"], inputs: ["release"], when: { deferred: true }, actions: ["update"], next: "absent" },

    { states: ["absent", "writePending"], inputs: ["invalidateRead"], actions: ["acknowledge"] },
    { states: ["readOnly", "readPending"], inputs: ["invalidateRead"], when: { deferred: false }, actions: ["surrender"] },
    // A return is on its way already, and the home takes that as the answer.
    { states: ["absent", "readOnly", "readPending"], inputs: ["invalidateWrite"], actions: [] },

    { states: ["readPending"], inputs: ["readData"], actions: ["accept"], next: "readOnly" },
    { states: ["writePending"], inputs: ["writeData"], actions: ["accept"], next: "clean" },
    // The invalidation was for a copy dropped earlier, and the home waits for its ACK.
    { states: ["readPending"], inputs: ["busy"], when: { deferred: true }, actions: ["acknowledge", "request"] },
    { states: ["readPending"], inputs: ["busy"], when: { deferred: false }, actions: ["request"] },
    { states: ["writePending"], inputs: ["busy"], actions: ["request"] },
  ],
});
