/** What a home's engine acts on, and which of those that wait goes first. */

import { Enum, lookup, mux, select, Struct } from "../../lang/index.js";
import type { Stream, Type, UInt } from "../../lang/index.js";
import type { Geometry, PacketHead, Packet } from "../geometry.js";
import { HOME_TABLE } from "../protocol/home-table.js";
import { Age } from "../protocol/packets.js";
import type { Command } from "./software-port.js";

export const HomeInput = Enum("HomeInput", HOME_TABLE.inputs);
/** A request from a cache passes the mode, the lock and the reservation. One from software need not. */
const Source = Enum("Source", ["cache", "software", "internal"]);

export type HomeEvent = Struct<{
  source: typeof Source;
  input: typeof HomeInput;
  node: Type<UInt>;
  line: Type<UInt>;
  age: Type<UInt>;
  /** How many fewer returns are awaited after it: one, or minus the invalidations that were sent. */
  returned: Type<UInt>;
}>;

export function HomeEvent({ NodeId, NodeCount, Line }: Geometry): Type<HomeEvent> {
  return Struct({
    source: Source,
    input: HomeInput,
    node: NodeId,
    line: Line,
    age: Age,
    returned: NodeCount,
  });
}

/** In order of urgency. */
export interface EventSources {
  readonly returns: Stream<Packet>;
  readonly drained: Stream<Struct<{ line: Type<UInt>; sent: Type<UInt> }>>;
  readonly command: Stream<Command>;
  readonly requests: Stream<PacketHead>;
}

export function mostUrgent(geometry: Geometry, sources: EventSources): HomeEvent {
  const { returns, drained, command, requests } = sources;
  const { head } = returns.payload;
  const blank = HomeEvent(geometry).zero.with({ source: "internal" });
  const returned = blank.with({
    input: mux(head.opcode.eq("update"), HomeInput.of("update"), "ack"),
    node: head.node,
    line: head.line,
    returned: 1,
  });
  const ended = blank.with({
    input: "drained",
    line: drained.payload.line,
    returned: drained.payload.sent.neg(),
  });
  const commanded = blank.with({
    source: "software",
    input: lookup(command.payload.kind, HomeInput, [
      [["keep", "inspect"], "keep"],
      ["forget", "forget"],
      ["resumeRead", "read"],
      ["resumeWrite", "write"],
      ["collect", "collect"],
      ["launch", "launch"],
    ]),
    node: command.payload.node,
    line: command.payload.line,
    returned: command.payload.acks.neg(),
  });
  const { opcode, node, line, age } = requests.payload;
  const input = mux(opcode.eq("write"), HomeInput.of("write"), "read");
  return select(
    [
      [returns.valid, returned],
      [drained.valid, ended],
      [command.valid, commanded],
    ],
    blank.with({ source: "cache", input, node, line, age }),
  );
}
