import { linkSync, symlinkSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { checkOutputs, writeOutput } from "../../../gen/system/outputs.js";
import { readFolder, scratchFolder } from "../../scratch.js";

const format = { name: "a log", opening: /^our log/ };

function project() {
  const files = {
    program: "",
    notes: "mine",
    old: "our log",
    empty: "",
    "a.h": "",
    "deep/er/x": "",
  };
  const folder = scratchFolder(files);
  const at = (name: string) => (path.isAbsolute(name) ? name : `${folder}/${name}`);
  const links = { soft: "program", here: ".", far: "deep/er", header: "a.h", ahead: "new" };
  for (const [name, target] of Object.entries({ ...links, loop: "loop" }))
    symlinkSync(target, at(name));
  linkSync(at("program"), at("hard"));
  const check = (names: readonly string[]) =>
    checkOutputs(
      names.map((name) => ({ file: at(name), format })),
      [at("program")],
    );
  return { folder, at, check };
}

test.for([
  [["program"], "it is the input"],
  [["soft"], "it is the input"],
  [["hard"], "it is the input"],
  [["here/program"], "it is the input"],
  [["far/../../program"], "it is the input"],
  [["missing/../notes"], "it is not a log"],
  [["notes"], "it is not a log that alewife wrote"],
  [["header"], "named as a source"],
  [["alewife.config.json"], "named as a source or a config"],
  [["old", "here/old"], "it is also the output"],
  [["new", "ahead"], "it is also the output"],
  [["deep"], "it is a folder"],
  [["notes/x"], /cannot write .*notes\/x: not a directory/],
  [["loop"], /cannot write .*loop: too many/],
] as const)("%j is refused", ([names, message]) => {
  const { folder, check } = project();
  const before = readFolder(folder);
  expect(() => check(names)).toThrow(message);
  expect(readFolder(folder)).toEqual(before);
});

test("new files, empty ones, earlier outputs and devices are written", () => {
  const { folder, at, check } = project();
  const names = ["old", "empty", "ahead", "a/b/c", "/dev/null", "/dev/null"];
  check(names);
  for (const name of names) writeOutput(at(name), "2");
  expect(readFolder(folder)).toMatchObject({ old: "2", empty: "2", new: "2", "a/b/c": "2" });
});
