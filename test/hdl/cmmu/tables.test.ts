/** The protocol's tables are what the hardware is made of. */

import { expect, test } from "vitest";
import { checkConfig } from "../../../gen/config/check.js";
import { emitVerilog } from "../../../gen/verilog/index.js";
import { Coherence } from "../../../hdl/cmmu/cache/coherence.js";
import { HitPath } from "../../../hdl/cmmu/cache/hit-path.js";
import { TransactionBuffers } from "../../../hdl/cmmu/cache/transaction-buffers.js";
import { Home } from "../../../hdl/cmmu/directory/home.js";
import { CACHE_TABLE } from "../../../hdl/cmmu/protocol/cache-table.js";
import { HOME_TABLE, MODE_TABLE } from "../../../hdl/cmmu/protocol/home-table.js";
import { elaborate } from "../../../hdl/lang/index.js";
import { table } from "../../../hdl/lib/table.js";
import type { AnyTable } from "../../../tb/model/protocol/murphi.js";

type Row = AnyTable["rows"][number];

const SMALL = { nodes: 2, cpu: { contexts: 1 }, cmmu: { transactionBuffers: 3 } };
const LIMITLESS = checkConfig(SMALL);
const SPARSE = checkConfig({ ...SMALL, directory: { scheme: "full-map", sparse: { entries: 4 } } });

/** Without what only tells a simulator which row was used. */
const logicOf =
  (Class: any, machine = LIMITLESS) =>
  () => {
    const { top, files } = emitVerilog(elaborate(Class, machine));
    return files.get(`${top}.v`)!.replace(/^.*_row\b.*\n/gm, "");
  };

const READERS: [AnyTable, (() => string)[]][] = [
  [CACHE_TABLE, [Coherence, HitPath, TransactionBuffers].map((Class) => logicOf(Class))],
  [HOME_TABLE, [logicOf(Home), logicOf(Home, SPARSE)]],
  [MODE_TABLE, [logicOf(Home)]],
];

/** One change to each of a row's five cells. */
function changes({ states, actions, conditions }: AnyTable, row: Row): [string, Row][] {
  const [condition, holds] = Object.entries(row.when ?? {})[0] ?? [
    Object.keys(conditions)[0],
    true,
  ];
  const elsewhere = states.slice(1).find((state) => state !== (row.next ?? row.states[0]));
  return [
    ["states", { ...row, states: row.states.slice(1) }],
    ["inputs", { ...row, inputs: row.inputs.slice(1) }],
    ["when", { ...row, when: { ...row.when, [condition]: row.when ? !holds : holds } }],
    [
      "actions",
      {
        ...row,
        actions: row.actions.length > 0 ? row.actions.slice(1) : [Object.keys(actions)[0]],
      },
    ],
    ["next", { ...row, next: elsewhere }],
  ];
}

test.for(READERS)("a change to any cell of a table changes the Verilog %#", ([each, readers]) => {
  const rows = each.rows as Row[];
  const originals = readers.map((read) => read());
  const differs = (read: () => string, i: number) => {
    try {
      return read() !== originals[i];
    } catch (error) {
      // The part that takes this input has no such action, and says so.
      expect(String(error)).toMatch(/table, row \d+ cannot/);
      return true;
    }
  };
  const ignored = rows.flatMap((row, number) =>
    changes(each, row).flatMap(([cell, changed]) => {
      rows[number] = changed;
      const noticed = readers.some(differs);
      rows[number] = row;
      return noticed ? [] : `row ${number + 1}: ${cell}`;
    }),
  );
  expect(ignored).toEqual([]);
});

test("rows that overlap are refused", () => {
  const plus = (row: Row) => () =>
    table({ ...(CACHE_TABLE as AnyTable), rows: [...CACHE_TABLE.rows, row] });
  const second = { states: ["readOnly"], inputs: ["invalidateRead"], actions: [] };
  expect(plus(second)).toThrow(
    /cache table, rows \d+ and \d+ both apply to invalidateRead in readOnly/,
  );
  expect(plus({ ...second, when: { deferred: false } })).toThrow(/both apply/);
  expect(plus({ ...second, when: { deferred: true } })).not.toThrow();
});
