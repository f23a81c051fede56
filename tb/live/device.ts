/** The module as a live bench sees it: each of its signals leads to where that can be read or set. */

import { closest } from "fastest-levenshtein";
import { unsigned } from "../../hdl/lang/bits.js";
import { newSignal } from "../../hdl/lang/builder.js";
import { instanceOf, isContainer } from "../../hdl/lang/fields.js";
import type { UInt } from "../../hdl/lang/index.js";
import { Memory } from "../../hdl/lang/memory.js";
import type { Expression, Signal } from "../../hdl/lang/netlist.js";
import { describeJavaScript, LEAVES, typeOf, Value } from "../../hdl/lang/value.js";
import { misuse } from "../lang/places.js";
import type { Harness, PortSlots } from "./harness.js";
import type { Probe, Probes, Scope } from "./probes.js";

export interface Source extends PortSlots {
  readonly probe?: Probe;
  readonly address?: number;
}

export class Device {
  /** What the bench's function gets. Instances share a definition, so each has copies of its signals. */
  readonly view: object;
  private readonly sources = new WeakMap<Signal, Source>();
  /** The path of each memory of the view. */
  private readonly memories = new WeakMap<object, string>();

  constructor(
    private readonly harness: Harness,
    private readonly probes: Probes,
  ) {
    this.view = this.viewOf(harness.device, probes.top);
  }

  sourceOf(signal: Signal): Source {
    const source = this.sources.get(signal);
    if (source === undefined) {
      misuse("this signal is not part of the bench's module", "take it from this bench's dut");
    }
    if ((source.driven ?? source.sensed ?? source.probe) !== undefined) return source;
    return this.refuseAbsent(signal.name ?? "", signal.role === "register");
  }

  /** A register or wire, by its path. */
  signal(path: string): UInt {
    const probe = this.find(path);
    if (probe.depth !== undefined) misuse(`${path} is a memory`, "read it with word");
    return unsigned(this.newSignal(path, { probe }, probe.width));
  }

  /** One word of a memory of the view, or of one that is given by its path. */
  word(memory: unknown, address: number | bigint): Value {
    const known = memory instanceof Memory ? this.memories.get(memory) : undefined;
    if (known !== undefined && !this.probes.byPath.has(known)) this.refuseAbsent(known, true);
    const probe = this.find(known ?? memory);
    const { path, depth, width } = probe;
    if (depth === undefined) misuse(`${path} is not a memory`, "read it with signal");
    const index = typeof address === "bigint" ? Number(address) : address;
    if (!(Number.isInteger(index) && index >= 0 && index < depth)) {
      const given = describeJavaScript(address).replace("the number ", "");
      misuse(`${path} has no word ${given}`, `use an address from 0 to ${depth - 1}`);
    }
    const bits = this.newSignal(`${path}[${index}]`, { probe, address: index }, width);
    return memory instanceof Memory ? (memory as Memory<Value>).type.unpack(bits) : unsigned(bits);
  }

  private find(path: unknown): Probe {
    if (typeof path !== "string") {
      misuse(`${describeJavaScript(path)} is not in the module`, "give a path, or a memory of dut");
    }
    const { byPath } = this.probes;
    const probe = byPath.get(path);
    if (probe !== undefined) return probe;
    const nearest = byPath.size > 0 ? `; the nearest is ${closest(path, [...byPath.keys()])}` : "";
    return misuse(
      `there is no '${path}' that can be read`,
      `give a path below the module, as in the waveform${nearest}`,
    );
  }

  private refuseAbsent(path: string, isState: boolean): never {
    if (!isState && !this.probes.hasWires) {
      misuse(`${path} is a wire within a large design`, "read a register, a memory or a port");
    }
    return misuse(
      `${path} is not in the Verilog: nothing there uses it, or it was folded away`,
      "bring it out through a port",
    );
  }

  private newSignal(name: string, source: Source, width: number, like?: Signal): Signal {
    const { top } = this.harness.design;
    const { role, declaration } = like ?? top.ports[0];
    const signal = Object.assign(newSignal(top, role, width, declaration), { name });
    this.sources.set(signal, source);
    return signal;
  }

  private copyOf(signal: Signal, { prefix, module }: Scope): Signal {
    const path = prefix + (module?.signals().get(signal) ?? signal.name ?? "an unnamed signal");
    const probe = module?.signals().has(signal) === true ? this.probes.byPath.get(path) : undefined;
    const slots = prefix === "" ? this.harness.ports.get(signal) : undefined;
    return this.newSignal(path, slots ?? { probe }, signal.width, signal);
  }

  private viewOf(standIn: object, scope: Scope): object {
    const { prefix, module: printed } = scope;
    const copies = new Map<Expression, Expression>();
    const ownLeaf = (leaf: Expression): Expression => {
      if (leaf.kind === "constant") return leaf;
      let copy = copies.get(leaf);
      if (copy === undefined) {
        copy =
          leaf.kind === "signal"
            ? (this.throughPort(leaf, scope) ?? this.copyOf(leaf, scope))
            : { ...leaf, operands: leaf.operands.map(ownLeaf) };
        copies.set(leaf, copy);
      }
      return copy;
    };
    const translate = (value: unknown): unknown => {
      if (value instanceof Value) return typeOf(value).wrap(value[LEAVES].map(ownLeaf));
      if (value instanceof Memory) {
        const { origin, name = "a memory" } = value.block;
        const found = printed?.memories.find(({ memory }) => memory.origin === origin);
        const copy = Object.create(value) as object;
        this.memories.set(copy, prefix + (found?.name ?? name));
        return copy;
      }
      const instance = value instanceof Object ? instanceOf(value) : undefined;
      if (instance !== undefined) {
        const found = printed?.instances.find(
          (each) => each.instance.connections === instance.connections,
        );
        const path = `${prefix}${found?.name ?? instance.name ?? ""}.`;
        return this.viewOf(value as object, this.probes.scope(path, found?.instance.definition));
      }
      if (!isContainer(value)) return value;
      if (Array.isArray(value)) return value.map(translate);
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, translate(item)]));
    };
    const module = Object.getPrototypeOf(standIn) as object;
    const view = Object.create(module) as object;
    for (const [key, value] of Object.entries(module)) {
      if (key === "params") continue;
      let translated: unknown;
      Object.defineProperty(view, key, { get: () => (translated ??= translate(value)) });
    }
    return view;
  }

  /** A module's signal on the port of one of its instances is read as that port. */
  private throughPort(signal: Signal, { prefix, module }: Scope): Signal | undefined {
    if (!signal.role.startsWith("instance")) return undefined;
    for (const { name, instance } of module?.instances ?? []) {
      for (const [port, outside] of instance.connections) {
        if (outside !== signal) continue;
        return this.copyOf(port, this.probes.scope(`${prefix}${name}.`, instance.definition));
      }
    }
    return undefined;
  }
}
