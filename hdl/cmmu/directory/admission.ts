/** Whether a cache's request reaches the home table as it is. */

import type { Needs } from "../../defs/parameters.js";
import { Enum, mux, select } from "../../lang/index.js";
import type { Bool, ValueOf } from "../../lang/index.js";
import { decide } from "../../lib/table.js";
import { MODE_TABLE } from "../protocol/home-table.js";
import type { HomeEvent, HomeInput } from "./home-event.js";
import { DirectoryMode, usesSoftware } from "./sharer-store.js";
import type { Meta, Placement } from "./sharer-store.js";
import type { Command } from "./software-port.js";

const RequestKind = Enum("RequestKind", MODE_TABLE.inputs);

export interface Application {
  readonly event: HomeEvent;
  /** Software's, if the event is. */
  readonly command: Command;
  readonly meta: Meta;
  readonly placement: Placement;
  /** The line is locked by software, or reserved for another request. */
  readonly barred: Bool;
  readonly trapRoom: Bool;
  readonly happens: Bool;
}

export interface Admission {
  /** For the home table. */
  readonly input: ValueOf<typeof HomeInput>;
  /** The entry's mode afterwards. */
  readonly mode: ValueOf<typeof DirectoryMode>;
}

export function admit(machine: Needs<"directory.scheme">, application: Application): Admission {
  const { event, command, meta, placement, barred, trapRoom, happens } = application;
  const fromCache = event.source.eq("cache");
  if (!usesSoftware(machine)) {
    const refused = fromCache.and(barred).or(placement.eq("full"));
    const input = select(
      [
        [refused, "refused"],
        [placement.eq("evict"), "evict"],
      ],
      event.input,
    );
    return { input, mode: DirectoryMode.of("normal") };
  }

  const consulted = fromCache.and(barred.not()).named("consulted");
  const mode = DirectoryMode.fromBits(meta.mode);
  const { does, next } = decide(MODE_TABLE, {
    state: mode,
    input: mux(event.input.eq("write"), RequestKind.of("write"), "read"),
    conditions: { mayTrap: trapRoom.and(meta.state.is("readOnly", "readWrite")) },
    happens: happens.and(consulted),
  });
  return {
    input: select(
      [
        [fromCache.and(barred.or(does.refuse)), "refused"],
        [fromCache.and(does.trap), "trapped"],
      ],
      event.input,
    ),
    mode: select(
      [
        [consulted, next],
        [event.source.eq("software").and(command.setMode), command.mode],
      ],
      mode,
    ),
  };
}
