import path from "node:path";
import { expect, test } from "vitest";
import { SweepStore } from "../../../host/sweep/store.js";
import { readFolder, scratchFolder } from "../../scratch.js";

const RUN = { fingerprint: "f", status: 0, message: "", output: "" };

test.each(['{"version":1,"fingerprint":"e","sta', "", "null", '{"version":1,"status":"0"}'])(
  "the damaged record %j is kept, with the results that it gave",
  async (damaged) => {
    const folder = scratchFolder({ "points/a.json": damaged, "results.json": "figures" });
    const warnings: string[] = [];
    const store = new SweepStore(folder, (text) => warnings.push(text));
    expect(await store.read("absent")).toEqual([]);
    await store.keep("a", RUN);
    await store.write("results.json", "new figures");

    expect(await store.read("a")).toEqual([RUN]);
    const kept = Object.entries(readFolder(folder))
      .filter(([name]) => name.startsWith("damaged-"))
      .map(([name, text]) => [path.basename(name), text]);
    expect(Object.fromEntries(kept)).toEqual({ "a.json": damaged, "results.json": "figures" });
    expect(warnings).toEqual([expect.stringContaining("a.json is damaged")]);
  },
);
