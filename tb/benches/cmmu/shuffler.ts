/** Makes a network unordered. */

import { Flit } from "../../../hdl/defs/network.js";
import {
  Bool,
  cat,
  indexWidth,
  Module,
  mux,
  Stream,
  Struct,
  UInt,
  when,
} from "../../../hdl/lang/index.js";

const PLACES = 4;
const Place = UInt(indexWidth(PLACES));

export const ShufflerNoise = Struct({ place: Place, releases: Bool });

/** Holds a few whole packets of one channel, and lets them go in a random order. */
export class Shuffler extends Module<{ longestPacket: number }> {
  private readonly Position = UInt(indexWidth(this.params.longestPacket));

  readonly noise = this.input(ShufflerNoise);
  readonly arriving = this.input(Stream(Flit));
  readonly leaving = this.output(Stream(Flit));

  private readonly flits = this.memory(Flit, PLACES * 2 ** this.Position.width, {
    latency: 0,
    contents: [],
  });
  private readonly full = this.reg(UInt(PLACES), 0);
  private readonly filling = this.reg(Place, 0);
  private readonly received = this.reg(this.Position, 0);
  private readonly draining = this.reg(Place, 0);
  private readonly sent = this.reg(this.Position, 0);
  private readonly sending = this.reg(Bool, 0);

  protected build(): void {
    const { arriving, leaving, full, filling, draining, received, sent, noise } = this;
    const bit = (place: UInt, ends: Bool): UInt => mux(ends, UInt(PLACES).of(1).shl(place), 0);
    const arrived = arriving.fire.and(arriving.payload.last);
    const left = leaving.fire.and(leaving.payload.last);
    full.set(full.or(bit(filling, arrived)).and(bit(draining, left).not()));

    arriving.ready.set(full.bit(filling).not());
    when(full.bit(filling), () => filling.set(filling.add(1)));
    when(arriving.fire, () => {
      this.flits.write(cat(filling, received), arriving.payload);
      received.set(mux(arrived, 0, received.add(1)));
    });

    leaving.valid.set(this.sending);
    leaving.payload.set(this.flits.read(cat(draining, sent)));
    when(leaving.fire, () => sent.set(mux(left, 0, sent.add(1))));
    when(left, () => this.sending.set(0));
    when(this.sending.not().and(noise.releases).and(full.bit(noise.place)), () => {
      this.sending.set(1);
      draining.set(noise.place);
    });
  }
}
