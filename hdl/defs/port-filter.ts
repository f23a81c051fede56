/**
 * A port filter stands between the processor and the caches, with the same ports on both sides. It
 * may pass an access on, change it, hold it, or answer it by itself, and it may raise the interrupt
 * level. The rules of `FetchPort` and `DataPort` hold on both of its sides.
 */

import { assert, Bool, cat, connect, reg, typeOf, type UInt, type Value } from "../lang/index.js";
import type { DataPort, DataRequest, FetchPort } from "./processor-ports.js";
import { PAGE_SHIFT } from "./translation.js";

/** What the processor has, and the CMMU has the other way round. */
export interface ProcessorPorts {
  readonly fetch: FetchPort;
  readonly data: DataPort;
  readonly interruptLevel: UInt;
}

export interface PortFilter extends ProcessorPorts {
  readonly cmmuFetch: FetchPort;
  readonly cmmuData: DataPort;
  readonly cmmuInterruptLevel: UInt;
}

/** The part of a request that is cheap to watch. A filter may translate the rest of the address. */
function signature({ operation, asi, address }: DataRequest): UInt {
  return cat(operation, asi, address.truncate(PAGE_SHIFT));
}

/** Every cycle has an address, so an answer is due in each but the first after reset. */
function assertFetchRules(name: string, { done, fault }: FetchPort): void {
  const asked = reg(Bool, 0).named(`${name}_fetched`);
  asked.set(1);
  assert(done.or(fault).implies(asked), `${name}: a fetch was answered in its own cycle`);
  assert(done.and(fault).not(), `${name}: a fetch was both done and faulted`);
}

function assertDataRules(name: string, { request, response, nextAddress }: DataPort): void {
  const { valid, payload } = request;
  const { done, fault } = response;
  const previous = <V extends Value>(what: string, value: V): V => {
    const copy = reg(typeOf(value), typeOf(value).zero).named(`${name}_${what}`);
    copy.set(value);
    return copy;
  };
  const held = previous("held", valid.and(done.or(fault).not()));
  const stays = valid.and(signature(payload).eq(previous("request", signature(payload))));
  const foretold = previous("foretold", nextAddress.truncate(PAGE_SHIFT));

  assert(done.or(fault).implies(valid.and(done.ne(fault))), `${name}: an answer that was not due`);
  assert(held.implies(stays), `${name}: a held request did not stay`);
  assert(previous("faulted", fault).and(valid).not(), `${name}: a request followed a fault`);
  assert(
    valid.and(held.not()).implies(foretold.eq(payload.address.truncate(PAGE_SHIFT))),
    `${name}: nextAddress was not the request's address`,
  );
}

/** The filters come in order from the processor. One that translates addresses must be the last. */
export function connectThrough(
  processor: ProcessorPorts,
  filters: Readonly<Record<string, PortFilter | undefined>>,
  cmmu: ProcessorPorts,
): void {
  let master = processor;
  const link = (name: string, slave: ProcessorPorts): void => {
    connect(slave.fetch, master.fetch);
    connect(slave.data, master.data);
    master.interruptLevel.set(slave.interruptLevel);
    assertFetchRules(`${name}_port`, slave.fetch);
    assertDataRules(`${name}_port`, slave.data);
  };
  for (const [name, filter] of Object.entries(filters)) {
    if (filter === undefined) continue;
    link(name, filter);
    const { cmmuFetch, cmmuData, cmmuInterruptLevel } = filter;
    master = { fetch: cmmuFetch, data: cmmuData, interruptLevel: cmmuInterruptLevel };
  }
  link("cmmu", cmmu);
}
