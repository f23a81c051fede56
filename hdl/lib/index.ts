/** Building blocks for any design. */

export { arbitrate, roundRobin } from "./arbiter.js";
export type { ArbiterOptions } from "./arbiter.js";
export { addSaturating, roundOff, saturate, subSaturating } from "./arithmetic.js";
export type { Rounding } from "./arithmetic.js";
export { AsyncQueue, asyncQueue } from "./async-queue.js";
export { pipeStage, queue, skidBuffer } from "./buffers.js";
export { chooseOneHot, fromOneHot, gate, lowestOne, toOneHot } from "./one-hot.js";
export { pipeline } from "./pipeline.js";
export type { Carried, Stage } from "./pipeline.js";
export { nextIndex, Queue } from "./queue.js";
export { recordOf } from "./record.js";
export { changeWidth, filterStream, fork, join, mapStream, route, streamOf } from "./streams.js";
export { synchronise, synchronisePulse, synchroniseReset } from "./synchronisers.js";
export type { SynchroniserOptions } from "./synchronisers.js";
export { UartReceiver, UartTransmitter } from "./uart.js";
export type { UartParameters } from "./uart.js";
