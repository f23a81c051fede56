import { packageFile } from "../../gen/system/locations.js";
import { DEFAULT_PARAMETERS } from "../../hdl/defs/parameters.js";
import { runProgram } from "../../host/run/run-program.js";
import type { RunResult } from "../../host/run/session.js";
import { type Benchmark, example } from "./measure.js";

async function run(...files: string[]): Promise<RunResult> {
  const cflags = ["-DROUNDS=400", "-DSIZE=48", "-DSWEEPS=10"];
  const result = await runProgram({ files, cflags, parameters: DEFAULT_PARAMETERS, kernel: true });
  if (result.status !== 0)
    throw new Error(`${files.join(" ")} failed: ${result.stderr.toString()}`);
  return result;
}

export const kernel: Benchmark = async () => {
  const programs = [example("fugu/gossip.c"), example("jacobi.c")];
  const cycles = async (...files: string[]): Promise<number> =>
    (await run(...files)).stats?.cycles ?? NaN;
  const apart = (await cycles(programs[0])) + (await cycles(programs[1]));
  const together = await cycles(...programs);
  const refill = /\d+/.exec((await run(packageFile("scripts/bench/refill.c"))).stdout.toString());
  return [
    { what: "TLB refill", value: `${refill?.[0] ?? ""} cycles`, target: "40" },
    {
      what: "Two programs sharing four nodes, against one after the other",
      value: `${together} cycles against ${apart}: ${(together / apart).toFixed(3)}`,
      target: "1.10",
    },
  ];
};
