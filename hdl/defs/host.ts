/** What the machine tells its host: frames from the host bridge, and a simulator's report lines. */

import {
  Bool,
  Bundle,
  Enum,
  Flipped,
  print,
  Stream,
  Struct,
  text,
  UInt,
  Valid,
} from "../lang/index.js";
import type { FlippedType, Printable, Type, ValueOf } from "../lang/index.js";
import { NODE_BITS } from "./address-map.js";
import type { LineShape } from "./line.js";

/** A kind's code is its position here, so new kinds go at the end. */
export const HOST_EVENT_KINDS = [
  /** The low byte of the data. */
  "stdoutByte",
  /** Four bytes, most significant first. */
  "stdoutWord",
  "stderrByte",
  "stderrWord",
  /** The node's `main` returned the data. */
  "returned",
  /** The address of an unhandled trap, whose type follows. */
  "trapPc",
  /** The run is over and the data is its status: a node called `exit`, or all have returned. */
  "exit",
  /** The run is over because of an unhandled trap, whose type is the data. */
  "trapType",
  /** The run is over because the node trapped with traps disabled. */
  "errorMode",
  /** The run is over because every node has been waiting for too long. */
  "hung",
  /** The run is over because the host raised `stop`. */
  "stopped",
] as const;
export type HostEventKind = (typeof HOST_EVENT_KINDS)[number];

/** The last frame of a run has one of these kinds. */
export const FINAL_EVENT_KINDS = ["exit", "trapType", "errorMode", "hung", "stopped"] as const;

export const HostEventKind = Enum("HostEvent", HOST_EVENT_KINDS);
export const NodeNumber = UInt(NODE_BITS);

export const HostEvent = Struct({ kind: HostEventKind, data: UInt(32) });
export type HostEvent = ValueOf<typeof HostEvent>;

/** From a node's registers to its station on the host ring. */
export const HostPort = Bundle({
  event: Stream(HostEvent),
  /** The bridge has taken every event so far. */
  idle: Flipped(Bool),
});
export type HostPort = ValueOf<typeof HostPort>;

export const InspectionRequest = Struct({
  /** Of a line, or of a word in the bank of counters. */
  address: UInt(32),
  /** Held until `accepted`. The cache first sends the line to its memory, on whichever node. */
  read: Bool,
  /** The read also empties both caches' sets at that index, whatever they hold. */
  clears: Bool,
});

type LineInspectionFields = Readonly<{
  request: typeof InspectionRequest;
  accepted: FlippedType<Type<Bool>>;
  /** From this node's memory, so for a shared line only the home's is of use. */
  line: FlippedType<Type<Valid<UInt>>>;
}>;

function lineInspectionFields({ Data }: LineShape): LineInspectionFields {
  return { request: InspectionRequest, accepted: Flipped(Bool), line: Flipped(Valid(Data)) };
}

/** How the host reaches through the caches of a halted node. The address comes early, and stays. */
export function LineInspectionPort(line: LineShape): Type<Bundle<LineInspectionFields>> {
  return Bundle(lineInspectionFields(line));
}

export type InspectionPort = Bundle<LineInspectionFields & { counter: FlippedType<Type<UInt>> }>;

/** The same, and to the counters, which are right from the second cycle of the address. */
export function InspectionPort(line: LineShape): Type<InspectionPort> {
  return Bundle({ ...lineInspectionFields(line), counter: Flipped(UInt(32)) });
}

/** On the byte stream, most significant byte first. */
export const HostFrame = Struct({ kind: UInt(8), node: UInt(16), data: UInt(32) });
export const HOST_FRAME_BYTES = HostFrame.width / 8;

/**
 * In simulation, blocks describe themselves in lines of `@kind node key=value …`. Those that describe a state appear
 * once, when the run has ended. Addresses and register values are in
 * hexadecimal.
 */
export const REPORT_KINDS = {
  counter: "name value",
  wrap: "number",
  progress: "cycle",
  processor: "pc context errorMode",
  register: "name value",
  transaction: "address state",
  blocked: "port channel towards",
  trace: "cycle context pc instruction result",
  miss: "address cycle",
  fill: "address cycle write",
  use: "address words write",
  write: "invalidations",
} as const;
export type ReportKind = keyof typeof REPORT_KINDS;
export const REPORT_MARK = "@";
/** Turns on the last four kinds, from which the host explains misses. */
export const MISSES_PLUSARG = "misses";

/** Prints one report line. */
export function printReport(
  kind: ReportKind,
  node: UInt,
  fields: Readonly<Record<string, Printable>>,
): void {
  const pairs = Object.entries(fields).map(([key, value]) => text` ${key}=${value}`);
  print(text`${REPORT_MARK}${kind} ${node}`, ...pairs);
}
