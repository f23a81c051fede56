/** The commands that come from homes: invalidations and grants. */

import type { AddressSpaceParameters } from "../../defs/address-space.js";
import { Bool, lookup, Module, mux, Stream, Valid, when } from "../../lang/index.js";
import { Geometry, type PacketHead } from "../geometry.js";
import { Command, Operation } from "./command.js";

const INVALIDATIONS = ["invalidateRead", "invalidateWrite"] as const;
const GRANTS = ["readData", "writeData", "busy"] as const;

/**
 * Each is carried out at its first turn. An invalidation is offered only if a buffer is free for its
 * answer. A grant stays on its channel until its turn, since that is where its data is.
 */
export class HomeSide extends Module<AddressSpaceParameters> {
  private readonly geometry = new Geometry(this.params);

  readonly invalidations = this.input(Stream(this.geometry.PacketHead));
  readonly grants = this.input(Stream(this.geometry.PacketHead));
  readonly invalidationOffer = this.output(Stream(Command));
  readonly grantOffer = this.output(Stream(Command));
  readonly grantsTurn = this.input(Bool);
  readonly hasFreeBuffer = this.input(Bool);
  /** An invalidation that waited for a locked line to be used. One can wait here. */
  readonly replay = this.input(Valid(Command));
  readonly mayReplay = this.output(Bool);

  private readonly replaying = this.reg(Bool, 0);
  private readonly replayed = this.reg(Command, Command.zero);

  protected build(): void {
    const { invalidations, grants, invalidationOffer, grantOffer, replaying, replayed } = this;
    grantOffer.valid.set(grants.valid);
    grantOffer.payload.set(this.commandFor(grants.payload, GRANTS));
    grants.ready.set(this.grantsTurn);

    const arrived = this.commandFor(invalidations.payload, INVALIDATIONS);
    invalidationOffer.valid.set(this.hasFreeBuffer.and(replaying.or(invalidations.valid)));
    invalidationOffer.payload.set(mux(replaying, replayed, arrived));
    invalidations.ready.set(invalidationOffer.ready.and(replaying.not()));

    this.mayReplay.set(replaying.not());
    when(replaying, () => replaying.set(invalidationOffer.ready.not())).otherwise(() => {
      replaying.set(this.replay.valid);
      replayed.set(this.replay.payload);
    });
  }

  private commandFor(
    { opcode, node, line }: PacketHead,
    names: typeof INVALIDATIONS | typeof GRANTS,
  ): Command {
    const [otherwise, ...rest] = names;
    const operation = lookup(
      opcode,
      Operation,
      rest.map((name) => [name, name] as const),
      otherwise,
    );
    return Command.of({ operation, address: this.geometry.byteAddress(node, line) });
  }
}
