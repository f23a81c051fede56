/** The protocol's delicate rules, each broken in the tables or in the model around them. */

import { expect } from "vitest";
import { table } from "../../../../hdl/lib/table.js";
import {
  type AnyTable,
  type ModelOptions,
  murphiModel,
  TABLES,
} from "../../../../tb/model/protocol/murphi.js";
import { checkModel } from "../../../../tb/model/protocol/rumur.js";

const PLAIN: ModelOptions = { nodes: 2, features: [] };

/** This row takes the place of the table's own, for its one state and input. */
function withRow(name: string, row: AnyTable["rows"][number]) {
  const [[state], [input]] = [row.states, row.inputs];
  const rest = (old: typeof row) => {
    const tests = Object.entries(row.when ?? {});
    const opposed = tests.some(([key, holds]) => old.when?.[key] === !holds);
    if (opposed || !old.states.includes(state) || !old.inputs.includes(input)) return [old];
    const untested = tests.filter(([key]) => old.when?.[key] === undefined);
    return [
      { ...old, states: old.states.filter((each) => each !== state) },
      { ...old, states: [state], inputs: old.inputs.filter((each) => each !== input) },
      ...untested.map(([key, holds]) => ({
        ...old,
        ...row,
        actions: old.actions,
        next: old.next,
        when: { ...old.when, [key]: !holds },
      })),
    ].filter(({ states, inputs }) => states.length > 0 && inputs.length > 0);
  };
  const change = (old: AnyTable) => table({ ...old, rows: [row, ...old.rows.flatMap(rest)] });
  return murphiModel(
    PLAIN,
    TABLES.map((each) => (each.name === name ? change(each) : each)),
  );
}

const cacheDoes = (state: string, input: string, actions: string[], when = {}, next?: string) =>
  withRow("cache", { states: [state], inputs: [input], when, actions, next });

function edited(options: Partial<ModelOptions>, right: string | RegExp, wrong: string) {
  const model = murphiModel({ ...PLAIN, ...options });
  expect(model).toMatch(right);
  return model.replace(right, wrong);
}

const CONFLICT = /invariant "(single writer|fresh data)" failed/;
const DEADLOCK = /liveness property "no deadlock" violated/;
const UNEXPECTED = /table has no row|two packets of one channel/;

export const HAZARDS: Record<string, [() => string, RegExp]> = {
  "an INVR that overtakes its data is answered at once": [
    () => cacheDoes("readPending", "invalidateRead", ["acknowledge"]),
    CONFLICT,
  ],
  "an INVR waits behind a write request": [
    () => cacheDoes("writePending", "invalidateRead", ["surrender"]),
    DEADLOCK,
  ],
  "a refusal forgets a deferred INVR": [
    () => cacheDoes("readPending", "busy", ["request"]),
    DEADLOCK,
  ],
  "a refusal answers a deferred INVW": [
    () => cacheDoes("writePending", "busy", ["acknowledge", "request"], { deferred: true }),
    UNEXPECTED,
  ],
  "an INVW that finds nothing is answered": [
    () => cacheDoes("absent", "invalidateWrite", ["acknowledge"]),
    UNEXPECTED,
  ],
  "an owner's request is granted before its update has come": [
    () =>
      withRow("home", {
        states: ["readWrite"],
        inputs: ["write"],
        when: { fromOwner: true },
        actions: ["grantWrite"],
      }),
    new RegExp(`${CONFLICT.source}|${UNEXPECTED.source}`),
  ],
  "an upgrade forgets a deferred INVR": [
    () => cacheDoes("readOnly", "writeMiss", ["request"], { deferred: true }, "writePending"),
    DEADLOCK,
  ],
  "the overflow handler ends Write-In-Progress": [
    () =>
      edited(
        { features: ["software"] },
        "HomeEvent(home_forget,",
        "home.mode := mode_trapOnWrite; $&",
      ),
    UNEXPECTED,
  ],
  "a write is handled before the overflows queued ahead of it": [
    () =>
      edited(
        { features: ["software"], nodes: 3 },
        "software.trap := traps[0];",
        "if !isundefined(traps[1].kind) & software.hasRecord then traps[0] := traps[1]; undefine traps[1]; end; $&",
      ),
    CONFLICT,
  ],
  "a clean read-write line is dropped silently": [
    () => cacheDoes("clean", "evict", [], {}, "absent"),
    DEADLOCK,
  ],
  "a store leaves its line clean": [() => cacheDoes("clean", "store", ["hit"]), CONFLICT],
  "a line is read while a hint is on its way": [
    () => edited({ features: ["hints"] }, '"read miss" !c.hinting', '"read miss" true'),
    CONFLICT,
  ],
  "all packets share one channel": [
    () => edited({ capacity: 1 }, /(?<=const (REQUEST|INVALIDATION|RETURN|GRANT)S: )\d/g, "0"),
    DEADLOCK,
  ],
};

export async function expectCaught(name: string) {
  const [model, symptom] = HAZARDS[name];
  const { passed, report } = await checkModel(model());
  expect(passed).toBe(false);
  expect(report.slice(0, 20_000)).toMatch(symptom);
}
