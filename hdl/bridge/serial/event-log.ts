/** Keeps the host bridge's bytes until the host says that it has them. */

import { HOST_FRAME_BYTES } from "../../defs/host.js";
import { all, Bool, indexWidth, Module, mux, Stream, UInt, Valid, when } from "../../lang/index.js";
import { Byte } from "./packets.js";

/** One block RAM. */
const CAPACITY = 2048;
/** Kept for the frame in hand and the last one, so that a run can stop though no host is polling. */
const RESERVE = 2 * HOST_FRAME_BYTES;
/** A longer reply would seldom cross a noisy line whole. */
const LONGEST_REPLAY = 256;
/** A count of bytes. It has one bit more than an index, to tell full from empty. */
export const LogPosition = UInt(indexWidth(CAPACITY) + 1);

/** When it is full the bridge waits, and with it any node that prints. */
export class EventLog extends Module {
  readonly events = this.input(Stream(Byte));
  readonly clear = this.input(Bool);
  readonly stopping = this.input(Bool);
  /** Frees the bytes before this position, and starts a replay of those that are here after it. */
  readonly rewind = this.input(Valid(LogPosition));
  readonly replay = this.output(Stream(Byte));
  readonly replayed = this.output(Bool);

  private readonly bytes = this.memory(Byte, CAPACITY, { latency: 1, readDuringWrite: "dontCare" });
  private readonly freed = this.reg(LogPosition, 0);
  private readonly written = this.reg(LogPosition, 0);
  private readonly cursor = this.reg(LogPosition, 0);
  private readonly replayEnd = this.reg(LogPosition, 0);
  /** The memory has had a cycle to read the byte at the cursor. */
  private readonly fetched = this.reg(Bool, 0);

  protected build(): void {
    const { events, rewind, replay, freed, written, cursor } = this;
    const index = (position: UInt): UInt => position.truncate(indexWidth(CAPACITY));
    const room = mux(this.stopping, LogPosition.of(CAPACITY), CAPACITY - RESERVE);
    events.ready.set(written.sub(freed).lt(room));
    when(events.fire, () => {
      this.bytes.write(index(written), events.payload);
      written.set(written.add(1));
    });

    this.replayed.set(cursor.eq(this.replayEnd));
    replay.valid.set(this.fetched.and(this.replayed.not()));
    replay.payload.set(this.bytes.read(index(cursor)));
    this.fetched.set(all(replay.fire.not(), rewind.valid.not()));
    when(replay.fire, () => cursor.set(cursor.add(1)));
    when(rewind.valid, () => {
      freed.set(rewind.payload);
      cursor.set(rewind.payload);
      const longest = rewind.payload.add(LONGEST_REPLAY);
      this.replayEnd.set(mux(written.sub(rewind.payload).lt(LONGEST_REPLAY), written, longest));
    });
    when(this.clear, () => {
      freed.set(0);
      written.set(0);
    });
  }
}
