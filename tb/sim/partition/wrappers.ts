/** The Verilog around a partition, which gives all its inputs and outputs as arrays of words. */

import type { PrintedModule } from "../../../gen/verilog/printed.js";
import { WRAPPER } from "./names.js";
import type { Pin } from "./partition.js";
import type { PlannedPartition } from "./plan.js";

const WORD_BITS = 32;

export function wordsOf({ width }: Pin): number {
  return Math.ceil(width / WORD_BITS);
}

/** Where each pin starts in its array, and then the array's length. */
export function offsetsOf(pins: readonly Pin[]): number[] {
  const offsets = [0];
  for (const pin of pins) offsets.push(offsets[offsets.length - 1] + wordsOf(pin));
  return offsets;
}

/** Each pin's words, with the most significant first. */
function wordLists(array: string, pins: readonly Pin[]): string[] {
  const offsets = offsetsOf(pins);
  return pins.map((pin, i) => {
    const words = Array.from({ length: wordsOf(pin) }, (_, n) => `${array}[${offsets[i] + n}]`);
    return `{${words.reverse().join(", ")}}`;
  });
}

function lastWord(pins: readonly Pin[]): number {
  return Math.max(0, offsetsOf(pins)[pins.length] - 1);
}

/** An escaped name may be any word, even one that SystemVerilog has reserved. */
function escaped(path: string): string {
  return path
    .split(".")
    .map((name) => `\\${name} `)
    .join(".");
}

/**
 * Verilator evaluates all that a model's inputs reach on every call, and again after a clock edge.
 * So each group of inputs is latched, on a bit of `take` that rises only when the group has changed.
 */
export function wrapperText(partition: PlannedPartition): string {
  const { module, inputPins: inputs, outputPins: outputs, groups } = partition;
  const [inputWords, outputWords] = [wordLists("inputs", inputs), wordLists("outputs", outputs)];
  const isPort = ({ path }: Pin): boolean => !path.includes(".");
  const latches = (group: number): string[] => [
    `  always @(posedge take[${group}]) begin`,
    ...inputs.flatMap((_, i) => (groups[i] === group ? `    in_${i} <= ${inputWords[i]};` : [])),
    "  end",
  ];
  const connections = [
    ".clk(clk)",
    ...inputs.flatMap((pin, i) => (isPort(pin) ? `.${escaped(pin.path)}(in_${i})` : [])),
    ...outputs.flatMap((pin, i) => (isPort(pin) ? `.${escaped(pin.path)}(out_${i})` : [])),
  ];
  return [
    `module ${WRAPPER} (`,
    "  input clk,",
    `  input [${WORD_BITS - 1}:0] take,`,
    `  input [${WORD_BITS - 1}:0] inputs[0:${lastWord(inputs)}],`,
    `  output [${WORD_BITS - 1}:0] outputs[0:${lastWord(outputs)}]`,
    ");",
    ...inputs.map(({ width }, i) => `  reg [${width - 1}:0] in_${i};`),
    ...outputs.map(({ width }, i) => `  wire [${width - 1}:0] out_${i};`),
    ...[...new Set(groups)].flatMap(latches),
    `  ${module.name} top (\n    ${connections.join(",\n    ")}\n  );`,
    ...inputs.flatMap((pin, i) =>
      isPort(pin) ? [] : `  assign top.${escaped(pin.path)} = in_${i};`,
    ),
    ...outputs.flatMap((pin, i) =>
      isPort(pin) ? [] : `  assign out_${i} = top.${escaped(pin.path)};`,
    ),
    ...outputs.map((_, i) => `  assign ${outputWords[i]} = out_${i};`),
    "endmodule",
    "",
  ].join("\n");
}

/** Stands in the top partition for a module that runs elsewhere. */
export function stubText({ name, ports }: PrintedModule): string {
  const declarations = ports.map(({ role, width, name: port = "" }) => {
    return `  ${role === "output" ? "output" : "input"} [${width - 1}:0] ${escaped(port)}`;
  });
  return `module ${name} (\n${declarations.join(",\n")}\n);\nendmodule\n`;
}
