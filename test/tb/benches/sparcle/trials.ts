import { programBench } from "../../../../tb/benches/sparcle/program-bench.js";
import { runBench } from "../../../../tb/lang/index.js";

/** Trials on one processor share a model, so only the first has to build it. */
export function runTrial(cpu, trial, options = {}) {
  return runBench(
    programBench("sparcle", cpu, () => trial),
    options,
  );
}

export function seeds(count) {
  return Array.from({ length: count }, (_, index) => index + 1);
}
