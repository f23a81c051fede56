/** docs/protocol.md. */

import { CACHE_TABLE } from "../../hdl/cmmu/protocol/cache-table.js";
import { HOME_TABLE, MODE_TABLE } from "../../hdl/cmmu/protocol/home-table.js";
import { PACKETS } from "../../hdl/cmmu/protocol/packets.js";
import type { Table } from "../../hdl/lib/table.js";
import { code, page, table } from "./markdown.js";

function transitions({
  rows,
  conditions,
  actions,
}: Table<string, string, string, string>): string[] {
  const cells = rows.map((row, i) => {
    const tests = Object.entries(row.when ?? {}).map(([name, holds]) =>
      holds === true ? name : `not ${name}`,
    );
    return [
      String(i + 1),
      row.states.join(", "),
      row.inputs.join(", "),
      tests.join(", "),
      row.actions.join(", "),
      row.next ?? "",
    ];
  });
  const words = Object.entries({ ...conditions, ...actions }).map(([name, meaning]) => [
    code(name),
    meaning,
  ]);
  return [
    table(["Row", "State", "Input", "If", "Does", "Next state"], cells),
    table(["Word", "Meaning"], words),
  ];
}

export function protocolPage(): Promise<string> {
  const packets = Object.entries(PACKETS).map(([name, { paper, channel, data }]) => [
    code(name),
    paper,
    channel,
    data ? "yes" : "",
  ]);
  return page(
    "# The coherence protocol",
    "These are the tables from which the hardware is generated. No two rows overlap, and an event that matches none fails an assertion. [Shared memory](memory.md) explains the parts around them.",
    table(["Packet", "In the papers", "Channel", "Carries the line"], packets),
    "## A cache",
    "A copy may be in the array or in a transaction buffer. One on its way home is absent to every input but `release`. `load` and `store` are an access as the array alone sees it, and `readMiss` and `writeMiss` the same access, or a prefetch, once it has missed there. `evict` is a flush, DMA, or another line's need for the buffer or the place. `release` comes when a surrendered copy is here and unlocked.",
    ...transitions(CACHE_TABLE),
    "## A home",
    "The data of an `update` always goes to memory first.",
    ...transitions(HOME_TABLE),
    "## The LimitLESS modes",
    "A request from a cache meets this table before the home's.",
    ...transitions(MODE_TABLE),
  );
}
