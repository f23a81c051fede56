/**
 * The device bus carries uncached accesses to whatever has registers, and interrupt lines back.
 * Every device sees every request, and the replies are or-ed, so there is no central decoder.
 */

import {
  any,
  assert,
  Bool,
  Bundle,
  Flipped,
  fromBools,
  mux,
  Struct,
  UInt,
  Valid,
} from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";
import { DataRequest, DataResponse, InterruptLevel } from "./processor-ports.js";
import { TRAP } from "./traps.js";

/** One bit for each interrupt level. A line stays high until software has dealt with its cause. */
export const InterruptLines = UInt(2 ** InterruptLevel.width);

/**
 * Written from the master's side. At most one device claims a request. It ends the access with
 * `done` or `fault` in that cycle or any later one, and meanwhile the request stays. The response
 * of any other device is zero. Without a request, `claimed` and the data mean nothing.
 */
export const DeviceBus = Bundle({
  request: Valid(DataRequest),
  reply: Flipped(Struct({ claimed: Bool, response: DataResponse })),
  interrupts: Flipped(InterruptLines),
});
export type DeviceBus = ValueOf<typeof DeviceBus>;

/** A line, and the level at which it interrupts. */
export type Interrupt = readonly [level: number, raised: Bool];

export function interruptLines(interrupts: readonly Interrupt[]): UInt {
  const line = (wanted: number): Bool =>
    any(...interrupts.filter(([level]) => level === wanted).map(([, raised]) => raised));
  return fromBools(Array.from({ length: InterruptLines.width }, (_, level) => line(level)));
}

function union(words: readonly UInt[]): UInt {
  return words.reduce((a, b) => a.or(b));
}

/** Puts devices on a master's bus. A device may be a further bus, with devices of its own. */
export function connectDevices(master: DeviceBus, devices: readonly DeviceBus[]): void {
  const { request, reply } = master;
  const responses = devices.map((device) => device.reply.response);
  const flag = (name: "done" | "fault" | "full" | "conditionValid"): Bool =>
    any(...responses.map((response) => response[name]));
  const word = (name: "data" | "oddData" | "trap"): UInt =>
    union(responses.map((response) => response[name]));
  const claims = fromBools(devices.map((device) => device.reply.claimed)).named("claims");

  for (const device of devices) device.request.set(request);
  master.interrupts.set(union(devices.map(({ interrupts }) => interrupts)));
  reply.set({
    claimed: claims.orReduce(),
    response: {
      done: flag("done"),
      fault: flag("fault"),
      trap: word("trap"),
      data: word("data"),
      oddData: word("oddData"),
      conditionValid: flag("conditionValid"),
      full: flag("full"),
    },
  });

  const { done, fault } = reply.response;
  assert(request.valid.implies(claims.and(claims.sub(1)).eq(0)), "two devices claimed an access");
  assert(
    done.or(fault).implies(request.valid.and(reply.claimed)),
    "a device ended an access that it had not claimed",
  );
}

/** What the processor gets. An access that no device claims is a fault. */
export function deviceResponse({ request, reply }: DeviceBus): DataResponse {
  const { claimed, response } = reply;
  return response.with({
    fault: response.fault.or(request.valid.and(claimed.not())),
    trap: mux(claimed, response.trap, TRAP.dataAccess),
  });
}
