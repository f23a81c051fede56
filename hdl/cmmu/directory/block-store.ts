/** The sharer store that has one entry for every block. */

import { MemoryPort, WHOLE_LINE } from "../../defs/memory-port.js";
import type { MachineParameters } from "../../defs/parameters.js";
import { assert, Bool, Module, Struct, switchOn, UInt, when } from "../../lang/index.js";
import type { Type } from "../../lang/index.js";
import { Geometry } from "../geometry.js";
import { sharerFormat } from "./schemes/index.js";
import { Meta, Pointers, SharerStorePort } from "./sharer-store.js";

/** The port to the directory memory. An entry of all zeros is an uncached line. */
export function DirectoryPort(machine: MachineParameters): Type<MemoryPort<UInt>> {
  const width = Meta(machine).width + sharerFormat(machine).Sharers.width;
  return MemoryPort(UInt(width), new Geometry(machine).blocks);
}

/** An entry opens as soon as the directory memory answers, which must take any write at once. */
export class BlockStore extends Module<MachineParameters> {
  private readonly geometry = new Geometry(this.params);
  private readonly format = sharerFormat(this.params);
  private readonly Entry = Struct({ meta: Meta(this.params), sharers: this.format.Sharers });

  readonly home = this.input(this.geometry.NodeId);
  readonly engine = this.input(SharerStorePort(this.params));
  readonly directory = this.output(DirectoryPort(this.params));

  private readonly block = this.reg(this.geometry.Block, 0);
  private readonly draining = this.reg(Bool, 0);
  private readonly undrained = this.reg(this.format.Sharers, this.format.Sharers.zero);
  private readonly excepted = this.reg(this.geometry.NodeId, 0);

  private readonly entry = this.Entry.fromBits(this.directory.response.payload);
  private readonly added = this.format.add(this.entry.sharers, this.engine.node, this.home);
  private readonly displaced = this.format.displace?.(this.entry.sharers);

  protected build(): void {
    this.answer();
    this.accessMemory();
    this.drain();
  }

  private answer(): void {
    const { engine, entry, format } = this;
    const { valid } = this.directory.response;
    engine.meta.set({ valid, payload: entry.meta });
    engine.answer.valid.set(valid);
    engine.answer.payload.set({
      add: this.added.status,
      victim: this.displaced?.victim ?? 0,
      othersShare: format.coversOthers(entry.sharers, engine.node, this.home),
      pointers: format.pointers?.(entry.sharers) ?? Pointers(this.params).zero,
    });
  }

  private accessMemory(): void {
    const { open, close } = this.engine;
    const { request, response } = this.directory;
    const sharers = this.wire(this.format.Sharers).named("nextSharers");
    switchOn(close.payload.update)
      .is("keep", () => sharers.set(this.entry.sharers))
      .is("add", () => sharers.set(this.added.sharers))
      .is("displace", () => sharers.set(this.displaced?.rest ?? this.entry.sharers))
      .is(["drain", "clear"], () => sharers.set(this.format.Sharers.zero));

    const contents = this.Entry.of({ meta: close.payload.meta, sharers }).asUInt();
    request.valid.set(open.valid.or(close.valid));
    request.payload.set({ write: response.valid, line: open.payload, only: WHOLE_LINE, contents });
    when(response.valid, () => request.payload.line.set(this.block));
    open.ready.set(request.ready);
    response.ready.set(close.valid);
    when(open.fire, () => this.block.set(open.payload));
    when(close.valid, () => assert(request.ready, "the directory memory refused a write"));
  }

  private drain(): void {
    const { drained, close, node } = this.engine;
    const next = this.format.pop(this.undrained, this.home);
    const skipped = next.empty.not().and(next.node.eq(this.excepted)).named("skipped");
    drained.valid.set(this.draining.and(skipped.not()));
    drained.payload.set({ node: next.node, end: next.empty });
    when(this.draining.and(skipped.or(drained.ready)), () => {
      this.undrained.set(next.rest);
      this.draining.set(next.empty.not());
    });
    when(close.valid.and(close.payload.update.eq("drain")), () => {
      assert(this.draining.not(), "a drain began before the last had ended");
      this.draining.set(1);
      this.undrained.set(this.entry.sharers);
      this.excepted.set(node);
    });
  }
}
