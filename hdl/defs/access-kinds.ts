/** What an ASI and an operation mean together, where both the UCU and the CMMU must know. */

import { any, type Bool, type UInt } from "../lang/index.js";
import { ASI, SYNCHRONISING } from "./asi.js";
import type { DataRequest } from "./processor-ports.js";

const OPTIONS = SYNCHRONISING.modify | SYNCHRONISING.hold | SYNCHRONISING.trap;

export function isOrdinary(asi: UInt): Bool {
  return asi.is(ASI.userInstruction, ASI.supervisorInstruction, ASI.userData, ASI.supervisorData);
}

/** Whether it is one of the eight full/empty flavours, with all these options. */
export function isSynchronising(asi: UInt, options = 0): Bool {
  return asi.and((0xff & ~OPTIONS) | options).eq(ASI.synchronising | options);
}

export function isPrefetch(asi: UInt): Bool {
  return asi.is(ASI.prefetchRead, ASI.prefetchWrite);
}

export function namesMemory(asi: UInt): Bool {
  return any(isOrdinary(asi), isSynchronising(asi), asi.eq(ASI.storeAndEmpty), isPrefetch(asi));
}

/** The access goes to the device bus, and not to the cache. */
export function isUncached(asi: UInt): Bool {
  return asi.is(ASI.io, ASI.directory, ASI.gather, ASI.scatter);
}

/** Emptying a word changes it as much as a store does. */
export function needsWriting({ operation, asi }: DataRequest): Bool {
  const empties = isSynchronising(asi, SYNCHRONISING.modify).and(operation.eq("load"));
  return any(operation.is("store", "swap", "compareSwap"), empties, asi.eq(ASI.prefetchWrite));
}
