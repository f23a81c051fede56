import { instance } from "../../../hdl/lang/index.js";
import { UartReceiver, UartTransmitter } from "../../../hdl/lib/index.js";
import { bench, type Thread } from "../../lang/index.js";
import { randomBytes } from "./bytes.js";

function frame(byte: number, stop = true): boolean[] {
  return [false, ...Array.from({ length: 8 }, (_, i) => ((byte >> i) & 1) === 1), stop];
}

/** Checks the line in every cycle. */
function transmit(t: Thread, divisor: number): void {
  const { data, tx } = instance(UartTransmitter, { divisor });
  const bytes = randomBytes(t, 3);
  const levels = bytes.flatMap((byte) => frame(byte));
  t.parallel(
    (sender) => sender.send(data, bytes),
    (line) => {
      line.expect(tx, true);
      line.tick();
      for (const level of [...levels, true]) {
        for (let i = 0; i < divisor; i++) {
          line.expect(tx, level);
          line.tick();
        }
      }
    },
  );
}

/** The sender's bits are `pace` times as long as they should be. */
function receive(t: Thread, divisor: number, pace: number): void {
  const { rx, data, framingError } = instance(UartReceiver, { divisor });
  const bytes = [0x00, 0xff, ...randomBytes(t, 3)];
  const drive = (line: Thread, levels: readonly boolean[]): void =>
    levels.forEach((level, i) => {
      line.set(rx, level);
      line.tick(Math.round((i + 1) * divisor * pace) - Math.round(i * divisor * pace));
    });
  t.parallel(
    (line) => {
      drive(line, [true]);
      line.set(rx, false);
      line.tick();
      drive(line, [true, ...frame(0x55, false), false, false, true]);
      drive(
        line,
        bytes.flatMap((byte) => frame(byte)),
      );
    },
    (receiver) => receiver.receive(data, bytes),
    (errors) => errors.waitUntil(framingError),
  );
}

/** Frames are exact, and arrive despite a glitch, a broken frame and a clock that is 3% off. */
export const uartBench = bench("lib-uart", (t) => {
  t.parallel(
    (a) => transmit(a, 5),
    (b) => receive(b, 4, 1),
    (c) => receive(c, 16, 0.97),
    (d) => receive(d, 16, 1.03),
  );
});
