/** The program's way to the host: its output, and how it ends. */

import { DeviceBus } from "../defs/device-bus.js";
import { HostEventKind, HostPort } from "../defs/host.js";
import { type Register, serveRegisters } from "../defs/register-decoder.js";
import { NODE_REGISTERS } from "../defs/registers.js";
import { type Like, Module, mux, type ValueOf } from "../lang/index.js";

/** A store becomes one event, and is held until the host ring takes it. */
export class Console extends Module {
  readonly bus = this.input(DeviceBus);
  readonly host = this.output(HostPort);

  protected build(): void {
    const { event, idle } = this.host;
    event.valid.set(0);
    event.payload.set({ kind: "exit", data: this.bus.request.payload.data });
    serveRegisters(this.bus, NODE_REGISTERS, {
      stdout: this.stream("stdout"),
      stderr: this.stream("stderr"),
      returned: this.sending("returned"),
      exit: this.sending("exit"),
      trapPc: this.sending("trapPc"),
      trapType: this.sending("trapType"),
      hostSync: { onRead: (access) => access.waitFor(idle) },
    });
  }

  private stream(name: "stdout" | "stderr"): Register {
    const isByte = this.bus.request.payload.size.eq("byte");
    return this.sending(mux(isByte, HostEventKind.of(`${name}Byte`), `${name}Word`));
  }

  private sending(kind: Like<ValueOf<typeof HostEventKind>>): Register {
    const { event } = this.host;
    return {
      onWrite: (_, access) => {
        event.valid.set(1);
        event.payload.kind.set(kind);
        access.waitFor(event.ready);
      },
    };
  }
}
