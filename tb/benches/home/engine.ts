/**
 * The home's engine alone, through every row of its tables. The script plays the sharer store, so
 * it can give answers that this machine's scheme and size never would.
 */

import { Home } from "../../../hdl/cmmu/directory/home.js";
import { usesSoftware } from "../../../hdl/cmmu/directory/sharer-store.js";
import { Geometry } from "../../../hdl/cmmu/geometry.js";
import { DIRECTORY_MODES } from "../../../hdl/defs/directory.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { instance } from "../../../hdl/lang/index.js";
import type { Thread } from "../../lang/index.js";
import { type Effects, effectsOf, type Occasion } from "./model.js";

export class EngineRig {
  readonly home: Home;
  readonly geometry: Geometry;

  constructor(
    readonly t: Thread,
    readonly machine: MachineParameters,
  ) {
    this.home = instance(Home, machine, "home");
    this.geometry = new Geometry(machine);
    t.set(this.home.store.open.ready, true);
    t.set(this.home.shared.request.ready, true);
  }

  /** One event, from its arrival until all that it sets off has been taken. */
  play(occasion: Occasion): void {
    const effects = effectsOf(occasion, this.machine);
    this.open(occasion);
    this.close(occasion, effects);
    this.deliver(effects);
    if (effects.drains === undefined) return;
    const sent = this.drain(occasion.entryLine);
    const { meta } = effects.close;
    const returned = -sent.length;
    // Some of the returns may have overtaken the end of the drain.
    const acks = effects.drains === "complete" ? returned : returned + 1;
    const mask = 2 ** this.geometry.NodeCount.width - 1;
    this.play({
      ...occasion,
      source: "drain",
      command: undefined,
      input: "drained",
      line: occasion.entryLine,
      placement: "found",
      returned,
      meta: { ...occasion.meta, state: meta.state, node: meta.node, acks: acks & mask },
    });
  }

  private offer(occasion: Occasion, valid: boolean): void {
    const { t, home } = this;
    const { source, input, node, line, age, contents, command } = occasion;
    if (source === "drain") t.set(home.store.drained, { valid, payload: { end: true } });
    else if (command !== undefined)
      t.set(home.software.command, { valid, payload: { ...command, line, node } });
    else if (input === "read" || input === "write")
      t.set(home.requests, { valid, payload: { opcode: input, node, line, age } });
    else if (input === "ack" || input === "update")
      t.set(home.returns, { valid, payload: { head: { opcode: input, node, line }, contents } });
  }

  private open(occasion: Occasion): void {
    const { t, home } = this;
    const { source, input, line, contents, lock, trapRoom, lastTrapRoom } = occasion;
    const { open } = home.store;
    const stores = input === "update";
    const stall = t.random.pick(["none", "none", "store", stores ? "memory" : "none"]);
    this.offer(occasion, true);
    if (usesSoftware(this.machine)) t.set(home.software, { lock, trapRoom, lastTrapRoom });
    for (const stalled of stall === "none" ? [stall] : [stall, "none"]) {
      const opens = stalled === "none";
      t.set(open.ready, stalled !== "store");
      t.set(home.shared.request.ready, stalled !== "memory" && (stores || t.random.chance(0.5)));
      t.expect(open.valid, stalled !== "memory");
      t.expect(open.payload, line);
      t.expect(home.requests.ready, opens && source === "cache");
      if (source === "return") t.expect(home.returns.ready, opens);
      if (source === "drain") t.expect(home.store.drained.ready, opens);
      t.expect(home.shared.request.valid, stores && stalled !== "store");
      if (stores)
        t.expect(home.shared.request.payload, {
          write: true,
          line,
          only: { valid: false },
          contents,
        });
      t.tick();
    }
    if (source !== "software") this.offer(occasion, false);
  }

  private close(occasion: Occasion, { close, grant, trap, requester, allocates }: Effects): void {
    const { t, home } = this;
    const { store, software, shared } = home;
    const { meta, placement, entryLine, add, victim, othersShare, line } = occasion;
    const reads = grant !== undefined && grant.opcode !== "busy";
    const mode = usesSoftware(this.machine) ? DIRECTORY_MODES.indexOf(meta.mode) : 0;
    const stall = t.random.pick(["none", "none", "store", reads ? "memory" : "none"]);
    t.set(store.meta, { valid: true, payload: { ...meta, mode } });
    t.set(store.answer.payload, { placement, line: entryLine, add, victim, othersShare });
    for (const stalled of stall === "none" ? [stall] : [stall, "none"]) {
      const ends = stalled === "none";
      t.set(store.answer.valid, stalled !== "store");
      t.set(shared.request.ready, stalled !== "memory" && (reads || t.random.chance(0.5)));
      t.expect(store, {
        open: { valid: false },
        node: requester,
        allocates,
        close: { valid: ends, payload: close },
      });
      t.expect(shared.request.valid, reads && stalled !== "store");
      if (reads) t.expect(shared.request.payload, { write: false, line });
      t.expect(software.command.ready, ends && occasion.source === "software");
      t.expect(software.trap, { valid: ends && trap !== undefined, payload: trap });
      t.expect(software.entry.meta, { ...meta, mode });
      t.expect(home.grants.valid, false);
      t.expect(home.invalidations.valid, false);
      t.tick();
    }
    t.set(store.answer.valid, false);
    t.set(software.command.valid, false);
  }

  private deliver({ grant, invalidation }: Effects): void {
    const { t, home } = this;
    const { grants, invalidations, shared } = home;
    const reads = grant !== undefined && grant.opcode !== "busy";
    const contents = {
      data: t.random.bits(shared.response.payload.data.width),
      empty: t.random.bits(shared.response.payload.empty.width),
    };
    for (const ready of t.random.chance(0.4) ? [false, true] : [true]) {
      const answered = reads && (ready || t.random.chance(0.5));
      t.set(grants.ready, ready);
      t.set(invalidations.ready, ready);
      t.set(shared.response, { valid: answered, payload: contents });
      t.expect(grants.valid, reads ? answered : grant !== undefined);
      t.expect(grants.payload, { head: grant, contents: answered ? contents : undefined });
      t.expect(shared.response.ready, ready && reads);
      t.expect(invalidations.valid, invalidation !== undefined);
      t.expect(invalidations.payload, invalidation ?? {});
      t.tick();
    }
    t.set(shared.response.valid, false);
  }

  /** Each node that the store names gets an INVR, and no request begins meanwhile. */
  private drain(line: number): number[] {
    const { t, home } = this;
    const { nodes } = this.machine;
    const sharers = Array.from({ length: t.random.between(1, Math.min(nodes, 3)) }, () =>
      t.random.below(nodes),
    );
    t.set(home.requests.valid, true);
    t.parallel(
      (store) =>
        store.send(
          home.store.drained,
          sharers.map((node) => ({ node, end: false })),
          { rate: 0.7 },
        ),
      (network) =>
        network.receive(
          home.invalidations,
          sharers.map((node) => ({ opcode: "invalidateRead" as const, node, line, age: 0 })),
          { rate: 0.6, strict: false },
        ),
    );
    t.expect(home.store.open.valid, false, "a request during a drain");
    t.tick();
    t.set(home.requests.valid, false);
    return sharers;
  }
}
