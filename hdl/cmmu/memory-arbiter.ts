/** Shares a memory between its clients. */

import { MemoryPort } from "../defs/memory-port.js";
import { fromBools, Module, UInt, when } from "../lang/index.js";
import type { Type, Value } from "../lang/index.js";
import { chooseOneHot, lowestOne } from "../lib/index.js";

export interface MemoryArbiterParameters<V extends Value> {
  readonly contents: Type<V>;
  readonly lines: number;
  readonly clients: number;
  /** The clients after this many only read. */
  readonly writers: number;
}

/** The earlier client goes first. One read is outstanding at a time, and writes may pass it. */
export class MemoryArbiter<V extends Value> extends Module<MemoryArbiterParameters<V>> {
  private readonly Port = MemoryPort(this.params.contents, this.params.lines);

  readonly clients = Array.from({ length: this.params.clients }, () => this.input(this.Port));
  readonly port = this.output(this.Port);

  /** The client whose read is outstanding, one-hot. */
  private readonly reader = this.reg(UInt(this.params.clients), 0);

  protected build(): void {
    const { clients, reader } = this;
    const { request, response } = this.port;
    const asking = fromBools(
      clients.map(({ request: { valid, payload } }) => valid.and(payload.write.or(reader.eq(0)))),
    );
    const grant = lowestOne(asking).named("grant");
    request.valid.set(asking.orReduce());
    request.payload.set(
      chooseOneHot(
        grant,
        clients.map((client) => client.request.payload),
      ),
    );
    const written = clients
      .slice(0, this.params.writers)
      .map((client) => client.request.payload.contents);
    request.payload.contents.set(chooseOneHot(grant.truncate(written.length), written));
    response.ready.set(
      chooseOneHot(
        reader,
        clients.map((client) => client.response.ready),
      ),
    );
    clients.forEach((client, i) => {
      client.request.ready.set(request.ready.and(grant.bit(i)));
      client.response.valid.set(response.valid.and(reader.bit(i)));
      client.response.payload.set(response.payload);
    });
    when(response.fire, () => reader.set(0));
    when(request.fire.and(request.payload.write.not()), () => reader.set(grant));
  }
}
