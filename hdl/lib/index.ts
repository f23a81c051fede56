/** Building blocks for any design. */

export { arbitrate, roundRobin } from "./arbiter.js";
export { chooseOneHot, fromOneHot, gate, lowestOne, toOneHot } from "./one-hot.js";
export { nextIndex, Queue } from "./queue.js";
export { recordOf } from "./record.js";
