/**
 * A processor in the surroundings that tb/model/sparcle/platform.ts describes. They check its side
 * of the ports, give it noise wherever it must not look, and disturb it at random if asked to.
 */

import type { CpuParameters } from "../../../../hdl/defs/parameters.js";
import { DataRequest, InterruptLevel, Word } from "../../../../hdl/defs/processor-ports.js";
import { TRAP } from "../../../../hdl/defs/traps.js";
import { all, any, assert, Bool, Module, mux } from "../../../../hdl/lang/index.js";
import { Struct, UInt, Valid, when } from "../../../../hdl/lang/index.js";
import type { Sparcle } from "../../../../hdl/sparcle/sparcle.js";
import { REGION, REGION_SHIFT } from "../../../model/sparcle/platform.js";
import { PlatformDevices } from "./devices.js";
import { PlatformMemory } from "./memory.js";
import { RemoteLines } from "./remote-lines.js";

/** Held fetches and accesses; remote misses and aborts; interrupts that come and go. */
export const Disturbances = Struct({ stalls: Bool, faults: Bool, interrupts: Bool });

/** An event happens when its field is 0, so the width sets its rate. */
export const Noise = Struct({
  fetchStall: UInt(2),
  dataStall: UInt(2),
  miss: UInt(3),
  abort: UInt(6),
  interrupt: UInt(6),
  latency: UInt(5),
  level: InterruptLevel,
  instruction: Word,
  data: Word,
});

function isIn(address: UInt, region: keyof typeof REGION): Bool {
  return address.slice(31, REGION_SHIFT).eq(REGION[region]);
}

interface PlatformParameters {
  readonly Processor: typeof Sparcle;
  readonly cpu: CpuParameters;
}

export class SparclePlatform extends Module<PlatformParameters> {
  readonly disturbances = this.input(Disturbances);
  readonly noise = this.input(Noise);
  readonly sent = this.output(Valid(Word));
  readonly finishes = this.output(Bool);
  readonly errorMode = this.output(Bool);
  /** The address being fetched, which is just ahead of the instruction that completes. */
  readonly near = this.output(Word);

  private readonly sparcle = this.instance(this.params.Processor, this.params.cpu);
  private readonly ram = this.instance(PlatformMemory);
  private readonly devices = this.instance(PlatformDevices);
  private readonly lines = this.instance(RemoteLines, { contexts: this.params.cpu.contexts });
  private readonly fetching = this.reg(Word, 0);
  private readonly fetchingAsUser = this.reg(Bool, 0);
  private readonly announced = this.reg(Word, 0);
  private readonly held = this.reg(Bool, 0);
  private readonly heldRequest = this.reg(DataRequest, DataRequest.zero);

  protected build(): void {
    const { sparcle, devices, disturbances, noise } = this;
    this.serveFetch();
    this.serveData();
    this.checkRequests();
    sparcle.node.set(0);
    sparcle.report.set(0);
    sparcle.halt.set(0);
    sparcle.wake.set(this.lines.wake);
    sparcle.interruptLevel.set(devices.interruptLevel);
    devices.retires.set(sparcle.retired);
    devices.switches.set(sparcle.contextSwitched);
    devices.randomInterrupt.valid.set(disturbances.interrupts.and(noise.interrupt.eq(0)));
    devices.randomInterrupt.payload.set(noise.level);
    this.sent.valid.set(devices.sent.valid);
    this.sent.payload.set(devices.sent.payload);
    this.finishes.set(devices.finishes);
    this.errorMode.set(sparcle.errorMode);
    this.near.set(this.fetching);
  }

  private serveFetch(): void {
    const { fetching, noise } = this;
    const { fetch } = this.sparcle;
    const answers = this.disturbances.stalls.and(noise.fetchStall.eq(0)).not();
    const forbidden = isIn(fetching, "absent").or(
      isIn(fetching, "kernel").and(this.fetchingAsUser),
    );
    fetching.set(fetch.address);
    this.fetchingAsUser.set(fetch.supervisor.not());
    this.ram.fetchAddress.set(fetch.address);
    fetch.done.set(answers.and(forbidden.not()));
    fetch.fault.set(answers.and(forbidden));
    fetch.instruction.set(mux(fetch.done, this.ram.instruction, noise.instruction));
  }

  private serveData(): void {
    const { ram, devices, lines, noise } = this;
    const { stalls, faults } = this.disturbances;
    const { request, response, trapsEnabled, interruptWaiting } = this.sparcle.data;
    const { address, context, maySwitch } = request.payload;
    const device = isIn(address, "devices");
    const offered = request.valid.and(stalls.and(noise.dataStall.eq(0)).not());
    const unlucky = all(faults, trapsEnabled, device.not());
    const remote = any(isIn(address, "remote"), unlucky.and(noise.miss.eq(0).or(lines.pending)));
    const misses = remote.and(lines.present.not());
    const fault = (type: UInt | number): void => {
      response.fault.set(1);
      response.trap.set(type);
    };

    response.set({
      done: 0,
      fault: 0,
      trap: noise.data.truncate(8),
      data: noise.data,
      oddData: noise.data.not(),
      conditionValid: noise.data.bit(8),
      full: noise.data.bit(9),
    });
    when(offered, () => {
      when(isIn(address, "absent"), () => fault(TRAP.dataAccess))
        .elseWhen(isIn(address, "faulting"), () => fault(address.slice(10, 3)))
        .elseWhen(misses.and(maySwitch), () => fault(TRAP.remoteMiss))
        .elseWhen(misses, () => when(interruptWaiting, () => fault(TRAP.accessAborted)))
        .elseWhen(unlucky.and(noise.abort.eq(0)), () => fault(TRAP.accessAborted))
        .elseWhen(ram.refuses, () => fault(TRAP.fullEmpty))
        .otherwise(() => {
          response.done.set(1);
          response.data.set(mux(device, devices.data, ram.data));
          response.oddData.set(ram.oddData);
          response.conditionValid.set(ram.synchronising);
          response.full.set(ram.full);
        });
    });

    ram.request.set(request.payload);
    ram.performs.set(response.done.and(device.not()));
    devices.request.set(request.payload);
    devices.performs.set(response.done.and(device));
    devices.memoryPerforms.set(ram.performs);
    lines.running.set(context);
    lines.needs.set(offered.and(misses));
    lines.uses.set(offered.and(remote.or(unlucky)));
    lines.latency.set(mux(faults, noise.latency.extend(32), devices.latency));
  }

  private checkRequests(): void {
    const { request, response, nextAddress, trapsEnabled } = this.sparcle.data;
    const settled = request.payload.with({ maySwitch: 0 });
    this.announced.set(nextAddress);
    this.held.set(all(request.valid, response.done.not(), response.fault.not()));
    this.heldRequest.set(settled);
    when(this.held, () => {
      assert(request.valid.and(settled.eq(this.heldRequest)), "a held request changed");
    }).elseWhen(request.valid, () => {
      assert(settled.address.eq(this.announced), "a request's address was not announced");
    });
    assert(request.payload.maySwitch.implies(trapsEnabled), "may switch with traps disabled");
  }
}
