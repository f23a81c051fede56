import path from "node:path";
import fs from "fs-extra";
import { alewife, type Benchmark, type Figure, median, timeAndMemory } from "./measure.js";

const SOURCE = `
import { Module, UInt } from "alewife-hdl";

export class LongPipeline extends Module<{ stages: number }> {
  readonly data = this.input(UInt(32));
  readonly result = this.output(UInt(32));

  protected build(): void {
    let value = this.data;
    for (let i = 0; i < this.params.stages; i++) {
      const stage = this.reg(UInt(32), 0);
      stage.set(value.add(i + 1).xor(this.data));
      value = stage;
    }
    this.result.set(value);
  }
}
`;

const TARGETS = new Map([
  [20_000, "2 s, 500 MB"],
  [200_000, "12 times that"],
]);

export const longPipeline: Benchmark = async (scratch) => {
  await fs.writeFile(path.join(scratch, "pipeline.ts"), SOURCE);
  const figures: Figure[] = [];
  for (const [stages, target] of TARGETS) {
    const args = ["emit", "pipeline.ts", "--param", `stages=${stages}`, "--out", "pipeline"];
    const value = timeAndMemory(await median(() => alewife(scratch, args)));
    figures.push({
      what: `\`emit\`, ${stages.toLocaleString("en")} pipeline stages`,
      value,
      target,
    });
  }
  return figures;
};
