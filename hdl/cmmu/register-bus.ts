/** How the blocks that hold registers answer the processor. */

import { ASI } from "../defs/asi.js";
import { DataResponse } from "../defs/processor-ports.js";
import type { DataRequest } from "../defs/processor-ports.js";
import { REGISTERS } from "../defs/registers.js";
import type { RegisterEntry, RegisterName } from "../defs/registers.js";
import { TRAP } from "../defs/traps.js";
import { all, Bool, switchOn, when } from "../lang/index.js";
import type { Like, UInt, Valid } from "../lang/index.js";

const OFFSET_BITS = 12;

/** Ends the access with this word, or holds it while `ready` is false. */
export type Answer = (data?: Like<UInt>, ready?: Bool) => void;

export interface RegisterHandler {
  /** The register stands for this many words. */
  readonly words?: number;
  readonly bytesAllowed?: boolean;
  readonly read?: (answer: Answer) => void;
  readonly write?: (answer: Answer, data: UInt) => void;
}

/** The default answer: an access that no register takes is a fault. */
export function refuse(request: Valid<DataRequest>, response: DataResponse): Answer {
  response.set(DataResponse.zero.with({ fault: request.valid, trap: TRAP.dataAccess }));
  return (data = 0, ready = Bool.of(1)) => {
    response.fault.set(0);
    response.done.set(ready);
    response.data.set(typeof data === "object" ? data.extend(response.data.width) : data);
  };
}

/** Runs the handler of the register that a request names, if the request is allowed. */
export function decodeRegisters(
  { valid, payload }: Valid<DataRequest>,
  answer: Answer,
  handlers: Partial<Record<RegisterName, RegisterHandler>>,
): void {
  const { address, asi, operation, size, supervisor, data } = payload;
  when(all(valid, asi.eq(ASI.io), address.shr(OFFSET_BITS).eq(0)), () => {
    const decoder = switchOn(address.truncate(OFFSET_BITS));
    for (const [name, { words = 1, bytesAllowed, read, write }] of Object.entries(handlers)) {
      const { offset, user }: RegisterEntry = REGISTERS[name as RegisterName];
      const offsets = Array.from({ length: words }, (_, i) => offset + 4 * i);
      const sized = bytesAllowed === true ? size.is("byte", "word") : size.eq("word");
      decoder.is(offsets, () => {
        when(sized.and(supervisor.or(Bool.of(user))), () => {
          if (read !== undefined) when(operation.eq("load"), () => read(answer));
          if (write !== undefined) when(operation.eq("store"), () => write(answer, data));
        });
      });
    }
  });
}
