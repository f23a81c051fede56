/** What a home does with each packet. The data of an `update` always goes to memory first. */

import { DIRECTORY_MODES, DIRECTORY_STATES } from "../../defs/directory.js";
import { table } from "../../lib/table.js";

const REQUESTS = ["read", "write"] as const;
const RETURNS = ["ack", "update"] as const;
const TRANSACTIONS = [
  "readTransaction",
  "writeTransaction",
  "invalidating",
  "expelling",
  "evicting",
] as const;

/** Under LimitLESS, a request from a cache meets this table first. */
export const MODE_TABLE = table({
  name: "mode",
  states: DIRECTORY_MODES,
  inputs: REQUESTS,
  conditions: { mayTrap: "the line is in no transaction, and the trap queue has room" },
  actions: { refuse: "answer BUSY", trap: "pass the request to software" },
  // prettier-ignore
  rows: [
    { states: ["normal"], inputs: REQUESTS, actions: [] },
    { states: ["trapOnWrite"], inputs: ["read"], actions: [] },
    { states: ["trapOnWrite"], inputs: ["write"], when: { mayTrap: true }, actions: ["trap"], next: "writeInProgress" },
    { states: ["trapOnWrite"], inputs: ["write"], when: { mayTrap: false }, actions: ["refuse"] },
    { states: ["trapAlways"], inputs: REQUESTS, when: { mayTrap: true }, actions: ["trap"], next: "writeInProgress" },
    { states: ["trapAlways"], inputs: REQUESTS, when: { mayTrap: false }, actions: ["refuse"] },
    { states: ["writeInProgress"], inputs: REQUESTS, actions: ["refuse"] },
  ],
});

export const HOME_TABLE = table({
  name: "home",
  states: DIRECTORY_STATES,
  inputs: [
    ...REQUESTS,
    ...RETURNS,
    // The last of a write's invalidations has been sent.
    "drained",
    // A request that the mode, a lock or a reservation turns away, or that goes to software.
    "refused",
    "trapped",
    // A sparse directory needs this entry for another line's request, which must try again.
    "evict",
    // Software's commands. A resumed request arrives as `read` or `write`.
    "keep",
    "forget",
    "collect",
    "launch",
  ],
  conditions: {
    fromOwner: "the sender is the saved node",
    othersShare: "the sharers may include a node other than the requester",
    displaces: "recording the requester would push out another sharer",
    overflows: "recording the requester needs software",
    trapRoom: "the trap queue has room",
    complete: "no return is awaited after this event",
  },
  actions: {
    grantRead: "send RDATA to the requester",
    grantWrite: "send WDATA to the requester",
    busy: "send BUSY to the requester",
    recall: "send INVW to the saved node, and await one return",
    displace: "forget one sharer, send it INVR, and await one return",
    drain: "send INVR to every other sharer, and forget them all",
    expel: "send INVR to every sharer, and forget them all",
    launch: "send INVR to the node that software names",
    save: "save the requester",
    add: "record the requester as a sharer",
    clear: "forget all sharers",
    countReturn: "await one return fewer",
    countSent: "await a return for each invalidation sent",
    trapOverflow: "tell software of the reader, and trap on writes",
    trapRequest: "queue the request for software",
  },
  // prettier-ignore
  rows: [
    { states: ["readOnly"], inputs: ["read"], when: { displaces: false, overflows: false }, actions: ["add", "grantRead"] },
    { states: ["readOnly"], inputs: ["read"], when: { displaces: true, overflows: false }, actions: ["displace", "save"], next: "readTransaction" },
    { states: ["readOnly"], inputs: ["read"], when: { overflows: true, trapRoom: true }, actions: ["trapOverflow", "grantRead"] },
    { states: ["readOnly"], inputs: ["read"], when: { overflows: true, trapRoom: false }, actions: ["busy"] },
    { states: ["readOnly"], inputs: ["write"], when: { othersShare: false }, actions: ["clear", "save", "grantWrite"], next: "readWrite" },
    { states: ["readOnly"], inputs: ["write"], when: { othersShare: true }, actions: ["drain", "save"], next: "invalidating" },
    { states: ["readOnly"], inputs: ["collect"], actions: ["clear", "save", "countSent"], next: "writeTransaction" },
    { states: ["readOnly"], inputs: ["forget"], actions: ["clear"] },

    // The owner's request has overtaken its own return.
    { states: ["readWrite"], inputs: REQUESTS, when: { fromOwner: true }, actions: ["busy"] },
    { states: ["readWrite"], inputs: ["read"], when: { fromOwner: false }, actions: ["recall", "save"], next: "readTransaction" },
    { states: ["readWrite"], inputs: ["write"], when: { fromOwner: false }, actions: ["recall", "save"], next: "writeTransaction" },
    { states: ["readWrite"], inputs: RETURNS, when: { fromOwner: true }, actions: [], next: "readOnly" },

    { states: ["readTransaction"], inputs: RETURNS, when: { overflows: false }, actions: ["countReturn", "add", "grantRead"], next: "readOnly" },
    { states: ["readTransaction"], inputs: RETURNS, when: { overflows: true, trapRoom: true }, actions: ["countReturn", "trapOverflow", "grantRead"], next: "readOnly" },
    { states: ["readTransaction"], inputs: RETURNS, when: { overflows: true, trapRoom: false }, actions: ["countReturn", "busy"], next: "readOnly" },

    { states: ["invalidating"], inputs: ["ack"], actions: ["countReturn"] },
    { states: ["invalidating"], inputs: ["drained"], when: { complete: false }, actions: ["countSent"], next: "writeTransaction" },
    { states: ["invalidating"], inputs: ["drained"], when: { complete: true }, actions: ["countSent", "grantWrite"], next: "readWrite" },
    { states: ["writeTransaction"], inputs: ["ack"], when: { complete: false }, actions: ["countReturn"] },
    { states: ["writeTransaction"], inputs: RETURNS, when: { complete: true }, actions: ["countReturn", "grantWrite"], next: "readWrite" },
    { states: ["writeTransaction"], inputs: ["launch"], actions: ["launch"] },

    { states: ["readOnly"], inputs: ["evict"], actions: ["expel", "busy"], next: "expelling" },
    { states: ["readWrite"], inputs: ["evict"], actions: ["recall", "busy"], next: "evicting" },
    { states: ["expelling"], inputs: ["ack"], actions: ["countReturn"] },
    { states: ["expelling"], inputs: ["drained"], when: { complete: false }, actions: ["countSent"], next: "evicting" },
    { states: ["expelling"], inputs: ["drained"], when: { complete: true }, actions: ["countSent"], next: "readOnly" },
    { states: ["evicting"], inputs: ["ack"], when: { complete: false }, actions: ["countReturn"] },
    { states: ["evicting"], inputs: RETURNS, when: { complete: true }, actions: ["countReturn"], next: "readOnly" },

    { states: TRANSACTIONS, inputs: REQUESTS, actions: ["busy"] },
    { states: DIRECTORY_STATES, inputs: ["refused"], actions: ["busy"] },
    { states: ["readOnly", "readWrite"], inputs: ["trapped"], actions: ["trapRequest"] },
    { states: DIRECTORY_STATES, inputs: ["keep"], actions: [] },
  ],
});
