import path from "node:path";
import fs from "fs-extra";
import { expect, test } from "vitest";
import { writeImages } from "../../../gen/firmware/index.js";
import { withScratchDirectory } from "../../../gen/system/files.js";
import { sliceBase } from "../../../hdl/defs/address-map.js";
import { DEFAULT_PARAMETERS } from "../../../hdl/defs/parameters.js";

function programOf(...pieces: [address: number, hex: string][]) {
  const segments = pieces.map(([address, hex]) => {
    const data = Buffer.from(hex, "hex");
    return { address, data, size: data.length + 64 };
  });
  return { segments, symbolAt: () => undefined };
}

const rows = (dir: string, name: string) =>
  fs.readFileSync(path.join(dir, name), "utf8").split("\n").slice(1);

test("rows are whole lines, with a mark after each gap", () =>
  withScratchDirectory(async (dir) => {
    const program = programOf(
      [0, "0102"],
      [0xe, "aabbcc"],
      [0x1a0, "ff"],
      [sliceBase(1), "00"],
      [sliceBase(3) + 0x34, "12345678"],
    );
    const names = await writeImages(program, DEFAULT_PARAMETERS, dir);
    expect(names).toEqual(["private.hex", "shared-3.hex"]);
    expect(rows(dir, "private.hex")).toEqual([
      "@0",
      "0102000000000000000000000000aabb",
      "cc000000000000000000000000000000",
      "@1a",
      "ff000000000000000000000000000000",
      "",
    ]);
    expect(rows(dir, "shared-3.hex")).toEqual(["@3", "00000000123456780000000000000000", ""]);
  }));

test("an earlier program's images are removed, and other files are not", () =>
  withScratchDirectory(async (dir) => {
    await writeImages(programOf([sliceBase(2), "01"]), DEFAULT_PARAMETERS, dir);
    await fs.writeFile(path.join(dir, "shared-9.hex"), "mine");
    await writeImages(programOf([0, "01"]), DEFAULT_PARAMETERS, dir);
    expect(fs.readdirSync(dir).sort()).toEqual(["private.hex", "shared-9.hex"]);
  }));

test("data for a node that does not exist is refused", () =>
  withScratchDirectory(async (dir) => {
    const writing = writeImages(programOf([sliceBase(4), "01"]), DEFAULT_PARAMETERS, dir);
    await expect(writing).rejects.toThrow(/shared memory of node 4, but nodes is 4/);
  }));
