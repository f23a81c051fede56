/** The port between a home's engine and the registers through which software extends it. */

import { DIRECTORY_ACTIONS, DIRECTORY_TRAP_KINDS } from "../../defs/directory.js";
import { Bool, Bundle, Enum, Flipped, Stream, Struct, Valid } from "../../lang/index.js";
import type { Type, UInt } from "../../lang/index.js";
import { Geometry } from "../geometry.js";
import { DirectoryMode, Meta, Pointers } from "./sharer-store.js";
import type { HomeParameters } from "./sharer-store.js";

export const TrapKind = Enum("TrapKind", DIRECTORY_TRAP_KINDS);
/** The actions of `wudir` keep their codes. */
export const CommandKind = Enum("Command", [...DIRECTORY_ACTIONS, "inspect", "launch"]);

export type Trap = Struct<{ kind: typeof TrapKind; node: Type<UInt>; line: Type<UInt> }>;

export function Trap(machine: HomeParameters): Type<Trap> {
  const { NodeId, Line } = new Geometry(machine);
  return Struct({ kind: TrapKind, node: NodeId, line: Line });
}

export type Command = Struct<{
  kind: typeof CommandKind;
  line: Type<UInt>;
  node: Type<UInt>;
  acks: Type<UInt>;
  setMode: Type<Bool>;
  mode: typeof DirectoryMode;
}>;

export function Command(machine: HomeParameters): Type<Command> {
  const { NodeId, NodeCount, Line } = new Geometry(machine);
  return Struct({
    kind: CommandKind,
    line: Line,
    node: NodeId,
    acks: NodeCount,
    setMode: Bool,
    mode: DirectoryMode,
  });
}

export type SoftwarePort = Bundle<{
  /** It stays as it is until the engine has carried it out. */
  command: Type<Stream<Command>>;
  /** The entry of the command that ends in this cycle. */
  entry: Type<Struct<{ meta: Type<Meta>; pointers: Type<Pointers> }>>;
  /** The line between `rldir` and `wudir`. Requests for it are refused. */
  lock: Type<Valid<UInt>>;
  trap: Type<Valid<Trap>>;
  trapRoom: Type<Bool>;
  /** The last place in the trap queue is for the request that holds the reservation. */
  lastTrapRoom: Type<Bool>;
}>;

/** Written from software's side. */
export function SoftwarePort(machine: HomeParameters): Type<SoftwarePort> {
  return Bundle({
    command: Stream(Command(machine)),
    entry: Flipped(Struct({ meta: Meta(machine), pointers: Pointers(machine) })),
    lock: Valid(new Geometry(machine).Line),
    trap: Flipped(Valid(Trap(machine))),
    trapRoom: Bool,
    lastTrapRoom: Bool,
  });
}
