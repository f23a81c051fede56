/** Live benches. */

export { liveBench, type LiveBench, type LiveBenchOptions } from "./bench.js";
export type { Sample } from "./samples.js";
export type { Task } from "./tasks.js";
export type { LiveClock, LiveThread } from "./thread.js";
