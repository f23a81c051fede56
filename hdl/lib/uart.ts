/** A serial port: one start bit, eight data bits with the lowest first, and one stop bit. */

import { Bool, cat, indexWidth, Module, Stream, UInt, Valid, when } from "../lang/index.js";
import { expectInteger } from "../lang/value.js";
import { outOfReset } from "./out-of-reset.js";
import { synchronise } from "./synchronisers.js";

export interface UartParameters {
  /** Clock cycles in one bit: the clock's frequency over the baud rate, rounded. At least 4. */
  readonly divisor: number;
}

const Byte = UInt(8);
const FRAME_BITS = 10;

function timerType({ divisor }: UartParameters): ReturnType<typeof UInt> {
  return UInt(indexWidth(expectInteger(divisor, "the divisor", 4, 2 ** 32)));
}

/** Sends each byte in exactly ten bit times, with no gap if the next is waiting. */
export class UartTransmitter extends Module<UartParameters> {
  readonly data = this.input(Stream(Byte));
  readonly tx = this.output(Bool);

  /** What is left of the frame, the bit on the line lowest. Ones follow it in. */
  private readonly frame = this.reg(UInt(FRAME_BITS - 1), 0x1ff);
  private readonly bitsLeft = this.reg(UInt(indexWidth(FRAME_BITS)), 0);
  private readonly timer = this.reg(timerType(this.params), 0);

  protected build(): void {
    const { data, frame, bitsLeft, timer } = this;
    this.tx.set(frame.bit(0));
    data.ready.set(timer.eq(0).and(bitsLeft.eq(0)).and(outOfReset()));

    when(timer.ne(0), () => timer.set(timer.sub(1)))
      .elseWhen(bitsLeft.ne(0), () => {
        frame.set(cat(Bool.of(1), frame.slice(frame.width - 1, 1)));
        bitsLeft.set(bitsLeft.sub(1));
        timer.set(this.params.divisor - 1);
      })
      .elseWhen(data.fire, () => {
        frame.set(cat(data.payload, Bool.of(0)));
        bitsLeft.set(FRAME_BITS - 1);
        timer.set(this.params.divisor - 1);
      });
  }
}

/**
 * Samples each bit in its middle. `rx` may change at any time. A byte is valid for one cycle,
 * because the line cannot be made to wait. A start bit shorter than half a bit is ignored.
 */
export class UartReceiver extends Module<UartParameters> {
  readonly rx = this.input(Bool);
  readonly data = this.output(Valid(Byte));
  /** High for one cycle when a frame has no stop bit. Its byte is dropped. */
  readonly framingError = this.output(Bool);

  private readonly line = synchronise(this.rx, { initial: 1, glitchFree: true });
  private readonly wasHigh = this.reg(Bool, 1);
  private readonly byteSoFar = this.reg(Byte, 0);
  private readonly bitsLeft = this.reg(UInt(indexWidth(FRAME_BITS + 1)), 0);
  private readonly timer = this.reg(timerType(this.params), 0);

  protected build(): void {
    const { line, wasHigh, byteSoFar, bitsLeft, timer } = this;
    const { divisor } = this.params;
    const atStopBit = bitsLeft.eq(1).and(timer.eq(0)).named("atStopBit");
    this.data.set({ valid: atStopBit.and(line), payload: byteSoFar });
    this.framingError.set(atStopBit.and(line.not()));
    wasHigh.set(line);

    when(bitsLeft.eq(0), () => {
      timer.set(Math.floor(divisor / 2) - 1);
      when(wasHigh.and(line.not()), () => bitsLeft.set(FRAME_BITS));
    })
      .elseWhen(timer.ne(0), () => timer.set(timer.sub(1)))
      .otherwise(() => {
        byteSoFar.set(cat(line, byteSoFar.slice(7, 1)));
        bitsLeft.set(bitsLeft.sub(1));
        timer.set(divisor - 1);
        when(bitsLeft.eq(FRAME_BITS).and(line), () => bitsLeft.set(0));
      });
  }
}
