/** The simulator's side of a live bench: the programs that run commands, and the task that replies. */

import { readFileSync } from "node:fs";
import { packageFile } from "../../gen/system/locations.js";
import { block, commaSeparated, escapeString, indent } from "../../gen/verilog/text.js";
import type { Definition } from "../../hdl/lang/netlist.js";
import type { EmittedBench } from "../lang/emit.js";
import { ICARUS_MAIN, VERILATOR_MAIN } from "../sim/mains.js";
import { digitsOf, type Harness } from "./harness.js";
import { REPLY_MARK } from "./link.js";
import type { Probe } from "./probes.js";

const TOP = "alewife_live_top";
/** Beyond 64 bits, Verilator gives every port the same type. */
const LEAST_INPUT_BITS = 68;
/** Verilator prints no wider value. */
const WIDEST_PRINTED = 8192;
/** Icarus tries a case's items in turn, so they are in groups. */
const GROUP = 64;
/** The levels of clocks and resets, one made from another, that Icarus follows before a read. */
const ROUNDS = 8;

function reply(name: string, width: number): string {
  const [formats, values]: string[][] = [[], []];
  for (let low = 0; low < width; low += WIDEST_PRINTED) {
    const bits = Math.min(WIDEST_PRINTED, width - low);
    formats.unshift(`%0${Math.ceil(bits / 4)}h`);
    values.unshift(bits === width ? name : `${name}[${low + bits - 1}:${low}]`);
  }
  return `$display("${escapeString(REPLY_MARK)}${formats.join("")}", ${values.join(", ")});`;
}

function cases(subject: string, items: readonly string[]): string[] {
  return [`case (${subject})`, ...indent([...items, "default: ;"]), "endcase"];
}

function probeCases(probes: readonly Probe[]): string[] {
  const groups: string[][] = [];
  for (const { id, path, width, depth } of probes) {
    const name = `bench.dut.${path}${depth === undefined ? "" : "[word]"}`;
    (groups[Math.floor(id / GROUP)] ??= []).push(`${id}: ${reply(name, width)}`);
  }
  const items = groups.flatMap((group, i) => block(`${i}:`, cases("which", group)));
  return cases(`which / ${GROUP}`, items);
}

function topModule(bench: EmittedBench, harness: Harness, probes: readonly Probe[]): string {
  const [inputBits, outputBits] = [harness.inputs, harness.outputs].map(
    (each) => 4 * digitsOf(each),
  );
  const { ports = [] } = bench.printed.modules.get(bench.printed.top) ?? {};
  const connections = ports.map(({ name = "" }) =>
    name === "inputs" ? `.inputs(inputs[${inputBits - 1}:0])` : `.${name}(${name})`,
  );
  return [
    `module ${TOP} (`,
    "`ifdef VERILATOR",
    "  input wire strobe,",
    "  input wire [31:0] probe,",
    "  input wire [31:0] address,",
    "`endif",
    "  input wire clk,",
    "  input wire reset,",
    `  input wire [${Math.max(inputBits, LEAST_INPUT_BITS) - 1}:0] inputs`,
    ");",
    ...indent([
      `wire [${outputBits - 1}:0] outputs;`,
      `${bench.top} bench (`,
      ...indent(commaSeparated(connections)),
      ");",
      "task show(input [31:0] which, input [31:0] word);",
      `  if (which == 0) ${reply("outputs", outputBits)}`,
      ...indent(block("else", probeCases(probes))),
      "endtask",
      "`ifdef VERILATOR",
      "always @(posedge strobe or negedge strobe) show(probe, address);",
      "`endif",
    ]),
    "endmodule",
    "",
  ].join("\n");
}

/** Whether the rising edge of `clk` is the only event in the design. */
export function hasOneEdge({ design }: Harness): boolean {
  return design.definitions.every((each) => each.otherDomains.size === 0 && !each.external);
}

/** Whether an edge of `clk` changes nothing, and can at most reach a `cover`. */
export function ignoresClock(harness: Harness): boolean {
  const isStateless = ({ signals, memories, effects }: Definition): boolean =>
    memories.length === 0 &&
    signals.every(({ role }) => role !== "register") &&
    effects.every(({ kind }) => kind === "cover");
  return hasOneEdge(harness) && harness.design.definitions.every(isStateless);
}

export function wrapped(
  bench: EmittedBench,
  harness: Harness,
  probes: readonly Probe[],
  asAddon: boolean,
): EmittedBench {
  const read = (name: string): string => readFileSync(packageFile("tb/live", name), "utf8");
  const macros = [
    `\`define INPUT_BITS ${Math.max(4 * digitsOf(harness.inputs), LEAST_INPUT_BITS)}\n`,
    `\`define ROUNDS ${hasOneEdge(harness) ? 1 : ROUNDS}\n`,
  ];
  return {
    ...bench,
    top: TOP,
    files: new Map([...bench.files, [`${TOP}.v`, topModule(bench, harness, probes)]]),
    mains: {
      [ICARUS_MAIN]: macros.join("") + read(ICARUS_MAIN),
      [VERILATOR_MAIN]: ["verilator_model.h", asAddon ? "verilator_addon.cpp" : VERILATOR_MAIN]
        .map(read)
        .join("\n"),
    },
    asAddon,
  };
}

/** Takes the harness out of the instance path in a failed assertion. */
export function withoutHarness(line: string): string {
  return line.replace(
    new RegExp(` in (?:(?:TOP\\.)?${TOP}|icarus_main\\.top)\\.bench`),
    " in icarus_main.top",
  );
}
