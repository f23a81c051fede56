import path from "node:path";
import fs from "fs-extra";
import { alewife, type Benchmark, example, timeAndMemory } from "./measure.js";

/** Hello from an empty cache, so the runtime and Verilator's library are compiled too. */
export function firstBuild(nodes: number): Benchmark {
  return async (scratch) => {
    await fs.remove(path.join(scratch, "cache"));
    const measured = await alewife(scratch, ["run", example("hello.c"), "--set", `nodes=${nodes}`]);
    return [
      {
        what: `First Verilator build and run, ${nodes} nodes`,
        value: timeAndMemory(measured),
      },
    ];
  };
}
