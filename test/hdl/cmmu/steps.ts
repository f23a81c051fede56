/** The steps of a directed test. The CMMU under test is node 0 of 8, with six buffers. */

import { checkConfig } from "../../../gen/config/check.js";
import { WudirWord } from "../../../hdl/cmmu/directory/directory-registers.js";
import { AddressFlit } from "../../../hdl/cmmu/network/packet-format.js";
import { PACKET_NAMES, PACKETS } from "../../../hdl/cmmu/protocol/packets.js";
import type { PacketName } from "../../../hdl/cmmu/protocol/packets.js";
import { sliceBase } from "../../../hdl/defs/address-map.js";
import { ASI } from "../../../hdl/defs/asi.js";
import { DIRECTORY_ACTIONS, DIRECTORY_MODES } from "../../../hdl/defs/directory.js";
import type { DirectoryMode } from "../../../hdl/defs/directory.js";
import { LineShape } from "../../../hdl/defs/line.js";
import { MAJOR } from "../../../hdl/defs/messages.js";
import { CHANNELS, Header } from "../../../hdl/defs/network.js";
import type { ChannelName } from "../../../hdl/defs/network.js";
import { DataRequest } from "../../../hdl/defs/processor-ports.js";
import { REGISTERS } from "../../../hdl/defs/registers.js";
import { cat, type Value } from "../../../hdl/lang/index.js";
import type { ScriptRow } from "../../../tb/benches/cmmu/scripted.js";

export const MACHINE = checkConfig({
  nodes: 8,
  cache: { instructionKiB: 1, dataKiB: 1 },
  memory: { privateKiB: 4, sharedKiB: 32 },
  cmmu: { transactionBuffers: 6 },
  ucu: { enabled: false },
});

export const LINE = new LineShape(MACHINE);

export const range = (count: number, first = 0) =>
  Array.from({ length: count }, (_, i) => first + i);

/** A, B, C0 to C15 and the private P all want the cache's first place. H is homed on node 0. */
export const LINES: Record<string, number> = {
  A: sliceBase(1),
  B: sliceBase(1) + 1024,
  H: sliceBase(0) + LINE.bytes,
  P: 1024,
  ...Object.fromEntries(range(16).map((i) => [`C${i}`, sliceBase(2) + 1024 * i])),
};

type Row = Partial<Parameters<typeof ScriptRow.zero.with>[0]>;
type Request = Partial<Parameters<typeof DataRequest.zero.with>[0]>;
export type Step = Row[];

export function bitsOf(value: Value) {
  const { bits } = cat(value);
  if (bits.kind !== "constant") throw new Error("not a constant");
  return bits.value;
}

/** Long enough for all that one step sets off. */
const SETTLING = { cycles: 60 };

const access = (request: Request): Step => {
  const usual = { size: "word", asi: ASI.supervisorData, supervisor: 1, maySwitch: 1 } as const;
  const payload = DataRequest.zero.with({ ...usual, ...request });
  return [{ ...SETTLING, access: { valid: 1, payload } }];
};
export const HOLDING = { maySwitch: 0 };
export const load = (line: string, more: Request = {}) => access({ address: LINES[line], ...more });
export const store = (line: string, data: number, more: Request = {}) =>
  load(line, { operation: "store", data, ...more });
export const flush = (line: string) => load(line, { operation: "flush" });
export const prefetch = (line: string) => load(line, { asi: ASI.prefetchRead });
export const prefetchWrite = (line: string) => load(line, { asi: ASI.prefetchWrite });

type Register = keyof typeof REGISTERS;
export const get = (name: Register, index = 0) =>
  access({ asi: ASI.io, address: REGISTERS[name].offset + 4 * index });
export const set = (name: Register, data: number) =>
  access({ asi: ASI.io, address: REGISTERS[name].offset, operation: "store", data });
export const rldir = () => load("H", { asi: ASI.directory });

export function wudir(
  action: (typeof DIRECTORY_ACTIONS)[number],
  { mode, node = 0, acks = 0 }: { mode?: DirectoryMode; node?: number; acks?: number } = {},
) {
  const word = WudirWord.of({
    action: DIRECTORY_ACTIONS.indexOf(action),
    setMode: Number(mode !== undefined),
    mode: DIRECTORY_MODES.indexOf(mode ?? "normal"),
    node,
    acks,
  });
  return store("H", Number(bitsOf(word)), { asi: ASI.directory });
}

function packet(channel: ChannelName, major: number, source: number, words: number[]): Step {
  const header = Number(bitsOf(Header.of({ major, minor: 0, source, destination: 0 })));
  const flits = [header, ...words].map((data, i) => ({
    cycles: 1,
    arriving: { valid: 1, payload: { channel, flit: { data, last: Number(i === words.length) } } },
  }));
  return [...flits, SETTLING];
}

/** The line's first word is `data`, and is empty if `empty` is 1. */
export function from(
  node: number,
  name: PacketName,
  line = "H",
  { data = 0, empty = 0, age = 0 } = {},
) {
  const number = (LINES[line] % (sliceBase(1) - sliceBase(0))) / LINE.bytes;
  const detail = PACKETS[name].data ? empty : age;
  const address = Number(bitsOf(AddressFlit(LINE).of({ line: number, detail })));
  const words = PACKETS[name].data ? [address, data, 0, 0, 0] : [address];
  return packet(PACKETS[name].channel, PACKET_NAMES.indexOf(name), node, words);
}

/** From the home of a remote line. */
export const home = (name: PacketName, line: string, data = 0, empty = 0) =>
  from(line.startsWith("C") ? 2 : 1, name, line, { data, empty });

export const message = (words: number) => packet("message", MAJOR.system, 1, range(words));
export const wait = (cycles: number): Step => [{ cycles }];
export const interrupt = (): Step => [{ ...SETTLING, interrupted: 1 }];
/** The processor would take an interrupt, if the CMMU raised one. */
export const interruptible = (): Step => [{ ...SETTLING, interruptible: 1 }];

/** Nothing may leave on these channels until the next such step. */
export const block = (...channels: ChannelName[]): Step => [
  {
    ...SETTLING,
    blocked: channels.reduce((mask, name) => mask | (1 << CHANNELS.indexOf(name)), 0),
  },
];
