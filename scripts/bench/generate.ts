import path from "node:path";
import fs from "fs-extra";
import { alewife, type Benchmark, median, timeAndMemory } from "./measure.js";

export const generate: Benchmark = async (scratch) => {
  const measured = await median(async () => {
    await fs.remove(path.join(scratch, "out"));
    return alewife(scratch, ["generate", "--set", "nodes=512"]);
  });
  return [{ what: "`generate`, 512 nodes", value: timeAndMemory(measured), target: "3 s, 500 MB" }];
};
