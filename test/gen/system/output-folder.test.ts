import { existsSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import fs from "fs-extra";
import { afterEach, expect, test, vi } from "vitest";
import { writeOutputFolder } from "../../../gen/system/output-folder.js";
import { readFolder, scratchFolder } from "../../scratch.js";

function write(folder: string, files: Record<string, string>, signal?: AbortSignal) {
  return writeOutputFolder(folder, new Map(Object.entries(files)), { top: "a" }, signal);
}

afterEach(() => vi.restoreAllMocks());

test("removes its own stale files, and no others", async () => {
  const folder = scratchFolder({ "rtl/mine.v": "mine" });
  await write(folder, { "rtl/a.v": "1", "rtl/same.v": "1", "rtl/edited.v": "1", "tb/x/b.v": "1" });
  const { ino } = statSync(path.join(folder, "rtl/same.v"));
  writeFileSync(path.join(folder, "rtl/edited.v"), "edited");
  await write(folder, { "rtl/a.v": "2", "rtl/same.v": "1" });

  const { "manifest.json": manifest, ...files } = readFolder(folder);
  expect(files).toEqual({
    "rtl/a.v": "2",
    "rtl/same.v": "1",
    "rtl/edited.v": "edited",
    "rtl/mine.v": "mine",
  });
  expect(JSON.parse(manifest)).toMatchObject({ version: 1, top: "a" });
  expect(statSync(path.join(folder, "rtl/same.v")).ino).toBe(ino);
  expect(existsSync(path.join(folder, "tb/x"))).toBe(false);
});

test.each(["manifest.json", "rtl/a.v"])("will not write over someone's %s", async (name) => {
  const folder = scratchFolder({ [name]: '{"name": "mine"}' });
  await expect(write(folder, { "rtl/a.v": "1", "rtl/b.v": "1" })).rejects.toThrow(
    "was not written by",
  );
  expect(readFolder(folder)).toEqual({ [name]: '{"name": "mine"}' });
});

test("a manifest cannot make it delete outside the folder", async () => {
  const parent = scratchFolder({ "keep.v": "1" });
  const folder = path.join(parent, "out");
  await write(folder, { "a.v": "1" });
  const manifest = path.join(folder, "manifest.json");
  writeFileSync(manifest, readFolder(folder)["manifest.json"].replace('"a.v"', '"../keep.v"'));
  await write(folder, {});
  expect(readFolder(parent)["keep.v"]).toBe("1");
});

test("an interrupt, or a failure at any move, leaves the earlier output whole", async () => {
  const folder = scratchFolder();
  await write(folder, { "a.v": "1", "old.v": "1" });
  const before = readFolder(folder);
  const next = { "a.v": "2", "new.v": "2" };

  await expect(write(folder, next, AbortSignal.abort())).rejects.toThrow("abort");
  expect(readFolder(folder)).toEqual(before);

  const move = fs.moveSync;
  for (let failing = 0; failing < 6; failing++) {
    let count = 0;
    vi.spyOn(fs, "moveSync").mockImplementation((from, to) => {
      if (count++ === failing) throw Object.assign(new Error("disk full"), { code: "ENOSPC" });
      move(from, to);
    });
    await expect(write(folder, next)).rejects.toThrow("disk full");
    expect(readFolder(folder)).toEqual(before);
  }
});

test("two writers at once leave one's output", async () => {
  const folder = scratchFolder();
  await Promise.all([write(folder, { "a.v": "1", "b.v": "1" }), write(folder, { "c.v": "2" })]);
  const { "manifest.json": manifest, ...files } = readFolder(folder);
  expect(Object.keys(files).sort()).toEqual(Object.keys(JSON.parse(manifest).files));
});

test("names a folder that it cannot make", async () => {
  const folder = path.join(scratchFolder({ file: "" }), "file", "out");
  await expect(write(folder, {})).rejects.toThrow(/^cannot write .*file.*: not a directory$/);
});
