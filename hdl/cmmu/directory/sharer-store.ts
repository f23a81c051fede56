/** The interface between the protocol engine and whatever records a line's sharers. */

import type { AddressKeys } from "../../defs/address-space.js";
import { DIRECTORY_MODES, DIRECTORY_STATES } from "../../defs/directory.js";
import type { Needs } from "../../defs/parameters.js";
import {
  Bool,
  Bundle,
  countWidth,
  Enum,
  Flipped,
  Stream,
  Struct,
  UInt,
  Valid,
  Vec,
} from "../../lang/index.js";
import type { Type, ValueOf } from "../../lang/index.js";
import { Geometry } from "../geometry.js";
import { schemeOf } from "./schemes/index.js";

export type HomeParameters = Needs<AddressKeys | "directory">;

export const DirectoryState = Enum("DirectoryState", DIRECTORY_STATES);
export const DirectoryMode = Enum("DirectoryMode", DIRECTORY_MODES);

/** What adding a node would do. */
export const AddStatus = Enum("AddStatus", ["ok", "displace", "trap"]);
export type AddStatus = ValueOf<typeof AddStatus>;

/**
 * Whether the open entry is the line's own, that of a victim which must go first, or blank because
 * there is no room and no victim can be chosen yet.
 */
export const Placement = Enum("Placement", ["found", "evict", "full"]);
export type Placement = ValueOf<typeof Placement>;

/**
 * `displace` removes the victim. `drain` streams out every other sharer and `expel` every sharer,
 * and both empty the set.
 */
export const SharerUpdate = Enum("SharerUpdate", [
  "keep",
  "add",
  "displace",
  "drain",
  "expel",
  "clear",
]);

export function usesSoftware(machine: Needs<"directory.scheme">): boolean {
  return schemeOf(machine).software === true;
}

/** The engine's part of an entry, which a store keeps but does not read. */
export type Meta = Struct<{
  state: typeof DirectoryState;
  /** A `DirectoryMode`, or no bits where there is no software. */
  mode: Type<UInt>;
  /** The owner, or the requester in a transaction. */
  node: Type<UInt>;
  /** Returns awaited. It runs below zero, and wraps, while invalidations are still being sent. */
  acks: Type<UInt>;
}>;

export function Meta(machine: HomeParameters): Type<Meta> {
  const { NodeId, NodeCount } = new Geometry(machine);
  const mode = UInt(usesSoftware(machine) ? DirectoryMode.width : 0);
  return Struct({ state: DirectoryState, mode, node: NodeId, acks: NodeCount });
}

/** The sharers as software reads them. */
export type Pointers = Struct<{ local: Type<Bool>; count: Type<UInt>; nodes: Type<Vec<UInt>> }>;

export function Pointers(machine: HomeParameters): Type<Pointers> {
  const count = usesSoftware(machine) ? machine.directory.pointers : 0;
  const { NodeId } = new Geometry(machine);
  return Struct({ local: Bool, count: UInt(countWidth(count)), nodes: Vec(NodeId, count) });
}

export type Drained = Struct<{ node: Type<UInt>; end: Type<Bool> }>;

export type SharerStorePort = Bundle<{
  /** Locks one line's entry. No other opens until it is closed. */
  open: Type<Stream<UInt>>;
  /** Valid from some cycle after `open` until `close`. */
  meta: Type<Valid<Meta>>;
  /** The node that `answer` and the closing update are about. */
  node: Type<UInt>;
  /** The line needs an entry, even at the cost of another's. */
  allocates: Type<Bool>;
  /** An entry may be closed only while this is valid. */
  answer: Type<
    Valid<
      Struct<{
        placement: typeof Placement;
        /** The line that the open entry describes. */
        line: Type<UInt>;
        add: typeof AddStatus;
        victim: Type<UInt>;
        othersShare: Type<Bool>;
        pointers: Type<Pointers>;
      }>
    >
  >;
  close: Type<Valid<Struct<{ meta: Type<Meta>; update: typeof SharerUpdate }>>>;
  /** Each drained node once, then a beat with `end`. It flows while other entries are open. */
  drained: Type<Stream<Drained>>;
}>;

/**
 * Written from the engine's side. The store must cover every node that has a read-only copy or one
 * on its way. It may cover more, and it never sends a packet.
 */
export function SharerStorePort(machine: HomeParameters): Type<SharerStorePort> {
  const { NodeId, Line } = new Geometry(machine);
  const answer = Struct({
    placement: Placement,
    line: Line,
    add: AddStatus,
    victim: NodeId,
    othersShare: Bool,
    pointers: Pointers(machine),
  });
  return Bundle({
    open: Stream(Line),
    meta: Flipped(Valid(Meta(machine))),
    node: NodeId,
    allocates: Bool,
    answer: Flipped(Valid(answer)),
    close: Valid(Struct({ meta: Meta(machine), update: SharerUpdate })),
    drained: Flipped(Stream(Struct({ node: NodeId, end: Bool }))),
  });
}
