/** A node's private memory, shared slice or directory, in block RAM. */

import { NodeNumber } from "../defs/host.js";
import { MemoryPort } from "../defs/memory-port.js";
import { Bool, indexWidth, Module, UInt, when } from "../lang/index.js";
import type { Type, Value } from "../lang/index.js";

export type MemoryKind = "private" | "shared" | "directory";

export interface LineMemoryParameters<V extends Value> {
  readonly kind: MemoryKind;
  readonly contents: Type<V>;
  readonly lines: number;
  readonly latency: number;
}

/**
 * A read is answered after `latency` cycles, and the next can start as that answer is taken. A
 * write is accepted at any time. Memory powers up clear. A simulator then loads the image named by
 * `+private=FILE` into every node, and `+shared=PREFIX` into the node whose number follows PREFIX.
 */
export class LineMemory<V extends Value> extends Module<LineMemoryParameters<V>> {
  readonly node = this.input(NodeNumber);
  readonly port = this.input(MemoryPort(this.params.contents, this.params.lines));

  private readonly lines = this.memory(this.params.contents, this.params.lines, {
    latency: 1,
    readDuringWrite: "dontCare",
    contents: [],
  });
  private readonly reading = this.reg(Bool, 0);
  private readonly cyclesLeft = this.reg(UInt(indexWidth(this.params.latency)), 0);

  protected build(): void {
    const { kind, latency } = this.params;
    const { request, response } = this.port;
    const { write, line, contents } = request.payload;
    const read = request.fire.and(write.not()).named("read");

    if (kind !== "directory") this.lines.preload(kind, kind === "shared" ? this.node : undefined);
    request.ready.set(write.or(this.reading.not()).or(response.fire));
    response.valid.set(this.reading.and(this.cyclesLeft.eq(0)));
    response.payload.set(this.lines.read(line, read));

    when(request.valid.and(write), () => this.lines.write(line, contents));
    when(response.fire, () => this.reading.set(0));
    if (latency > 1) when(this.cyclesLeft.ne(0), () => this.cyclesLeft.set(this.cyclesLeft.sub(1)));
    when(read, () => {
      this.reading.set(1);
      this.cyclesLeft.set(latency - 1);
    });
  }
}
