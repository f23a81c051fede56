/** Shares a memory between two masters. */

import { assert, Bool, connect, instance, Module, mux, typeOf, when } from "../lang/index.js";
import type { Type, Value } from "../lang/index.js";
import type { MemoryPort } from "./memory-port.js";

/** A master that does only one thing needs less logic. */
type Restriction = "reads" | "writes" | undefined;

export interface MemoryMaster<V extends Value> {
  readonly port: MemoryPort<V>;
  readonly only?: Restriction;
  /** For a first master whose request is decided late: true in every cycle that may have one. */
  readonly claims?: Bool;
}

interface MemoryArbiterParameters<V extends Value> {
  readonly Port: Type<MemoryPort<V>>;
  readonly only: readonly [first: Restriction, second: Restriction];
}

/** The first master has priority. One read is outstanding at a time, and writes may pass it. */
class MemoryArbiter<V extends Value> extends Module<MemoryArbiterParameters<V>> {
  readonly first = this.input(this.params.Port);
  readonly claimed = this.input(Bool);
  readonly second = this.input(this.params.Port);
  readonly port = this.output(this.params.Port);

  /** Only then must the arbiter hold reads back, and remember whose a response is. */
  private readonly bothRead = !this.params.only.includes("writes");
  private readonly reading = this.bothRead ? this.reg(Bool, 0) : Bool.of(0);
  private readonly readingForFirst = this.bothRead
    ? this.reg(Bool, 0)
    : Bool.of(this.params.only[0] !== "writes");

  protected build(): void {
    const { first, second, reading } = this;
    const { request, response } = this.port;
    const admits = (master: MemoryPort<V>): Bool => reading.implies(master.request.payload.write);
    const asks = (master: MemoryPort<V>): Bool => master.request.valid.and(admits(master));
    const granted = this.claimed.and(admits(first)).named("firstGranted");

    request.valid.set(mux(granted, first.request.valid, asks(second)));
    assert(
      first.request.valid.implies(this.claimed),
      "a master asked for a memory that it had not claimed",
    );
    request.payload.set(mux(granted, first.request.payload, second.request.payload));
    this.chooseWriteData();
    first.request.ready.set(request.ready.and(admits(first)));
    second.request.ready.set(request.ready.and(admits(second)).and(granted.not()));
    this.routeResponse();

    if (!this.bothRead) return;
    when(reading, () => reading.set(response.fire.not())).otherwise(() => {
      reading.set(request.fire.and(request.payload.write.not()));
      this.readingForFirst.set(granted);
    });
  }

  /** That the first master writes is known sooner than that it is granted, and this mux is wide. */
  private chooseWriteData(): void {
    const [first, second] = [this.first.request, this.second.request];
    const firstWrites = this.claimed.and(first.payload.write);
    const writer =
      this.params.only[1] === "reads"
        ? first.payload
        : mux(firstWrites, first.payload, second.payload);
    this.port.request.payload.contents.set(writer.contents);
    this.port.request.payload.only.set(writer.only);
  }

  private routeResponse(): void {
    const { first, second, readingForFirst } = this;
    const { response } = this.port;
    response.ready.set(mux(readingForFirst, first.response.ready, second.response.ready));
    first.response.valid.set(response.valid.and(readingForFirst));
    second.response.valid.set(response.valid.and(readingForFirst.not()));
    for (const master of [first, second]) master.response.payload.set(response.payload);
  }
}

/** Drives `memory` from two masters, through an arbiter of this name. The first has priority. */
export function shareMemory<V extends Value>(
  name: string,
  memory: MemoryPort<V>,
  [first, second]: readonly [MemoryMaster<V>, MemoryMaster<V>],
): void {
  const params = { Port: typeOf(memory), only: [first.only, second.only] } as const;
  const arbiter = instance(MemoryArbiter<V>, params, name);
  connect(arbiter.first, first.port);
  arbiter.claimed.set(first.claims ?? first.port.request.valid);
  connect(arbiter.second, second.port);
  connect(memory, arbiter.port);
}
