/** The testbench language. */

export { bench, type Bench } from "./bench.js";
export type { Random } from "./random.js";
export { BenchFailure, type BenchOptions, type BenchResult, runBench } from "./run.js";
export type {
  BenchDomainOptions,
  ReceiveOptions,
  StreamOptions,
  Thread,
  WaitOptions,
} from "./thread.js";
export type { Given } from "./values.js";
