/** One CMMU, with a script that plays its processor and all the other nodes. */

import { NetworkInterface } from "../../../hdl/cmmu/network/network-interface.js";
import { channelFlitOf, ChannelMask, Flit, WORD_BITS } from "../../../hdl/defs/network.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { DataRequest, Word } from "../../../hdl/defs/processor-ports.js";
import {
  Bool,
  connect,
  finish,
  indexWidth,
  instance,
  Module,
  mux,
  print,
  Struct,
  text,
  typeOf,
  UInt,
  Valid,
  when,
} from "../../../hdl/lang/index.js";
import { Queue } from "../../../hdl/lib/index.js";
import { Cmmu } from "../../../hdl/machine/cmmu.js";
import { attachBlockRams } from "../../../hdl/machine/memories.js";

const SCRIPT_ROWS = 4096;

/** The access and the flit come in a row's first cycle. A row of no cycles ends the script. */
export const ScriptRow = Struct({
  cycles: UInt(16),
  /** It is left out if the last access is still held. */
  access: Valid(DataRequest),
  arriving: Valid(channelFlitOf(WORD_BITS)),
  /** The channels on which nothing may leave. */
  blocked: ChannelMask,
  /** Held accesses are given up: at once, or if the CMMU itself asks for an interrupt. */
  interrupted: Bool,
  interruptible: Bool,
});

/**
 * It is node 0, and reads its rows from `+script=FILE`. It prints what happens, each line starting
 * with the row's number: `flit CHANNEL LAST DATA`, `done DATA CONDITION FULL` or `fault TRAP`.
 */
export class ScriptedNode extends Module<MachineParameters> {
  private readonly cmmu = this.instance(Cmmu, this.params);
  private readonly channels = this.instance(NetworkInterface);
  private readonly script = this.memory(ScriptRow, SCRIPT_ROWS, { latency: 0, contents: [] });
  private readonly number = this.reg(UInt(indexWidth(SCRIPT_ROWS)), 0).named("rowNumber");
  private readonly elapsed = this.reg(UInt(16), 0);
  private readonly request = this.reg(Valid(DataRequest), Valid(DataRequest).zero);

  private readonly row = this.script.read(this.number);
  private readonly starting = this.elapsed.eq(0);

  protected build(): void {
    const { cmmu, row, elapsed, number } = this;
    this.script.preload("script");
    const ends = elapsed.add(1).eq(row.cycles);
    elapsed.set(mux(ends, 0, elapsed.add(1)));
    when(ends, () => number.set(number.add(1)));
    when(row.cycles.eq(0), () => finish());

    for (const unused of [cmmu.node, cmmu.report, cmmu.halt, cmmu.retired, cmmu.contextSwitched])
      unused.set(0);
    cmmu.flitsSent.set(typeOf(cmmu.flitsSent).zero);
    cmmu.inspection.request.set(typeOf(cmmu.inspection.request).zero);
    cmmu.host.idle.set(1);
    cmmu.host.event.ready.set(1);
    cmmu.fetch.address.set(Word.zero);
    cmmu.fetch.supervisor.set(1);
    attachBlockRams(cmmu, cmmu.node, this.params);
    this.playProcessor();
    this.playNetwork();
  }

  private playProcessor(): void {
    const { row, request, number } = this;
    const { data, interruptLevel } = this.cmmu;
    const { done, fault, trap, conditionValid, full } = data.response;
    const begins = this.starting.and(row.access.valid).and(request.valid.not());
    data.request.set(request);
    data.nextAddress.set(row.access.payload.address);
    data.trapsEnabled.set(1);
    data.interruptWaiting.set(row.interrupted.or(row.interruptible.and(interruptLevel.ne(0))));
    when(done.or(fault), () => request.valid.set(0));
    when(begins, () => request.set(row.access));
    when(done, () => print(text`${number} done ${data.response.data} ${conditionValid} ${full}`));
    when(fault, () => print(text`${number} fault ${trap}`));
  }

  private playNetwork(): void {
    const { cmmu, channels, row, number } = this;
    const { valid, payload } = row.arriving;
    connect(cmmu.eject, channels.inject);
    connect(channels.eject, cmmu.inject);
    channels.incoming.forEach((leaving, i) => {
      const { last, data } = leaving.payload;
      leaving.ready.set(row.blocked.bit(i).not());
      when(leaving.fire, () => print(text`${number} flit ${i} ${last} ${data}`));

      const queue = instance(Queue<Flit>, { type: Flit, depth: 128 }, `arriving${i}`);
      queue.enqueue.valid.set(this.starting.and(valid).and(payload.channel.asUInt().eq(i)));
      queue.enqueue.payload.set(payload.flit);
      connect(channels.outgoing[i], queue.dequeue);
    });
  }
}
