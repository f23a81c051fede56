/** The registers that every node has: its identity, the host's, the timer and the counters. */

import { HostEventKind, HostPort, NodeNumber, printReport } from "../defs/host.js";
import type { MachineParameters } from "../defs/parameters.js";
import { DataRequest, DataResponse, Word } from "../defs/processor-ports.js";
import { COUNTER_NAMES } from "../defs/registers.js";

import { Bool, choose, indexWidth, Module, mux, Struct, Valid, when } from "../lang/index.js";
import type { Like, UInt, ValueOf } from "../lang/index.js";
import { recordOf } from "../lib/index.js";
import { usesSoftware } from "./directory/sharer-store.js";
import { decodeRegisters, refuse } from "./register-bus.js";
import type { RegisterHandler } from "./register-bus.js";

/** One strobe for each counter. */
export const CounterEvents = Struct(recordOf(COUNTER_NAMES, () => Bool));

export class NodeRegisters extends Module<MachineParameters> {
  readonly node = this.input(NodeNumber);
  readonly request = this.input(Valid(DataRequest));
  readonly response = this.output(DataResponse);
  readonly host = this.output(HostPort);
  readonly events = this.input(CounterEvents);
  readonly timerInterrupt = this.output(Bool);
  /** The node is getting on with its work, or its timer will make it do so. */
  readonly active = this.output(Bool);
  /** Stops the counters. */
  readonly halt = this.input(Bool);
  readonly report = this.input(Bool);

  private readonly counters = recordOf(COUNTER_NAMES, () => this.reg(Word, 0));
  private readonly waiting = this.reg(Bool, 0);
  private readonly working = this.reg(Bool, 0);
  private readonly timer = this.reg(Word, 0);
  private readonly timerPending = this.reg(Bool, 0);

  protected build(): void {
    this.count();
    this.runTimer();
    this.serveProcessor();
  }

  private count(): void {
    when(this.halt.not(), () => {
      for (const name of COUNTER_NAMES) {
        when(this.events[name], () => this.counters[name].set(this.counters[name].add(1)));
      }
    });
    when(this.report, () => {
      for (const name of COUNTER_NAMES)
        printReport("counter", this.node, { name, value: this.counters[name] });
    });
  }

  private runTimer(): void {
    const running = this.timer.ne(0).named("timerRunning");
    when(running, () => this.timer.set(this.timer.sub(1)));
    when(this.timer.eq(1), () => this.timerPending.set(1));
    this.timerInterrupt.set(this.timerPending);
    this.working.set(this.events.instructions.and(this.waiting.not()).or(running));
    this.active.set(this.working);
  }

  private serveProcessor(): void {
    const { nodes, cpu, memory } = this.params;
    const { event, idle } = this.host;
    const { size, data, address } = this.request.payload;
    const answer = refuse(this.request, this.response);
    event.valid.set(0);
    event.payload.set({ kind: "exit", data });

    const constant = (value: Like<UInt>): RegisterHandler => ({ read: () => answer(value) });
    const stored = (value: UInt, store: (word: UInt) => void): RegisterHandler => ({
      read: () => answer(value),
      write: () => {
        answer();
        store(data);
      },
    });
    const sent = (kind: Like<ValueOf<typeof HostEventKind>>): RegisterHandler => ({
      write: () => {
        event.valid.set(1);
        event.payload.kind.set(kind);
        answer(0, event.ready);
      },
    });
    const console = (stream: "stdout" | "stderr"): RegisterHandler => ({
      ...sent(mux(size.eq("byte"), HostEventKind.of(`${stream}Byte`), `${stream}Word`)),
      bytesAllowed: true,
    });
    const counters = COUNTER_NAMES.map((name) => this.counters[name]);
    const counter = choose(address.shr(2).truncate(indexWidth(counters.length)), counters);

    decodeRegisters(this.request, answer, {
      node: constant(this.node),
      nodes: constant(nodes),
      contexts: constant(cpu.contexts),
      windows: constant(cpu.windows),
      privateBytes: constant(memory.privateKiB * 1024),
      sharedBytes: constant(memory.sharedKiB * 1024),
      directorySoftware: constant(Number(usesSoftware(this.params))),
      stdout: console("stdout"),
      stderr: console("stderr"),
      returned: sent("returned"),
      exit: sent("exit"),
      trapPc: sent("trapPc"),
      trapType: sent("trapType"),
      hostSync: { read: () => answer(0, idle) },
      waiting: stored(this.waiting.asUInt(), (word) => this.waiting.set(word.bit(0))),
      timer: stored(this.timer, (word) => this.timer.set(word)),
      timerPending: stored(this.timerPending.asUInt(), (word) =>
        this.timerPending.set(word.bit(0)),
      ),
      counters: { ...constant(counter), words: counters.length },
    });
  }
}
