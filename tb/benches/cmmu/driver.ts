/** Stands in for a processor: contexts that make random accesses, switch, sleep and take interrupts. */

import { NodeNumber } from "../../../hdl/defs/host.js";
import { type MachineParameters, setting } from "../../../hdl/defs/parameters.js";
import {
  ContextMask,
  ContextNumber,
  DataPort,
  DataResponse,
  InterruptLevel,
  Word,
} from "../../../hdl/defs/processor-ports.js";
import { TRAP } from "../../../hdl/defs/traps.js";
import {
  all,
  Bool,
  choose,
  Enum,
  Module,
  mux,
  select,
  Struct,
  UInt,
  Valid,
  when,
} from "../../../hdl/lang/index.js";
import { AccessNoise, randomAccess } from "./accesses.js";
import { DirectorySoftware } from "./directory-software.js";
import { Access, SHARED_SLOTS, slotAddresses } from "./lines.js";

export const DriverNoise = Struct({
  access: AccessNoise,
  pause: UInt(2),
  yields: UInt(3),
  sleeps: Bool,
  timer: UInt(8),
  handlerEnds: UInt(3),
});

export interface DriverParameters {
  readonly machine: MachineParameters;
  /** The nodes that have lines and caches. The shared slots take them as homes in turn. */
  readonly players: readonly number[];
  readonly sharedLines: number;
  /** How many accesses in eight stay with the last one's line. */
  readonly locality: number;
  /** Whether the first shared line is in Trap-Always, where the scheme has that mode. */
  readonly trapAlways: boolean;
  /** The directory interrupt is taken only after a long wait, so that the trap queue fills. */
  readonly lateHandler?: boolean;
}

/** A late handler can start only in the first 32 of every 512 cycles. */
const MASKING_BITS = 512 - 32;

/** Longer than any one access takes under the worst injected stalls. */
export function patience({ nodes, cpu, memory }: MachineParameters): number {
  return 40_000 + 200 * nodes * cpu.contexts * (memory.latency + 8);
}

const Origin = Enum("Origin", ["thread", "timer", "directory"]);
const Thread = Struct({ retrying: Bool, asleep: Bool, access: Access, started: Word });

/** It keeps the promises of `DataPort`, and retries every access that faults until it completes. */
export class Driver extends Module<DriverParameters> {
  private readonly contexts = this.params.machine.cpu.contexts;

  readonly node = this.input(NodeNumber);
  readonly noise = this.input(DriverNoise);
  /** New accesses may begin. */
  readonly running = this.input(Bool);
  readonly port = this.output(DataPort);
  readonly interruptLevel = this.input(InterruptLevel);
  readonly wake = this.input(ContextMask(this.contexts));
  /** An access to memory has ended for good, `waited` cycles after its first try. */
  readonly completed = this.output(
    Valid(Struct({ access: Access, response: DataResponse, waited: Word })),
  );
  readonly idle = this.output(Bool);

  private readonly software = this.instance(DirectorySoftware, this.params);
  private readonly threads = Array.from({ length: this.contexts }, () =>
    this.reg(Thread, Thread.zero),
  );
  private readonly context = this.reg(ContextNumber, 0).named("runningContext");
  private readonly presenting = this.reg(Bool, 0);
  private readonly origin = this.reg(Origin, "thread");
  private readonly access = this.reg(Access, Access.zero);
  private readonly started = this.reg(Word, 0);
  private readonly last = this.reg(Access, Access.zero.with({ slot: SHARED_SLOTS }));
  private readonly lastData = this.reg(Word, 0);
  private readonly timerPending = this.reg(Bool, 0);
  private readonly inTimerHandler = this.reg(Bool, 0);
  private readonly cycle = this.reg(Word, 0);

  private readonly handling = this.inTimerHandler.or(this.software.busy);
  private readonly unmasked =
    this.params.lateHandler === true ? this.cycle.and(MASKING_BITS).eq(0) : Bool.of(1);
  private readonly directoryInterrupt = this.interruptLevel.ne(0).and(this.unmasked);
  private readonly interrupted = this.timerPending.or(this.directoryInterrupt);

  protected build(): void {
    const { port, threads } = this;
    this.cycle.set(this.cycle.add(1));
    port.request.set({ valid: this.presenting, payload: this.access.request });
    port.trapsEnabled.set(this.origin.eq("thread"));
    port.interruptWaiting.set(this.interrupted.and(port.trapsEnabled));
    this.idle.set(all(this.presenting.not(), ...threads.map(({ retrying }) => retrying.not())));
    this.finish();
    this.begin();
    this.takeInterrupts();
    threads.forEach((thread, i) => when(this.wake.bit(i), () => thread.asleep.set(0)));
  }

  private finish(): void {
    const { access, software, started } = this;
    const { response } = this.port;
    const retries = response.fault.and(response.trap.is(TRAP.remoteMiss, TRAP.accessAborted));
    const ends = this.presenting.and(response.done.or(response.fault)).named("ends");
    const forSoftware = this.origin.eq("directory");
    software.response.set({ valid: ends.and(forSoftware), payload: response });
    this.completed.set({
      valid: all(ends, retries.not(), forSoftware.not()),
      payload: { access, response, waited: this.cycle.sub(started) },
    });
    when(this.completed.valid, () => {
      this.last.set(access);
      this.lastData.set(response.data);
    });
    when(ends, () => this.presenting.set(0));
    when(ends.and(this.origin.eq("thread")), () => {
      const switches = response.fault.and(response.trap.eq(TRAP.remoteMiss));
      const asleep = switches.and(this.noise.sleeps);
      this.threads.forEach((thread, i) =>
        when(this.context.eq(i), () => thread.set({ retrying: retries, asleep, access, started })),
      );
      when(switches, () => this.switchContext());
    });
  }

  private switchContext(): void {
    this.context.set(mux(this.context.eq(this.contexts - 1), 0, this.context.add(1)));
  }

  /** After a hit the next access may follow at once. */
  private begin(): void {
    const { noise, software, presenting, handling } = this;
    const thread = choose(this.context.resize(Math.ceil(Math.log2(this.contexts))), this.threads);
    const retrying = thread.retrying.and(presenting.not()).named("retrying");
    const fresh = randomAccess({
      addresses: slotAddresses(this.params.machine, this.params.players),
      sharedLines: this.params.sharedLines,
      lineBytes: setting(this.params.machine, "cache.lineBytes"),
      locality: this.params.locality,
      noise: noise.access,
      privateOnly: this.inTimerHandler,
      last: this.last,
      lastData: this.lastData,
    });
    const next = select(
      [
        [software.busy, fresh.with({ request: software.request.payload })],
        [retrying.and(handling.not()), thread.access],
      ],
      fresh,
    ).named("next");
    this.port.nextAddress.set(next.request.address);

    const free = presenting.implies(this.port.response.done).named("free");
    const threadGoes = all(
      this.interrupted.not(),
      thread.asleep.not(),
      retrying.or(this.running),
      noise.pause.ne(0),
    );
    const goes = mux(software.busy, software.request.valid, this.inTimerHandler.or(threadGoes));
    software.request.ready.set(free);
    when(free.and(goes), () => {
      presenting.set(1);
      this.access.set(next);
      this.access.request.context.set(this.context);
      this.origin.set(
        select(
          [
            [software.busy, "directory"],
            [handling, "timer"],
          ],
          Origin.of("thread"),
        ),
      );
      this.started.set(mux(retrying.and(handling.not()), thread.started, this.cycle));
    }).elseWhen(all(presenting.not(), handling.not(), this.interrupted.not()), () => {
      const mayYield = retrying.not().and(noise.yields.eq(0));
      when(thread.asleep.or(mayYield), () => this.switchContext());
    });
  }

  /** A handler returns to the context that it interrupted. */
  private takeInterrupts(): void {
    const { noise, software } = this;
    const mayEnter = this.presenting.or(this.handling).not().named("mayEnter");
    software.node.set(this.node);
    software.start.set(mayEnter.and(this.directoryInterrupt));
    when(noise.timer.eq(0).and(this.running), () => this.timerPending.set(1));
    when(noise.handlerEnds.eq(0), () => this.inTimerHandler.set(0));
    when(all(mayEnter, this.timerPending, software.start.not()), () => {
      this.timerPending.set(0);
      this.inTimerHandler.set(1);
    });
  }
}
