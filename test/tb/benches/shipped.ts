import { expect } from "vitest";
import type { Files } from "../../../gen/system/files.js";

const SHIPPED = "../../rtl/";
/** Only these modules have the whole node or machine as their block. */
const WHOLES = /^alewife_(top|node|node_core)\.v$/;
const WHOLE_BENCHES = /^(machine|node)/;

export function expectShippedFilesTested({ rtl, tb }: { rtl: Files; tb: Files }) {
  const benches = /^BENCHES = (.*)/m.exec(tb.get("Makefile") ?? "")?.[1].split(" ") ?? [];
  const lists = benches.map((bench) => ({
    bench,
    files: (tb.get(`${bench}/files.f`) ?? "").trim().split("\n"),
  }));
  const untested = [...rtl.keys()].filter(
    (file) =>
      file.endsWith(".v") &&
      !lists.some(
        ({ bench, files }) =>
          files.includes(SHIPPED + file) && WHOLES.test(file) === WHOLE_BENCHES.test(bench),
      ),
  );
  expect(untested).toEqual([]);

  // No bench has a module of its own under a shipped name, but for the nodes that the top's plays.
  const shadows = lists.flatMap(({ files }) => files.filter((file) => rtl.has(file)));
  expect(shadows).toEqual(["alewife_node.v"]);
  expect(benches).toEqual(expect.arrayContaining(["cmmu", "router", "machine"]));
}
