import { EXIT_STATUS } from "../../host/run/diagnosis.js";
import {
  alewife,
  type Benchmark,
  example,
  type Measurement,
  median,
  timeAndMemory,
} from "./measure.js";

const NODE_CYCLES = 6_400_000;

/** An endless Jacobi keeps every node busy. The time of a one-cycle run is taken off. */
export function simulationSpeed(nodes: number, threads: number): Benchmark {
  return async (scratch) => {
    const jacobi = [
      "run",
      example("jacobi.c"),
      "--cflags=-DSIZE=128 -DSWEEPS=1000000",
      "--set",
      `nodes=${nodes}`,
      `--threads=${threads}`,
    ];
    const run = (cycles: number): Promise<Measurement> =>
      alewife(scratch, [...jacobi, "--max-cycles", String(cycles)], EXIT_STATUS.stuck);
    const overhead = await median(() => run(1));
    const whole = await median(() => run(NODE_CYCLES / nodes));
    const rate = Math.round(NODE_CYCLES / (whole.seconds - overhead.seconds) / 1000) * 1000;
    return [
      {
        what: `Verilator speed, ${nodes} nodes, ${threads === 1 ? "one thread" : `${threads} threads`}`,
        value: `${rate.toLocaleString("en")} node-cycles/s`,
      },
    ];
  };
}

/** Two sweeps of a narrow plate, and their check, on a model that is in the cache. */
export function rowForEachNode(nodes: number): Benchmark {
  return async (scratch) => {
    const cflags = `--cflags=-DSIZE=${nodes} -DCOLUMNS=4 -DSWEEPS=2`;
    const measured = await alewife(scratch, [
      "run",
      example("jacobi.c"),
      cflags,
      "--set",
      `nodes=${nodes}`,
    ]);
    return [
      { what: `Jacobi with a row for each of ${nodes} nodes`, value: timeAndMemory(measured) },
    ];
  };
}
