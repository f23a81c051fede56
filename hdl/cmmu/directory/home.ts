/** The protocol engine of a home node. */

import { MISSES_PLUSARG, printReport } from "../../defs/host.js";
import { WHOLE_LINE } from "../../defs/memory-port.js";
import {
  any,
  Bool,
  connect,
  Module,
  mux,
  plusarg,
  select,
  Stream,
  when,
} from "../../lang/index.js";
import { decide } from "../../lib/table.js";
import { Geometry } from "../geometry.js";
import { HOME_TABLE } from "../protocol/home-table.js";
import { Opcode } from "../protocol/packets.js";
import { admit } from "./admission.js";
import { HomeEvent, mostUrgent } from "./home-event.js";
import { Invalidator } from "./invalidator.js";
import { Reservation } from "./reservation.js";
import { SharerStorePort, SharerUpdate, usesSoftware } from "./sharer-store.js";
import type { HomeParameters } from "./sharer-store.js";
import { SoftwarePort, TrapKind } from "./software-port.js";

const SOFTWARE_INPUTS = ["trapped", "keep", "forget", "collect", "launch"] as const;
const SPARSE_ONLY = ["evict", "expelling", "evicting"] as const;

/**
 * It handles one event at a time: one cycle to open the entry, and one to act by the tables. It
 * waits only for the grant channel. A request is not even begun until the invalidator is idle, so
 * returns are never held up by invalidations or by software.
 */
export class Home extends Module<HomeParameters> {
  private readonly geometry = new Geometry(this.params);

  readonly node = this.input(this.geometry.NodeId);
  readonly requests = this.input(Stream(this.geometry.PacketHead));
  readonly returns = this.input(Stream(this.geometry.Packet));
  readonly invalidations = this.output(Stream(this.geometry.PacketHead));
  readonly grants = this.output(Stream(this.geometry.Packet));
  readonly store = this.output(SharerStorePort(this.params));
  readonly shared = this.output(this.geometry.SharedPort);
  /** It may use `shared` in this cycle, which is known long before that it does. */
  readonly claimsMemory = this.output(Bool);
  readonly software = this.input(SoftwarePort(this.params));

  private readonly invalidator = this.instance(Invalidator, this.params);
  private readonly reservation = this.instance(Reservation, this.params);
  private readonly active = this.reg(Bool, 0);
  private readonly event = this.reg(HomeEvent(this.geometry), HomeEvent(this.geometry).zero);
  private readonly granting = this.reg(Bool, 0);
  private readonly grant = this.reg(this.geometry.PacketHead, this.geometry.PacketHead.zero);

  private readonly meta = this.store.meta.payload;
  private readonly answer = this.store.answer.payload;
  private readonly fromCache = this.event.source.eq("cache");
  /** A return or the end of a drain acts for the request that the entry has saved. */
  private readonly requester = mux(
    this.event.source.eq("internal"),
    this.meta.node,
    this.event.node,
  );
  private readonly trapRoom = this.software.trapRoom.or(
    this.software.lastTrapRoom.and(this.reservation.favoured),
  );
  /** The event's line is reserved for another request, or locked by software. */
  private readonly barred = this.reservation.excluded.or(
    this.software.lock.valid.and(this.software.lock.payload.eq(this.event.line)),
  );
  private readonly finished = this.wire(Bool);

  private readonly admission = admit(this.params, {
    event: this.event,
    command: this.software.command.payload,
    meta: this.meta,
    placement: this.answer.placement,
    barred: this.barred,
    trapRoom: this.trapRoom,
    happens: this.finished,
  });
  private readonly decision = decide(HOME_TABLE, {
    state: this.meta.state,
    input: this.admission.input,
    happens: this.finished,
    impossible: [
      ...(usesSoftware(this.params) ? [] : SOFTWARE_INPUTS),
      ...(this.params.directory.sparse.entries > 0 ? [] : SPARSE_ONLY),
    ],
    conditions: {
      fromOwner: this.event.node.eq(this.meta.node),
      othersShare: this.answer.othersShare,
      displaces: this.answer.add.eq("displace"),
      overflows: this.answer.add.eq("trap"),
      trapRoom: this.trapRoom,
      complete: this.meta.acks.eq(this.event.returned),
    },
  });

  protected build(): void {
    this.begin();
    this.reply();
    this.invalidate();
    this.closeEntry();
    this.tellSoftware();
    this.reserve();
    when(plusarg(MISSES_PLUSARG, 1).bit(0).and(this.finished), () => this.reportWrite());
  }

  /** Takes the most urgent event, and opens its entry. */
  private begin(): void {
    const { returns, requests, invalidator, store, shared } = this;
    const { drained, idle } = invalidator;
    const { command } = this.software;
    const { head, contents } = returns.payload;
    const isUpdate = head.opcode.eq("update");
    const next = mostUrgent(this.geometry, { returns, drained, command, requests }).named("next");

    const storing = this.active.not().and(returns.valid).and(isUpdate).named("storing");
    const waiting = any(returns.valid, drained.valid, idle.and(command.valid.or(requests.valid)));
    store.open.valid.set(this.active.not().and(waiting).and(storing.implies(shared.request.ready)));
    store.open.payload.set(next.line);
    returns.ready.set(store.open.fire);
    drained.ready.set(store.open.fire.and(returns.valid.not()));
    requests.ready.set(store.open.fire.and(next.source.eq("cache")));

    shared.request.valid.set(storing.and(store.open.ready));
    this.claimsMemory.set(storing.or(this.active.and(this.granting.not())));
    shared.request.payload.set({
      write: this.active.not(),
      line: mux(this.active, this.event.line, head.line),
      only: WHOLE_LINE,
      contents,
    });
    store.allocates.set(this.fromCache.and(this.barred.not()));
    when(this.active, () => this.active.set(this.finished.not())).otherwise(() => {
      this.active.set(store.open.fire);
      this.event.set(next);
    });
  }

  /** A grant waits in its register until memory has its data. */
  private reply(): void {
    const { grants, grant, granting, event } = this;
    const { request, response } = this.shared;
    const { grantRead, grantWrite, busy } = this.decision.does;
    const hasData = grant.opcode.ne("busy");
    grants.valid.set(granting.and(hasData.implies(response.valid)));
    grants.payload.set({ head: grant, contents: response.payload });
    response.ready.set(grants.ready.and(granting).and(hasData));

    const reads = grantRead.or(grantWrite).named("reads");
    const replies = reads.or(busy).named("replies");
    const decided = this.active
      .and(this.store.answer.valid)
      .and(replies.implies(granting.not()))
      .named("decided");
    when(this.active, () => request.valid.set(decided.and(reads)));
    this.finished.set(decided.and(reads.implies(request.ready)));

    when(granting, () => granting.set(grants.fire.not())).otherwise(() => {
      granting.set(this.finished.and(replies));
      grant.set({
        opcode: select(
          [
            [grantRead, "readData"],
            [grantWrite, "writeData"],
          ],
          Opcode.of("busy"),
        ),
        node: this.requester,
        line: event.line,
        age: mux(event.age.andReduce(), event.age, event.age.add(1)),
      });
    });
  }

  private invalidate(): void {
    const { invalidator, event, finished } = this;
    const { recall, displace, launch, drain, expel } = this.decision.does;
    invalidator.single.valid.set(finished.and(any(recall, displace, launch)));
    invalidator.single.payload.set({
      opcode: mux(recall, Opcode.of("invalidateWrite"), "invalidateRead"),
      node: select(
        [
          [recall, this.meta.node],
          [displace, this.answer.victim],
        ],
        event.node,
      ),
      line: this.answer.line,
      age: 0,
    });
    invalidator.drain.set(finished.and(drain.or(expel)));
    connect(invalidator.sharers, this.store.drained);
    connect(this.invalidations, invalidator.invalidations);
  }

  private closeEntry(): void {
    const { meta } = this;
    const { does, next } = this.decision;
    const { mode } = this.admission;
    const nextMode = mux(does.trapOverflow.and(mode.eq("normal")), "trapOnWrite", mode);
    this.store.node.set(this.requester);
    this.store.close.valid.set(this.finished);
    this.store.close.payload.set({
      meta: {
        state: next,
        mode: nextMode.asUInt().truncate(meta.mode.width),
        node: mux(does.save, this.event.node, meta.node),
        acks: select(
          [
            [does.recall.or(does.displace), 1],
            [does.countReturn.or(does.countSent), meta.acks.sub(this.event.returned)],
          ],
          meta.acks,
        ),
      },
      update: select(
        [
          [does.add, "add"],
          [does.displace, "displace"],
          [does.drain, "drain"],
          [does.expel, "expel"],
          [does.clear, "clear"],
        ],
        SharerUpdate.of("keep"),
      ),
    });
  }

  private tellSoftware(): void {
    const { software, event, finished } = this;
    const { trapOverflow, trapRequest } = this.decision.does;
    software.command.ready.set(finished.and(event.source.eq("software")));
    software.entry.set({ meta: this.meta, pointers: this.answer.pointers });
    software.trap.valid.set(finished.and(trapOverflow.or(trapRequest)));
    software.trap.payload.set({
      kind: select(
        [
          [trapOverflow.and(this.admission.mode.eq("normal")), "firstOverflow"],
          [trapOverflow, "overflow"],
          [event.input.eq("write"), "write"],
        ],
        TrapKind.of("read"),
      ),
      node: this.requester,
      line: event.line,
    });
  }

  private reserve(): void {
    const { reservation, event } = this;
    const { busy } = this.decision.does;
    const answered = this.finished.and(this.fromCache);
    reservation.request.set({ node: event.node, line: event.line, age: event.age });
    reservation.refused.set(answered.and(busy));
    reservation.served.set(answered.and(busy.not()));
  }

  /** Each write that is served comes to one event at which its invalidations are known. */
  private reportWrite(): void {
    const { does, next } = this.decision;
    const invalidations = mux(
      does.countSent,
      this.event.returned.neg(),
      does.recall.asUInt().extend(this.event.returned.width),
    );
    when(
      next.is("readWrite", "writeTransaction").and(any(does.countSent, does.recall, does.clear)),
      () => printReport("write", this.node, { invalidations }),
    );
  }
}
