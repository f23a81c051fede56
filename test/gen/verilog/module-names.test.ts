import { expect, test } from "vitest";
import { instance, print, UInt } from "../../../hdl/lang/index.js";
import { moduleOf, verilogOf } from "./tools.js";

const LineBuffer = moduleOf((m) => print(JSON.stringify(m.params)), "LineBuffer");
const table = (size: number) => ({ words: Array.from({ length: 20 }, () => size) });
const holder = (name: string, size: number) =>
  moduleOf(() => instance(LineBuffer, table(size)), name);

test.each<[string, () => unknown, string[]]>([
  ["nothing, if it is alone", () => instance(LineBuffer, table(1), "left"), [""]],
  [
    "their parameters, if those are plain",
    () => [2, 4].map((depth) => instance(LineBuffer, { depth })),
    ["_depth2", "_depth4"],
  ],
  [
    "what their instances' names add",
    () => ["inputBuffer", "output"].map((name, i) => instance(LineBuffer, table(i), name)),
    ["_input", "_output"],
  ],
  [
    "both roles of a shared one",
    () => ["north", "south", "east"].map((name, i) => instance(LineBuffer, table(i >> 1), name)),
    ["_north_and_south", "_east"],
  ],
  [
    "the parameters that differ",
    () => [2, 4].map((depth) => instance(LineBuffer, { depth, type: UInt(8), ...table(1) })),
    ["_depth2", "_depth4"],
  ],
  [
    "their parents",
    () => [instance(holder("Sender", 1), {}), instance(holder("Receiver", 2), {})],
    ["_sender", "_receiver"],
  ],
])("the variants of a class are named after %s", (_, build, suffixes) => {
  const names = [...verilogOf(build).files.keys()].filter((name) => name.startsWith("line"));
  expect(names).toEqual(suffixes.map((suffix) => `line_buffer${suffix}.v`));
});

test("a variant takes no name from the top or from another class", () => {
  const { top, files } = verilogOf(() => {
    ["left", "right"].forEach((name, i) => instance(LineBuffer, table(i), name));
    instance(moduleOf(() => print("another"), "LineBufferLeft"));
    instance(
      moduleOf(() => print("inner")),
      {},
      "inner",
    );
  });
  expect(top).toBe("top");
  expect(files.size).toBe(5);
  expect(files.get("line_buffer_left.v")).toContain("another");
});
