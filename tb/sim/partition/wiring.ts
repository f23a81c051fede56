/** The C++ header that tells main.cpp which models there are and how they are joined. */

import { modelName } from "./names.js";
import type { Plan, Source } from "./plan.js";
import { offsetsOf, wordsOf } from "./wrappers.js";

/** The first wires are the top module's inputs. Each copy's outputs follow, in cache lines of their own. */
const WORDS_IN_A_LINE = 16;

function table(type: string, name: string, rows: readonly string[]): string[] {
  return [`const ${type} ${name}[] = {`, ...rows.map((row) => `  ${row},`), "};"];
}

export function wiringText({ partitions, copies }: Plan): string {
  const outputOffsets = partitions.map(({ outputPins }) => offsetsOf(outputPins));
  const firstWires = [WORDS_IN_A_LINE];
  copies.forEach(({ partition }, i) => {
    const lines = Math.ceil((outputOffsets[partition].at(-1) ?? 0) / WORDS_IN_A_LINE);
    firstWires.push(firstWires[i] + lines * WORDS_IN_A_LINE);
  });
  const wireOf = (source: Source): number =>
    typeof source === "number"
      ? source
      : firstWires[source.copy] + outputOffsets[copies[source.copy].partition][source.pin];
  const inputRows = copies.map(({ partition, sources }) =>
    partitions[partition].inputPins.flatMap((pin, i) =>
      Array.from(
        { length: wordsOf(pin) },
        (_, n) =>
          `{${wireOf(sources[i]) + n},${partitions[partition].groups[i]},${Number(pin.feedsThrough)}}`,
      ),
    ),
  );
  const copyRows = copies.map(({ partition, path }, i) => {
    const outputs = outputOffsets[partition].at(-1) ?? 0;
    const fields = [JSON.stringify(path), inputRows[i].length, outputs, firstWires[i]];
    return `{make<${modelName(partition)}>, ${fields.join(", ")}}`;
  });
  return [
    ...partitions.map((_, i) => `#include "${modelName(i)}__Syms.h"`),
    `constexpr int WIRES = ${firstWires[copies.length]};`,
    ...table("CopyPlan", "COPIES", copyRows),
    ...table(
      "InputPlan",
      "INPUTS",
      inputRows.map((words) => words.join(",")),
    ),
    "",
  ].join("\n");
}
