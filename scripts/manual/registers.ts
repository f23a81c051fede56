/** docs/registers.md. */

import { ASI } from "../../hdl/defs/asi.js";
import { RLDIR_FIELDS, WUDIR_FIELDS } from "../../hdl/defs/directory.js";
import { HEADER_FIELDS } from "../../hdl/defs/network.js";
import { offsetsOf, type RegisterEntry } from "../../hdl/defs/register-map.js";
import {
  COUNTER_NAMES,
  counterOffset,
  COUNTERS,
  REGISTERS,
  SPACE_REGISTERS,
} from "../../hdl/defs/registers.js";
import { INTERRUPT_LEVEL, TRAP } from "../../hdl/defs/traps.js";
import { code, hex, page, table } from "./markdown.js";
import * as messages from "../../hdl/defs/messages.js";

const WORDS: Readonly<Record<string, Readonly<Record<string, number>>>> = {
  "A packet's header": HEADER_FIELDS,
  "`launch`": messages.LAUNCH_FIELDS,
  "ASI `gather`": messages.GATHER_FIELDS,
  "`dispose`, ASI `scatter`": messages.DISPOSE_FIELDS,
  "`described`": messages.DESCRIBED_FIELDS,
  "`messageStatus`": messages.MESSAGE_STATUS_FIELDS,
  "`messageControl`": messages.MESSAGE_CONTROL_FIELDS,
  "`interruptsPending`, `interruptsEnabled`": Object.fromEntries(
    messages.MESSAGE_INTERRUPTS.map((name) => [name, 1]),
  ),
  "`rldir`": RLDIR_FIELDS,
  "`wudir`": WUDIR_FIELDS,
};

function layout(widths: Readonly<Record<string, number>>): string {
  let low = 0;
  const fields = Object.entries(widths).map(([name, width]) => {
    low += width;
    return `${name} ${width === 1 ? "" : `${low - 1}:`}${low - width}`;
  });
  return fields.reverse().join(", ");
}

function registerRow([name, entry]: [string, RegisterEntry]): string[] {
  const { access, user, meaning } = entry;
  const place = entry.asi === undefined ? hex(entry.offset, 3) : hex(entry.asi, 2);
  const words = offsetsOf(entry).length;
  const forUser = { none: "", read: "read", all: access }[user];
  return [place, code(words > 1 ? `${name}[${words}]` : name), access, forUser, meaning];
}

function numbers(values: Readonly<Record<string, number>>): string[][] {
  return Object.entries(values).map(([name, value]) => [hex(value, 2), code(name)]);
}

export function registersPage(): Promise<string> {
  const spaces = Object.keys(SPACE_REGISTERS).map((name) => code(name));
  return page(
    "# Registers, ASIs and traps",
    "`<alewife/machine.h>` has each name here in capitals, such as `AW_REG_SPACE_AVAILABLE`, `AW_COUNTER_CYCLES` and `AW_TRAP_BAD_LAUNCH`.",
    "## The node's registers",
    "Reach them with word accesses at ASI `io`. An access that the table does not allow takes `dataAccess`.",
    table(
      ["Offset", "Name", "Supervisor", "User", "Meaning"],
      Object.entries(REGISTERS).map(registerRow),
    ),
    "These each take an ASI, and the address is their operand. User mode takes `privilegedInstruction` for one that is not its own.",
    table(
      ["ASI", "Name", "Supervisor", "User", "Meaning"],
      Object.entries(SPACE_REGISTERS).map(registerRow),
    ),
    "## Fields",
    table(
      ["Word", "Bits"],
      Object.entries(WORDS).map(([name, widths]) => [name, layout(widths)]),
    ),
    "## Counters",
    "Each is 32 bits wide and wraps. `aw_counter` reads them, and so does `--stats`, which in simulation adds the wraps. A load of `cycles` takes one cycle. The others share a RAM, so a load takes three, and counts every event before its first.",
    table(
      ["Offset", "Name", "Counts"],
      COUNTER_NAMES.map((name) => [hex(counterOffset(name), 3), code(name), COUNTERS[name]]),
    ),
    "## Other address space identifiers",
    table(
      ["ASI", "Name"],
      numbers(ASI).filter(([, name]) => !spaces.includes(name)),
    ),
    "## Traps",
    table(["Type", "Name"], numbers(TRAP)),
    "## Interrupts",
    table(
      ["Level", "Source"],
      Object.entries(INTERRUPT_LEVEL).map(([name, level]) => [String(level), code(name)]),
    ),
  );
}
