/** Writes the protocol as a Murphi model: the hardware's own tables, in a model of what uses them. */

import fs from "fs-extra";
import { packageFile } from "../../../gen/system/locations.js";
import { CACHE_TABLE } from "../../../hdl/cmmu/protocol/cache-table.js";
import { HOME_TABLE, MODE_TABLE } from "../../../hdl/cmmu/protocol/home-table.js";
import { PACKET_NAMES, PACKETS } from "../../../hdl/cmmu/protocol/packets.js";
import type { Row, Table } from "../../../hdl/lib/table.js";

export type AnyTable = Table<string, string, string, string>;

export const TABLES: readonly AnyTable[] = [CACHE_TABLE, HOME_TABLE, MODE_TABLE];

const FEATURES = {
  /** LimitLESS and its handler, whose memory may run out. */
  software: "SOFTWARE",
  /** One of the nodes is the home, and needs no pointer. */
  localBit: "LOCAL_BIT",
  /** The line goes into and out of Trap-Always. */
  watches: "WATCHES",
  /** A second reader displaces the first. */
  displaces: "DISPLACES",
  /** The sharers may grow to cover any nodes, as by broadcast, a coarse vector or a superset. */
  summarises: "SUMMARISES",
  /** The entry may be evicted. */
  sparse: "SPARSE",
  /** A read of another line takes a node off this one's list, as under the associative scheme. */
  hints: "HINTS",
} as const;

export interface ModelOptions {
  readonly nodes: number;
  readonly features: readonly (keyof typeof FEATURES)[];
  /** One by default. */
  readonly pointers?: 0 | 1;
  /** The packets that each channel holds. By default, all that the nodes can send. */
  readonly capacity?: number;
  /** An INVW is not always answered, so any number could be on their way to a node. This many may. */
  readonly staleInvalidations?: number;
  /** Makes each row a cover point. Rumur looks for no deadlock if one is missed. */
  readonly coverage?: boolean;
}

const PARTS = ["state.m", "cache.m", "home.m", "software.m", "properties.m"];

function constants(options: ModelOptions): string[] {
  const { nodes, features, pointers = 1, capacity = 0, staleInvalidations = 1 } = options;
  return [
    `const NODES: ${nodes};`,
    `const POINTERS: ${pointers};`,
    `const CAPACITY: ${capacity};`,
    `const STALE_INVALIDATIONS: ${staleInvalidations};`,
    ...Object.entries(FEATURES).map(
      ([feature, name]) => `const ${name}: ${features.some((each) => each === feature)};`,
    ),
  ];
}

function enumeration(name: string, prefix: string, members: readonly string[]): string {
  return `type ${name}: enum { ${members.map((member) => `${prefix}_${member}`).join(", ")} };`;
}

/** The model sends each packet on the channel of its kind, as the network does. */
function packets(): string[] {
  const channels = [...new Set(PACKET_NAMES.map((name) => PACKETS[name].channel))];
  return [
    enumeration("Opcode", "m", PACKET_NAMES),
    `type Channel: 0 .. ${channels.length - 1};`,
    ...channels.map((channel, i) => `const ${channel.toUpperCase()}S: ${i};`),
  ];
}

function applies(table: string, row: Row<string, string, string, string>): string {
  const oneOf = (variable: string, names: readonly string[]): string =>
    `(${names.map((name) => `${variable} = ${table}_${name}`).join(" | ")})`;
  const tests = Object.entries(row.when ?? {}).map(([name, holds]) =>
    holds === true ? name : `!${name}`,
  );
  return [oneOf("state", row.states), oneOf("input", row.inputs), ...tests].join(" & ");
}

/** The procedure takes the conditions in the order in which the table explains them. */
function lookUp(table: AnyTable, coverage: boolean): string[] {
  const { name, states, inputs, conditions, actions, rows } = table;
  const Name = name[0].toUpperCase() + name.slice(1);
  const flags = Object.keys(actions).map((action) => `do_${action}`);
  const parameters = [
    `var does: ${Name}Decision`,
    `state: ${Name}State`,
    `input: ${Name}Input`,
    `${Object.keys(conditions).join(", ")}: boolean`,
  ];
  return [
    enumeration(`${Name}State`, name, states),
    enumeration(`${Name}Input`, name, inputs),
    `type ${Name}Decision: record next: ${Name}State; ${flags.join(", ")}: boolean; end;`,
    `procedure ${Name}Table(${parameters.join("; ")});`,
    "begin",
    "  clear does;",
    ...rows.flatMap((row, i) => [
      `  ${i === 0 ? "if" : "elsif"} ${applies(name, row)} then`,
      ...(coverage ? [`    cover "${name} ${i + 1}" true;`] : []),
      `    does.next := ${row.next === undefined ? "state" : `${name}_${row.next}`};`,
      ...row.actions.map((action) => `    does.do_${action} := true;`),
    ]),
    "  else",
    `    error "the ${name} table has no row for this event";`,
    "  end;",
    "end;",
  ];
}

export function murphiModel(options: ModelOptions, tables = TABLES): string {
  return [
    ...constants(options),
    ...packets(),
    ...tables.flatMap((table) => lookUp(table, options.coverage ?? false)),
    ...PARTS.map((part) => fs.readFileSync(packageFile("tb/model/protocol", part), "utf8")),
  ].join("\n");
}
