/** Turns the nodes' events into a byte stream, and decides when a run is over. */

import { FINAL_EVENT_KINDS, HOST_FRAME_BYTES, HostEvent, HostFrame } from "../defs/host.js";
import { all, Bool, countWidth, Module, mux, plusarg, Stream, UInt, when } from "../lang/index.js";
import type { Like } from "../lang/index.js";
import { RingSlot } from "./host-station.js";

export interface HostBridgeParameters {
  readonly nodes: number;
  /** A run in which no node is active for this long has hung. */
  readonly hangCycles: number;
}

/** Frames leave in the order in which events pass the bridge. Nothing follows a final frame. */
export class HostBridge extends Module<HostBridgeParameters> {
  readonly upstream = this.input(RingSlot);
  readonly downstream = this.output(RingSlot);
  readonly advance = this.output(Bool);
  readonly anyActive = this.input(Bool);
  readonly stop = this.input(Bool);
  readonly toHost = this.output(Stream(UInt(8)));
  /** The run is over, so the nodes stand still. */
  readonly halt = this.output(Bool);
  /** In a simulator given `+reports=1`, high in the first cycle of `halt`. */
  readonly report = this.output(Bool);
  /** The final frame has left. */
  readonly ended = this.output(Bool);
  /** The run is over, and did not end with a status of 0. */
  readonly failed = this.output(Bool);

  private readonly slot = this.reg(RingSlot, RingSlot.zero);
  private readonly frame = this.reg(UInt(HostFrame.width), 0);
  private readonly bytesLeft = this.reg(UInt(countWidth(HOST_FRAME_BYTES)), 0);
  private readonly running = this.reg(UInt(countWidth(this.params.nodes)), this.params.nodes);
  /** The first non-zero result of a `main`. */
  private readonly status = this.reg(UInt(32), 0);
  private readonly quietCycles = this.reg(UInt(countWidth(this.params.hangCycles)), 0);
  private readonly over = this.reg(Bool, 0);
  private readonly unsuccessful = this.reg(Bool, 0);
  private readonly reported = this.reg(Bool, 0);

  private readonly sending = this.bytesLeft.ne(0);
  private readonly hung = this.quietCycles.eq(this.params.hangCycles);

  protected build(): void {
    const free = this.sending.or(this.over).not().named("free");
    this.advance.set(free);
    this.downstream.set(this.slot);
    this.halt.set(this.over);
    this.reported.set(this.over);
    this.report.set(all(this.over, this.reported.not(), plusarg("reports", 1).bit(0)));
    this.ended.set(this.over.and(this.sending.not()));
    this.failed.set(this.over.and(this.unsuccessful));

    // Nodes that wait for a slow host have not hung.
    const excused = this.anyActive.or(this.sending).named("excused");
    when(this.hung.not(), () => this.quietCycles.set(mux(excused, 0, this.quietCycles.add(1))));
    this.sendBytes();
    when(free, () => this.takeEvent());
  }

  private sendBytes(): void {
    const { toHost, frame } = this;
    toHost.valid.set(this.sending);
    toHost.payload.set(frame.slice(frame.width - 1, frame.width - 8));
    when(toHost.fire, () => {
      frame.set(frame.shl(8));
      this.bytesLeft.set(this.bytesLeft.sub(1));
    });
  }

  private takeEvent(): void {
    const { node, event } = this.upstream.payload;
    const nobody = UInt(node.width).zero;
    this.slot.set(this.upstream);
    when(this.stop, () => this.startFrame(nobody, { kind: "stopped", data: 0 }))
      .elseWhen(this.upstream.valid, () => {
        this.startFrame(node, event);
        when(event.kind.eq("returned"), () => {
          this.running.set(this.running.sub(1));
          when(this.status.eq(0), () => this.status.set(event.data));
        });
      })
      .elseWhen(this.running.eq(0), () =>
        this.startFrame(nobody, { kind: "exit", data: this.status }),
      )
      .elseWhen(this.hung, () => this.startFrame(nobody, { kind: "hung", data: 0 }));
  }

  private startFrame(node: UInt, event: Like<HostEvent>): void {
    const { kind, data } = HostEvent.of(event);
    this.frame.set(
      HostFrame.of({ kind: kind.asUInt().extend(8), node: node.extend(16), data }).asUInt(),
    );
    this.bytesLeft.set(HOST_FRAME_BYTES);
    this.over.set(kind.is(...FINAL_EVENT_KINDS));
    this.unsuccessful.set(kind.ne("exit").or(data.ne(0)));
  }
}
