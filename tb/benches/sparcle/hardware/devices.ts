/** The test platform's device registers. */

import { DataRequest, InterruptLevel, Word } from "../../../../hdl/defs/processor-ports.js";
import { Bool, cat, lookup, Module, print, Valid, when } from "../../../../hdl/lang/index.js";
import { ALARM_LEVEL, DEVICE } from "../../../model/sparcle/platform.js";

export class PlatformDevices extends Module {
  readonly request = this.input(DataRequest);
  /** The request completes in this cycle: at a device, or in memory. */
  readonly performs = this.input(Bool);
  readonly memoryPerforms = this.input(Bool);
  readonly retires = this.input(Bool);
  readonly switches = this.input(Bool);
  readonly randomInterrupt = this.input(Valid(InterruptLevel));
  readonly data = this.output(Word);
  readonly sent = this.output(Valid(Word));
  readonly finishes = this.output(Bool);
  readonly interruptLevel = this.output(InterruptLevel);
  readonly latency = this.output(Word);

  private readonly level = this.reg(InterruptLevel, 0);
  private readonly alarm = this.reg(Word, 0);
  private readonly remoteLatency = this.reg(Word, 0);
  private readonly lastRequest = this.reg(Word, 0);
  private readonly cycles = this.reg(Word, 0);
  private readonly retired = this.reg(Word, 0);
  private readonly switched = this.reg(Word, 0);

  protected build(): void {
    const { level, alarm, cycles, retired, switched, randomInterrupt } = this;
    const { operation, address, data, context, supervisor, asi } = this.request;
    const stores = this.performs.and(operation.is("store"));
    const written = (offset: number): Bool => stores.and(address.eq(offset >>> 0));
    cycles.set(cycles.add(1));
    when(this.retires, () => retired.set(retired.add(1)));
    when(this.switches, () => switched.set(switched.add(1)));
    when(this.memoryPerforms, () => this.lastRequest.set(cat(context, supervisor, asi).extend(32)));
    when(alarm.ne(0), () => alarm.set(alarm.sub(1)));
    when(alarm.eq(1), () => level.set(ALARM_LEVEL));
    when(randomInterrupt.valid, () => level.set(randomInterrupt.payload));

    when(written(DEVICE.interrupt), () => level.set(data.truncate(level.width)));
    when(written(DEVICE.alarm), () => alarm.set(data));
    when(written(DEVICE.latency), () => this.remoteLatency.set(data));
    when(written(DEVICE.print), () => print(data));
    this.sent.valid.set(written(DEVICE.output));
    this.sent.payload.set(data);
    this.finishes.set(written(DEVICE.finish));
    this.interruptLevel.set(level);
    this.latency.set(this.remoteLatency);
    const readable = [
      [DEVICE.cycles >>> 0, cycles],
      [DEVICE.lastRequest >>> 0, this.lastRequest],
      [DEVICE.retired >>> 0, retired],
      [DEVICE.switches >>> 0, switched],
    ] as const;
    this.data.set(lookup(address, Word, readable, 0));
  }
}
