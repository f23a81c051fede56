import { DEFAULT_PARAMETERS } from "../../hdl/defs/parameters.js";
import { routerParameters } from "../../hdl/router/router.js";
import { trafficBench } from "../../tb/benches/router/index.js";
import { PATTERNS } from "../../tb/benches/router/terminal.js";
import { runBench } from "../../tb/lang/index.js";
import type { Benchmark } from "./measure.js";

const NODES = 64;
const CYCLES = 4000;
const LOADS = [0.02, 0.1, 0.2, 0.3, 0.4, 1];

/** Latency against load on an 8 × 8 mesh. */
export const mesh: Benchmark = async () => {
  const phases = PATTERNS.flatMap((pattern) =>
    LOADS.map((load) => ({ pattern, load, cycles: CYCLES })),
  );
  const parameters = routerParameters({ ...DEFAULT_PARAMETERS, nodes: NODES });
  const { lines } = await runBench(trafficBench("mesh", parameters, phases));
  return phases.map(({ pattern, load }, i) => {
    const [packets, words, latency] = (lines[i].match(/\d+/g) ?? []).map(Number);
    return {
      what: `8 × 8 mesh, ${pattern}, offered ${load}`,
      value: `${(words / NODES / CYCLES).toFixed(3)} flits/node/cycle, ${(latency / packets).toFixed(1)} cycles`,
      target: pattern === "uniform" && load === 1 ? "0.30" : undefined,
    };
  });
};
