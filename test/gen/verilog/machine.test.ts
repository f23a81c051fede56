import { expect, test } from "vitest";
import { checkConfig, elaborate, Machine } from "../../../index.js";
import { generateMachine } from "../../../tb/generate.js";
import { blemishes } from "./blemishes.js";
import { lint } from "./tools.js";

test.for([
  {},
  { nodes: 1, ucu: { enabled: false } },
  { nodes: 7, cpu: { contexts: 2 }, directory: { scheme: "full-map" } },
])("the machine and its benches have no blemish and no false loop: %j", async (config) => {
  const { rtl, tb, description } = generateMachine(checkConfig(config));
  expect(blemishes(new Map([...rtl, ...tb]))).toEqual([]);
  expect(await lint({ top: description.top, files: rtl })).toBe("");
});

test("the machine gets no warning", () => {
  expect(elaborate(Machine, checkConfig({ nodes: 2 })).warnings).toEqual([]);
});

const TIDY = `// Generated
// Source: a.ts
\`default_nettype none
  output wire done,
  assign done = 1'b1;
  reg words[0:0];
  assign word_t1 = words[0];
`;

test.each([
  ["an empty branch", "if (a) begin\nend else begin"],
  ["an empty case", "  2'd1: ;"],
  ["a constant test", "  if (1'b0) begin"],
  ["a constant wire", "  assign limit = 8'd3;"],
  ["a constant wire", "  wire [1:0] kind = KIND_LOAD;"],
  ["a temporary that is an alias", "  wire [1:0] sum_t1 = count[3:2];"],
  ["an alias of a temporary", "  assign sum = sum_t1;"],
  ["a process without its line", "  always @* begin"],
  ["an assertion without its line", '  $display("ASSERTION FAILED: no");'],
])("the search for blemishes finds %s", (what, text) => {
  expect(blemishes(new Map([["a.v", `${TIDY}${text}\n`]]))).toEqual([
    expect.stringContaining(`a.v: ${what}:`),
  ]);
});

test("the search for blemishes finds a hash, and a module without its source", () => {
  const files = new Map([["queue_0ca272.v", TIDY.replace("Source", "From")]]);
  expect(blemishes(files).join()).toMatch(/no source file.*a hash in its name/);
});
