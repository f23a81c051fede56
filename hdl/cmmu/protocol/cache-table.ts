/** What a node does with each packet from a home. Any two packets may overtake each other. */

import { table } from "../../lib/table.js";

/** A copy may be in the cache or in a transaction buffer. One on its way home is absent. */
export const CACHE_TABLE = table({
  name: "cache",
  states: ["absent", "readOnly", "readWrite", "readPending", "writePending"],
  inputs: ["invalidateRead", "invalidateWrite", "readData", "writeData", "busy"],
  conditions: { deferred: "an invalidation waits for this line's data, or for its lock" },
  actions: {
    acknowledge: "send ACK",
    surrender: "give the copy back with ACK or UPDATE, as soon as it is here and unlocked",
    accept: "keep the data",
    retry: "drop any deferred invalidation, and send the request again",
  },
  // prettier-ignore
  rows: [
    { states: ["absent", "writePending"], inputs: ["invalidateRead"], actions: ["acknowledge"] },
    // A return is on its way already, and the home takes that as the answer.
    { states: ["absent", "readOnly", "readPending"], inputs: ["invalidateWrite"], actions: [] },
    { states: ["readOnly", "readPending"], inputs: ["invalidateRead"], when: { deferred: false }, actions: ["surrender"] },
    { states: ["readWrite", "writePending"], inputs: ["invalidateWrite"], actions: ["surrender"] },
    { states: ["readPending"], inputs: ["readData"], actions: ["accept"], next: "readOnly" },
    { states: ["writePending"], inputs: ["writeData"], actions: ["accept"], next: "readWrite" },
    // The invalidation was for a copy dropped earlier, and the home waits for its ACK.
    { states: ["readPending"], inputs: ["busy"], when: { deferred: true }, actions: ["acknowledge", "retry"] },
    { states: ["readPending"], inputs: ["busy"], when: { deferred: false }, actions: ["retry"] },
    { states: ["writePending"], inputs: ["busy"], actions: ["retry"] },
  ],
});
