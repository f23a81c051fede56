/** How the blocks that hold registers answer the processor. */

import { ASI } from "../defs/asi.js";
import { DataResponse, Word } from "../defs/processor-ports.js";
import type { DataRequest } from "../defs/processor-ports.js";
import { REGISTERS } from "../defs/registers.js";
import type { RegisterEntry, RegisterName } from "../defs/registers.js";
import { TRAP } from "../defs/traps.js";
import {
  all,
  any,
  Bool,
  mux,
  Struct,
  switchOn,
  unconditionally,
  when,
  wire,
} from "../lang/index.js";
import type { Like, UInt, Valid, ValueOf } from "../lang/index.js";
import { allClear } from "../lib/comparisons.js";
import { gate, recordOf } from "../lib/index.js";

const OFFSET_BITS = 12;

/** All zeros unless the access is the block's, so that the blocks' replies can be or-ed. */
export const RegisterReply = Struct({ claimed: Bool, response: DataResponse });
export type RegisterReply = ValueOf<typeof RegisterReply>;

export function joinReplies(replies: readonly RegisterReply[]): RegisterReply {
  const flag = (name: "done" | "fault" | "full" | "conditionValid"): Bool =>
    any(...replies.map(({ response }) => response[name]));
  const word = (name: "data" | "oddData" | "trap"): UInt =>
    replies.map(({ response }) => response[name]).reduce((a, b) => a.or(b));
  return RegisterReply.of({
    claimed: any(...replies.map(({ claimed }) => claimed)),
    response: {
      ...recordOf(["done", "fault", "full", "conditionValid"], flag),
      ...recordOf(["data", "oddData", "trap"], word),
    },
  });
}

/** An access that no block claims is a fault. */
export function responseTo(valid: Bool, { claimed, response }: RegisterReply): DataResponse {
  return response.with({
    fault: response.fault.or(valid.and(claimed.not())),
    trap: mux(claimed, response.trap, TRAP.dataAccess),
  });
}

export interface RegisterHandler {
  readonly read?: () => void;
  readonly write?: (data: UInt) => void;
}

/** One block's side of the bus. */
export class RegisterBus {
  /** What the handlers so far have shown. */
  private readonly shown = { data: Word.zero, oddData: Word.zero };
  /** Whether the request names what the handler being built reads. It may still be refused. */
  private named = Bool.of(0);

  constructor(
    private readonly request: Valid<DataRequest>,
    private readonly reply: RegisterReply,
  ) {
    reply.set(RegisterReply.zero);
  }

  /** Ends the access with this word, or holds it while `ready` is false. */
  answer(data: Like<UInt> = 0, ready = Bool.of(1)): void {
    const { claimed, response } = this.reply;
    claimed.set(1);
    response.done.set(ready);
    if (data !== 0) this.show(typeof data === "object" ? data : Word.of(data));
  }

  hold(): void {
    this.answer(0, Bool.of(0));
  }

  /**
   * Puts a word in the response if `wanted`. It does not wait to learn whether the access is
   * allowed, which keeps that long decision away from the wide multiplexers.
   */
  show(word: UInt, wanted = Bool.of(1), half: "data" | "oddData" = "data"): void {
    const { shown } = this;
    shown[half] = shown[half].or(gate(word.extend(Word.width), this.named.and(wanted)));
    unconditionally(() => this.reply.response[half].set(shown[half]));
  }

  /** Runs `read` for an `allowed` load. `named` is the part of that which is known early. */
  serveLoad(named: Bool, allowed: Bool, read: () => void): void {
    this.named = named;
    when(allowed, read);
  }

  /** Sets the coprocessor's "full" condition when the access ends. */
  condition(full: Bool): void {
    this.reply.response.conditionValid.set(1);
    this.reply.response.full.set(full);
  }

  fault(trap: Like<UInt>): void {
    const { claimed, response } = this.reply;
    claimed.set(1);
    response.fault.set(1);
    response.trap.set(trap);
  }

  constant(value: Like<UInt>): RegisterHandler {
    return { read: () => this.answer(value) };
  }

  /** A register that takes the low bits of what is written. */
  stored(register: UInt): RegisterHandler {
    return {
      read: () => this.answer(register),
      write: (data) => {
        this.answer();
        register.set(data.truncate(register.width));
      },
    };
  }

  /** Runs the handler of the register that a request names, if the request is allowed. */
  decode(handlers: Partial<Record<RegisterName, RegisterHandler>>): void {
    const { address, asi, operation, size, supervisor, data } = this.request.payload;
    const inRange = allClear(address.slice(Word.width - 1, OFFSET_BITS), this.request.valid);
    when(asi.eq(ASI.io), () => {
      const decoder = switchOn(address.truncate(OFFSET_BITS));
      for (const [name, { read, write }] of Object.entries(handlers)) {
        const { offset, user, words = 1, also }: RegisterEntry = REGISTERS[name as RegisterName];
        const offsets = Array.from({ length: words }, (_, i) => offset + 4 * i);
        const sized = also === undefined ? size.eq("word") : size.is(also, "word");
        const permitted = (toUser: boolean): Bool => supervisor.or(Bool.of(toUser));
        const allowed = (kind: "load" | "store", toUser: boolean): Bool =>
          all(sized, operation.eq(kind), permitted(toUser), inRange);
        decoder.is(offsets, () => {
          if (read !== undefined) {
            const named = wire(Bool).named(`names_${name}`);
            unconditionally(() => named.set(0));
            named.set(permitted(user !== "none"));
            this.serveLoad(named, allowed("load", user !== "none"), read);
          }
          if (write !== undefined) when(allowed("store", user === "all"), () => write(data));
        });
      }
    });
  }
}
