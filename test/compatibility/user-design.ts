/** A user's design with every kind of port. Their own Verilog and constraints rely on its names. */

import {
  BlackBox,
  Bool,
  Bundle,
  clockDomain,
  connect,
  currentDomain,
  Enum,
  Flipped,
  Module,
  SInt,
  Stream,
  Struct,
  tristate,
  UInt,
  Valid,
  Vec,
} from "../../index.js";

const Kind = Enum("Kind", ["data", "control", "idle"]);
const Packet = Struct({
  kind: Kind,
  sourceID: UInt(4),
  body: Struct({ gain: SInt(6), bytes: Vec(UInt(8), 2) }),
});
const RegisterPort = Bundle({ readAddress: UInt(3), readData: Flipped(UInt(8)) });

class LegacyCrc extends BlackBox<{ POLY: number }> {
  static override readonly moduleName = "legacyCRC";
  readonly CLK = this.input(Bool);
  readonly dataIn = this.input(UInt(3));
  readonly crc_out = this.output(UInt(8));
}

export class PacketFilter extends Module<{ lanes: number }> {
  readonly packetsIn = this.input(Stream(Packet));
  readonly packetsOut = this.output(Stream(Packet));
  readonly csr = this.input(RegisterPort);
  readonly laneIn = Array.from({ length: this.params.lanes }, () => this.input(Valid(UInt(5))));
  readonly laneOut = this.output(Vec(Valid(UInt(5)), this.params.lanes));
  readonly adc = { clock: this.input(Bool), resetN: this.input(Bool) };
  readonly adcTicks = this.output(UInt(4));
  readonly i2cSDA = this.inout(Bool);
  readonly event = this.input(Bool).named("trigger");
  readonly seen2x = this.output(Bool);

  private readonly crc = this.instance(LegacyCrc, { POLY: 7 });
  private readonly seen = this.reg(Bool, 0);

  protected build(): void {
    connect(this.packetsOut, this.packetsIn);
    this.laneIn.forEach((lane, i) => this.laneOut.at(i).set(lane));
    this.crc.CLK.set(currentDomain().clock);
    this.crc.dataIn.set(this.csr.readAddress);
    this.csr.readData.set(this.crc.crc_out);
    const adc = clockDomain({ clock: this.adc.clock, reset: this.adc.resetN.not() });
    const ticks = adc.run(() => this.reg(UInt(4), 0));
    ticks.set(ticks.add(1));
    this.adcTicks.set(ticks);
    this.seen.set(this.event);
    this.seen2x.set(this.seen);
    tristate(this.i2cSDA, 0, this.seen);
  }
}
