/** The protocol's delicate rules, each broken in the tables or in the model around them. */

import { expect } from "vitest";
import {
  type AnyTable,
  type ModelOptions,
  murphiModel,
  TABLES,
} from "../../../../tb/model/protocol/murphi.js";
import { checkModel } from "../../../../tb/model/protocol/rumur.js";

const PLAIN: ModelOptions = { nodes: 2, features: [] };

/** The first row that applies wins, so this one overrides the table's own. */
function withRow(name: string, row: AnyTable["rows"][number]) {
  const change = (table: AnyTable) => ({ ...table, rows: [row, ...table.rows] });
  return murphiModel(
    PLAIN,
    TABLES.map((table) => (table.name === name ? change(table) : table)),
  );
}

const cacheDoes = (state: string, input: string, actions: string[], when = {}) =>
  withRow("cache", { states: [state], inputs: [input], when, actions });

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
    () => cacheDoes("readPending", "busy", ["retry"]),
    DEADLOCK,
  ],
  "a refusal answers a deferred INVW": [
    () => cacheDoes("writePending", "busy", ["acknowledge", "retry"], { deferred: true }),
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
  "an upgrade turns a deferred INVR into an INVW": [
    () => edited({}, "if c.deferred then GiveBack(n); else Drop(n); end;", "c.fresh := false;"),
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
    () => edited({}, "c.deferred | c.state = cache_readWrite", "c.deferred | c.dirty"),
    DEADLOCK,
  ],
  "a line is read while a hint is on its way": [
    () => edited({ features: ["hints"] }, "cache_absent & !c.hinting", "cache_absent"),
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
