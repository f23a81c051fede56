/** The sharer store: a scheme's format, in a layout, in the directory memory. */

import { WHOLE_LINE } from "../../defs/memory-port.js";
import { fail } from "../../lang/builder.js";
import { assert, Bool, cat, indexWidth, Module, mux, switchOn, when } from "../../lang/index.js";
import { Geometry } from "../geometry.js";
import { directoryLayout, DirectoryPort } from "./layouts/index.js";
import type { StoreParameters } from "./layouts/index.js";
import { sharerFormat } from "./schemes/index.js";
import { AddStatus, Pointers, SharerStorePort, usesSoftware } from "./sharer-store.js";

/** An entry opens when the directory memory answers, and may close when that can take the write. */
export class SharerStore extends Module<StoreParameters> {
  private readonly geometry = new Geometry(this.params);
  private readonly format = sharerFormat(this.params);
  private readonly layout = directoryLayout(this.params);

  readonly home = this.input(this.geometry.NodeId);
  readonly engine = this.input(SharerStorePort(this.params));
  readonly directory = this.output(DirectoryPort(this.params));

  private readonly line = this.reg(this.geometry.Line, 0);
  private readonly draining = this.reg(Bool, 0);
  private readonly undrained = this.reg(this.format.Sharers, this.format.Sharers.zero);
  private readonly popped = this.reg(this.geometry.NodeCount, 0);
  private readonly excepting = this.reg(Bool, 0);
  private readonly excepted = this.reg(this.geometry.NodeId, 0);

  private readonly found = this.layout.find(
    this.directory.response.payload,
    this.line,
    this.engine.allocates,
  );
  private readonly sharers = this.format.Sharers.fromBits(this.found.entry.sharers);
  private readonly added = this.format.add(this.sharers, this.engine.node, this.home);
  private readonly displaced = this.format.displace?.(this.sharers);

  protected build(): void {
    this.answer();
    this.accessMemory();
    this.drain();
  }

  private answer(): void {
    const { engine, found, format, sharers } = this;
    const { valid } = this.directory.response;
    engine.meta.set({ valid, payload: found.entry.meta });
    engine.answer.valid.set(valid.and(this.directory.request.ready));
    engine.answer.payload.set({
      placement: found.placement,
      line: found.line,
      add: this.addStatus(),
      victim: this.displaced?.victim ?? 0,
      othersShare: format.coversOthers(sharers, engine.node, this.home),
      pointers: format.pointers?.(sharers) ?? Pointers(this.params).zero,
    });
  }

  private addStatus(): AddStatus {
    const { overflows } = this.added;
    if (overflows === undefined) return AddStatus.of("ok");
    if (usesSoftware(this.params)) return mux(overflows, AddStatus.of("trap"), "ok");
    if (this.displaced) return mux(overflows, AddStatus.of("displace"), "ok");
    return fail({
      code: "bad-argument",
      message: `the scheme "${this.params.directory.scheme}" can overflow, but cannot make room`,
      fix: "give its format a displace function",
    });
  }

  private accessMemory(): void {
    const { format, found } = this;
    const { open, close, node } = this.engine;
    const { request, response } = this.directory;
    const { meta, update } = close.payload;
    const sharers = this.wire(format.Sharers).named("nextSharers");
    switchOn(update)
      .is("keep", () => sharers.set(this.sharers))
      .is("add", () => sharers.set(this.added.sharers))
      .is("displace", () => sharers.set(this.displaced?.rest ?? this.sharers))
      .is(["drain", "expel", "clear"], () => sharers.set(format.Sharers.zero));

    const { empty } = format.pop(sharers, this.home, this.geometry.NodeCount.zero);
    request.valid.set(open.valid.or(close.valid));
    request.payload.set({
      write: response.valid,
      line: mux(response.valid, this.line, open.payload).truncate(indexWidth(this.layout.rows)),
      only: WHOLE_LINE,
      contents: found.changed({
        entry: found.entry.with({ meta, sharers: cat(sharers) }),
        adds: update.eq("add"),
        node,
        idle: meta.state.eq("readOnly").and(empty),
      }),
    });
    open.ready.set(request.ready);
    response.ready.set(close.valid);
    when(open.fire, () => this.line.set(open.payload));
    when(close.valid, () => assert(request.ready, "an entry was closed without a valid answer"));
  }

  private drain(): void {
    const { drained, close, node } = this.engine;
    const next = this.format.pop(this.undrained, this.home, this.popped);
    const wanted = (next.covered ?? Bool.of(1)).and(
      this.excepting.implies(next.node.ne(this.excepted)),
    );
    const skipped = next.empty.or(wanted).not().named("skipped");
    drained.valid.set(this.draining.and(skipped.not()));
    drained.payload.set({ node: next.node, end: next.empty });
    when(this.draining.and(skipped.or(drained.ready)), () => {
      this.undrained.set(next.rest);
      this.popped.set(this.popped.add(1));
      this.draining.set(next.empty.not());
    });
    const begins = close.valid.and(close.payload.update.is("drain", "expel"));
    assert(begins.and(this.draining).not(), "a drain began before the last had ended");
    when(this.draining.not(), () => {
      this.draining.set(begins);
      this.undrained.set(this.sharers);
      this.popped.set(0);
      this.excepting.set(close.payload.update.eq("drain"));
      this.excepted.set(node);
    });
  }
}
