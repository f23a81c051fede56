import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

const TOP_FOLDERS = ["host", "tb", "gen", "hdl"];
const named = readFileSync("docs/source.md", "utf8").match(/(?<=`)\w+\/[\w./-]+(?=`)/g) ?? [];

test("the tour names only files and folders that exist", () => {
  expect(named.filter((name) => !existsSync(name))).toEqual([]);
});

test("the tour names every folder of the source", () => {
  const folders = TOP_FOLDERS.flatMap((top) =>
    readdirSync(top, { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => `${top}/${name}`),
  );
  expect(folders.filter((folder) => !named.includes(folder))).toEqual([]);
});
