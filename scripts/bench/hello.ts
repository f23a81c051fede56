import path from "node:path";
import fs from "fs-extra";
import { alewife, type Benchmark, example, median } from "./measure.js";

const HELLO = ["run", example("hello.c")];

export const helloCached: Benchmark = async (scratch) => {
  await alewife(scratch, HELLO);
  const { seconds } = await median(() => alewife(scratch, HELLO));
  return [{ what: "`run` of hello on a cached model", value: `${seconds.toFixed(2)} s` }];
};

export const helloIcarus: Benchmark = async (scratch) => {
  await fs.remove(path.join(scratch, "cache/v1/icarus"));
  const { seconds } = await alewife(scratch, [...HELLO, "--sim", "icarus"]);
  return [
    {
      what: "Hello on 4 nodes under Icarus, build included",
      value: `${seconds.toFixed(1)} s`,
      target: "60 s",
    },
  ];
};
