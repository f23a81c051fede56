/** The table's state of each transaction buffer. */

import { fromBools, reg, UInt } from "../../lang/index.js";
import { LineState } from "./line-state.js";

/** Each bit of the code is a register with a bit for each buffer, so sets of buffers cost little. */
export class BufferStates {
  private readonly planes: readonly UInt[];
  readonly absent: UInt;
  readonly pending: UInt;
  readonly held: UInt;

  constructor(size: number) {
    this.planes = Array.from({ length: LineState.width }, (_, i) =>
      reg(UInt(size), 0).named(`stateBit${i}`),
    );
    this.absent = this.inState("absent").named("absent");
    this.pending = this.planes[LineState.width - 1];
    this.held = this.absent.or(this.pending).not().named("held");
  }

  inState(state: (typeof LineState.members)[number]): UInt {
    const code = LineState.members.indexOf(state);
    return this.planes
      .map((plane, i) => (((code >> i) & 1) === 1 ? plane : plane.not()))
      .reduce((a, b) => a.and(b));
  }

  /** Of the one buffer in the set. With none it is `absent`. */
  of(buffer: UInt): LineState {
    return LineState.fromBits(fromBools(this.planes.map((plane) => plane.and(buffer).orReduce())));
  }

  set(buffer: number, state: LineState): void {
    this.planes.forEach((plane, i) => plane.bit(buffer).set(state.asUInt().bit(i)));
  }
}
