import path from "node:path";
import fs from "fs-extra";
import { alewife, type Benchmark, type Figure, median, timeAndMemory } from "./measure.js";

const TARGETS = new Map([
  [4, "2 s"],
  [512, "3 s, 500 MB"],
]);

export const generate: Benchmark = async (scratch) => {
  const figures: Figure[] = [];
  for (const [nodes, target] of TARGETS) {
    const measured = await median(async () => {
      await fs.remove(path.join(scratch, "out"));
      return alewife(scratch, ["generate", "--set", `nodes=${nodes}`]);
    });
    figures.push({ what: `\`generate\`, ${nodes} nodes`, value: timeAndMemory(measured), target });
  }
  return figures;
};
