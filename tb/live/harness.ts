/** Places a live bench's module in a top whose two ports hold all of its inputs and outputs. */

import { unsigned } from "../../hdl/lang/bits.js";
import { fail } from "../../hdl/lang/builder.js";
import { concat, constant, resize } from "../../hdl/lang/expression.js";
import { instanceOf } from "../../hdl/lang/fields.js";
import {
  type Design,
  elaborate,
  instance,
  Module,
  type ModuleClass,
  net,
  type ResetStyle,
  tristate,
  UInt,
} from "../../hdl/lang/index.js";
import { type Expression, type Instance, MAX_WIDTH, type Signal } from "../../hdl/lang/netlist.js";

/** Some hexadecimal digits of one of the two ports, counted from the left. */
export interface Slot {
  /** Its place among that port's slots. */
  readonly index: number;
  readonly start: number;
  readonly digits: number;
}

/** An input has only `driven`, an output only `sensed`, and an inout all three. */
export interface PortSlots {
  readonly driven?: Slot;
  readonly enable?: Slot;
  readonly sensed?: Slot;
}

export interface Harness {
  readonly design: Design;
  /** What `instance` gave. */
  readonly device: object;
  readonly inputs: readonly Slot[];
  readonly outputs: readonly Slot[];
  /** By each port of the device's definition. */
  readonly ports: ReadonlyMap<Signal, PortSlots>;
}

export function digitsOf(slots: readonly Slot[]): number {
  const last = slots.at(-1);
  return last === undefined ? 0 : last.start + last.digits;
}

function addSlot(slots: Slot[], width: number): Slot {
  const slot = { index: slots.length, start: digitsOf(slots), digits: Math.ceil(width / 4) };
  slots.push(slot);
  if (4 * digitsOf(slots) <= MAX_WIDTH) return slot;
  return fail({
    code: "bad-bench",
    message: `a live bench's module has more than ${MAX_WIDTH} bits of inputs, or of outputs`,
    fix: "test it with a recorded bench, or place it in a module with narrower ports",
  });
}

function layOut({ connections }: Instance): Pick<Harness, "inputs" | "outputs" | "ports"> {
  const [inputs, outputs]: Slot[][] = [[], []];
  const ports = new Map<Signal, PortSlots>();
  for (const port of connections.keys()) {
    ports.set(port, {
      driven: port.role === "output" ? undefined : addSlot(inputs, port.width),
      enable: port.role === "inout" ? addSlot(inputs, 1) : undefined,
      sensed: port.role === "input" ? undefined : addSlot(outputs, port.width),
    });
  }
  // Verilog has no port without bits.
  for (const slots of [inputs, outputs]) if (slots.length === 0) addSlot(slots, 1);
  return { inputs, outputs, ports };
}

export function elaborateHarness<P>(
  Class: ModuleClass<P, Module<unknown>>,
  params: P,
  resetStyle: ResetStyle | undefined,
): Harness {
  let made: Omit<Harness, "design"> | undefined;

  class LiveHarness extends Module {
    protected build(): void {
      const device = instance(Class, params, "dut");
      const placed = instanceOf(device) as Instance;
      const { inputs, outputs, ports } = (made = { device, ...layOut(placed) });
      const given = this.input(UInt(4 * digitsOf(inputs))).named("inputs");
      const bitsOf = ({ start, digits }: Slot, width: number): UInt => {
        const low = given.width - 4 * (start + digits);
        return given.slice(low + width - 1, low);
      };
      const results: Expression[] = outputs.map(({ digits }) => constant(0n, 4 * digits));
      for (const [port, signal] of placed.connections) {
        const { driven, enable, sensed } = ports.get(port) as PortSlots;
        let seen = unsigned(signal);
        if (driven !== undefined && enable !== undefined) {
          seen = net(UInt(port.width));
          unsigned(signal).set(seen);
          tristate(seen, bitsOf(driven, port.width), bitsOf(enable, 1).msb);
        } else if (driven !== undefined) {
          signal.scripted = true;
          seen.set(bitsOf(driven, port.width));
        }
        if (sensed !== undefined)
          results[sensed.index] = resize(seen.bits, 4 * sensed.digits, false);
      }
      const result = unsigned(concat(results));
      this.output(UInt(result.width)).named("outputs").set(result);
    }
  }
  const design = elaborate(LiveHarness, undefined, { resetStyle });
  return { design, ...(made as Omit<Harness, "design">) };
}
