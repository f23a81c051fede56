import path from "node:path";
import fs from "fs-extra";
import { alewife, type Benchmark, example } from "./measure.js";

/** A merge does all that a sweep does besides building and running, and compiles each point too. */
export const sweep: Benchmark = async (scratch) => {
  const folder = path.join(scratch, "sweep");
  await fs.ensureDir(folder);
  const args = [
    "sweep",
    example("jacobi.c"),
    "--set",
    "directory.scheme=full-map",
    "--vary",
    "nodes=1,2",
    "--vary",
    "directory.pointers=1,2",
  ];
  const whole = await alewife(folder, args);
  const own = await alewife(folder, [...args, "--merge"]);
  const files = await fs.promises.readdir(path.join(folder, "cache"), { recursive: true });
  const share = own.seconds / (whole.seconds - own.seconds);
  return [
    {
      what: "At most a sweep's own time, against its builds and runs",
      value: `${(100 * share).toFixed(1)}%`,
      target: "5%",
    },
    {
      what: "Models built for four points on two machines",
      value: String(files.filter((file) => path.basename(file) === "model").length),
      target: "2",
    },
  ];
};
