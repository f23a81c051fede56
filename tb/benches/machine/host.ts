/** The host's side of the machine's ports, for benches. */

import type { HOST_OPERATIONS, HostOutcome } from "../../../hdl/defs/host-commands.js";
import { HOST_EVENT_KINDS, HOST_FRAME_BYTES } from "../../../hdl/defs/host.js";
import type { HostEventKind } from "../../../hdl/defs/host.js";
import type { Machine } from "../../../hdl/machine/machine.js";
import type { Thread } from "../../lang/index.js";

export interface Command {
  readonly operation: (typeof HOST_OPERATIONS)[number];
  readonly everyNode?: boolean;
  readonly node?: number;
  readonly address?: number;
  readonly data?: number;
}

/** A command, and its outcome or the word that it reads. */
export type Turn = readonly [Command, HostOutcome | number];

/** Enough for `clear` of a small machine, and for the slowest to give up on an order. */
const TIMEOUT = 600_000;

export function frame(kind: HostEventKind, node: number, data: number): number[] {
  const bytes = Buffer.alloc(HOST_FRAME_BYTES);
  bytes.writeUInt32BE(
    data,
    bytes.writeUInt16BE(node, bytes.writeUInt8(HOST_EVENT_KINDS.indexOf(kind))),
  );
  return [...bytes];
}

export function converse(t: Thread, { command, answer }: Machine, turns: readonly Turn[]): void {
  const blank = { everyNode: false, node: 0, address: 0, data: 0 };
  const commands = turns.map(([given]) => ({ ...blank, ...given }));
  const answers = turns.map(([, expected]) =>
    typeof expected === "number"
      ? { outcome: "done" as const, data: expected }
      : { outcome: expected },
  );
  t.parallel(
    (asker) => asker.send(command, commands, { timeout: TIMEOUT }),
    (hearer) => hearer.observe(command.fire, answer, answers, { timeout: TIMEOUT }),
  );
}
