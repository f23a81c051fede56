import { expect, test } from "vitest";
import { loadConfig } from "../../../gen/config/load.js";
import { runOnBoard } from "../../../host/board/run-on-board.js";
import { runProgram } from "../../../host/run/run-program.js";
import { buildBoard } from "./simulated-board.js";

// A run with a limit is cut off with threads loaded, misses pending or messages in flight.
test.each([
  {
    set: [],
    runs: [{ name: "ping-pong", maxCycles: 5000 }, { name: "jacobi" }, { name: "hello" }],
  },
  {
    set: ["nodes=2", "memory.privateKiB=512", "memory.sharedKiB=64", "directory.pointers=0"],
    runs: [
      { name: "ring", maxCycles: 30_000 },
      { name: "fugu/gossip", kernel: true },
      { name: "ring" },
    ],
  },
])("each program runs as on a fresh machine, to the cycle: $set", async ({ set, runs }) => {
  const parameters = await loadConfig({ file: "configs/ulx3s.yaml", set });
  const { port } = await (await buildBoard(parameters))();
  for (const { name, ...run } of runs) {
    const options = { parameters, files: [`sw/examples/${name}.c`], ...run };
    const simulated = await runProgram(options);
    const { status, stdout, stats } = await runOnBoard({ ...options, port, timeoutSeconds: 120 });
    expect(status, name).toBe("maxCycles" in run ? 124 : 0);
    expect(stdout.toString(), name).toBe(simulated.stdout.toString());
    expect(stats, name).toEqual(simulated.stats);
  }
  await expect(runOnBoard({ files: [], port })).rejects.toThrow("bitstream holds no program");
});
