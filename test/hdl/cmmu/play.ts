/** Plays steps on a CMMU, and tells in words what each one set off. */

import path from "node:path";
import fs from "fs-extra";
import { expect } from "vitest";
import { emitVerilog } from "../../../gen/verilog/index.js";
import { AddressFlit } from "../../../hdl/cmmu/network/packet-format.js";
import { PACKET_NAMES } from "../../../hdl/cmmu/protocol/packets.js";
import { sliceBase } from "../../../hdl/defs/address-map.js";
import { CHANNELS, Header } from "../../../hdl/defs/network.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import { TRAP } from "../../../hdl/defs/traps.js";
import { elaborate } from "../../../hdl/lang/index.js";
import { ScriptedNode, ScriptRow } from "../../../tb/benches/cmmu/scripted.js";
import { simulate } from "../../../tb/sim/simulate.js";
import { bitsOf, LINE, LINES, MACHINE, type Step } from "./steps.js";

/** For each mechanism: its file, the expression that drives it, and what stands there without it. */
const MECHANISMS = {
  thrashWait: ["tracking_vectors.v", /(?<=assign thrashing = )[^;]+/, "0"],
  protection: ["tracking_vectors.v", /(?<=assign protected_set = )[^;]+/, "0"],
  lock: ["tracking_vectors.v", /(?<=assign locked_set = )[^;]+/, "0"],
  timer: ["tracking_vectors.v", /(?<=lock_timer <= )[^;]+\+[^;]+/, "0"],
  abort: ["data_cache.v", /processor_interrupt_waiting(?= &&)/, "0"],
  uncachedFill: [
    "private_lines.v",
    /(?<=assign outcome_filled = )[^;]+/,
    "misses && awaiting && port_response_valid && !holds_shared",
  ],
  collection: ["transaction_buffers.v", /(?<=assign collection_valid = )[^;]+/, "0"],
  lastBuffer: ["transaction_buffers.v", /(?<=assign port_has_spare = )[^;]+/, "port_has_free"],
  reservation: ["reservation.v", /(?<=assign excluded = )[^;]+/, "0"],
} as const;
export type Mechanism = keyof typeof MECHANISMS;

/** A plusarg switches each one off, so that one model serves all the tests. */
function withSwitches() {
  const design = emitVerilog(elaborate(ScriptedNode, MACHINE));
  const files = new Map(design.files);
  for (const [name, [file, driver, otherwise]] of Object.entries(MECHANISMS)) {
    const verilog = files.get(file) ?? "";
    if (!driver.test(verilog)) throw new Error(`${file} no longer matches ${driver}`);
    const switched = (on: string) => `($test$plusargs("no_${name}") ? ${otherwise} : (${on}))`;
    files.set(file, verilog.replace(driver, switched));
  }
  return { top: design.top, files };
}

const DESIGN = withSwitches();

const keyOf = (table: object, value: number) =>
  Object.entries(table).find(([, each]) => each === value)?.[0];

/** "read A" goes to a home, and "readData to 3 = 7 empty" to a cache. Every grant is for H. */
function describePacket([first, second, data]: number[]) {
  const header = Header.fromBits(Word.of(first));
  const address = AddressFlit(LINE).fromBits(Word.of(second));
  const [major, node, line, empty] = [
    header.major,
    header.destination,
    address.line,
    address.detail,
  ].map((field) => Number(bitsOf(field)));
  const name = PACKET_NAMES[major];
  const toHome = ["read", "write", "ack", "update"].includes(name);
  const where = toHome ? keyOf(LINES, sliceBase(node) + line * LINE.bytes) : `to ${node}`;
  return `${name} ${where}${data === undefined ? "" : ` = ${data}${empty & 1 ? " empty" : ""}`}`;
}

function describeEnd([data, hasCondition, full]: number[]) {
  const condition = hasCondition ? (full ? " full" : " empty") : "";
  return `got ${data}${condition}`;
}

/** Gives the events of each step, and the assertions that failed. */
export async function play(steps: Step[], without: Mechanism[] = []) {
  let blocked = 0;
  const rows = steps.flatMap((step, number) =>
    step.map((row) => {
      blocked = Number(row.blocked ?? blocked);
      return { number, bits: bitsOf(ScriptRow.zero.with({ ...row, blocked })) };
    }),
  );
  const image = rows.map(({ bits }) => `${bits.toString(16)}\n`).join("");
  const { lines, failedAssertions } = await simulate(DESIGN, {
    plusargs: {
      script: "script.hex",
      ...Object.fromEntries(without.map((name) => [`no_${name}`, true])),
    },
    prepare: (directory) => fs.writeFile(path.join(directory, "script.hex"), image),
  });

  const events = steps.map((): string[] => []);
  const partial = CHANNELS.map((): number[] => []);
  for (const line of lines.filter((each) => /^\d/.test(each))) {
    const [row, kind, ...words] = line.split(" ");
    const numbers = words.map((word) => Number({ true: 1, false: 0 }[word] ?? word));
    const happened = events[rows.at(Number(row))?.number ?? steps.length - 1];
    if (kind === "done") happened.push(describeEnd(numbers));
    if (kind === "fault") happened.push(keyOf(TRAP, numbers[0])!);
    if (kind !== "flit") continue;
    const [channel, last, data] = numbers;
    partial[channel].push(data);
    if (last) happened.push(describePacket(partial[channel].splice(0)));
  }
  return { events, failedAssertions };
}

/** A step, and all that it must set off, in any order. "done" is an access that ends, with any data. */
export type Line = [Step, ...string[]];

export async function expectScript(...script: Line[]) {
  const { events, failedAssertions } = await play(script.map(([step]) => step));
  const expected = script.map(([, ...each]) => each.toSorted());
  const found = events.map((each, i) =>
    each.map((event) => (expected[i].includes("done") ? event.replace(/^got.*/, "done") : event)),
  );
  expect(failedAssertions).toEqual([]);
  const numbered = (all: string[][]) => all.map((each, i) => `${i}: ${each.toSorted().join(", ")}`);
  expect(numbered(found)).toEqual(numbered(expected));
}
