/** Reads a module object's fields: to name the hardware in them, and to stand in for its ports. */

import { describe, report } from "./builder.js";
import { Memory } from "./memory.js";
import { edgeOf } from "./netlist.js";
import type { Definition, Expression, Instance, Signal } from "./netlist.js";
import { joinName, nameParts, noteInstancePort, verilogName } from "./names.js";
import { LEAVES, partsOf, TYPE, Value } from "./value.js";

/** The members of Module that a subclass's field must not hide. */
const BUILDER_MEMBERS = [
  "input",
  "output",
  "inout",
  "wire",
  "reg",
  "memory",
  "instance",
  "build",
  "params",
];

const instances = new WeakMap<object, Instance>();

/** The instance that an object from `instance` stands for. */
export function instanceOf(standIn: object): Instance | undefined {
  return instances.get(standIn);
}

export function isContainer(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}

/** Reports fields that hide a member of Module. Returns whether there is one. */
export function checkShadowing(module: object, params: unknown): boolean {
  const hidden = Object.entries(module).filter(
    ([key, value]) => BUILDER_MEMBERS.includes(key) && !(key === "params" && value === params),
  );
  for (const [key, value] of hidden as [string, unknown][]) {
    const leaf = value instanceof Value ? value[LEAVES].at(0) : undefined;
    const origin = leaf?.kind === "signal" ? leaf.declaration.origin : undefined;
    report({
      code: "shadowed-builder",
      message: `the field '${key}' hides the module's own '${key}'`,
      fix: `rename the field; named("${key}") keeps the word in the Verilog`,
      origin: value instanceof Memory ? value.block.origin : origin,
    });
  }
  return hidden.length > 0;
}

/** Runs `build`, and reports each field that it gave another value in place of a declared signal. */
export function guardingFields(module: object, build: () => void): void {
  const before = Object.entries(module) as [string, unknown][];
  build();
  for (const [key, value] of before) {
    if (!(value instanceof Value) || Reflect.get(module, key) === value) continue;
    const leaf = value[LEAVES].at(0);
    if (leaf?.kind !== "signal" || leaf.declaration.value !== value) continue;
    if (leaf.role !== "register" && leaf.role !== "wire" && leaf.role !== "output") continue;
    report({
      code: "replaced-field",
      message: `build assigns to the field '${key}' with =, which does not drive its signal`,
      fix: `write this.${key}.set(…)`,
      origin: leaf.declaration.origin,
    });
  }
}

/** Names hardware after the fields that hold it, looking inside arrays and plain objects. */
export function nameFields(module: object): void {
  const seen = new Set<object>();
  const visit = (value: unknown, name: string): void => {
    if (typeof value !== "object" || value === null || seen.has(value)) return;
    seen.add(value);
    const instance = instances.get(value);
    if (value instanceof Value) nameParts(value, partsOf(value), name);
    else if (value instanceof Memory) value.block.name ??= name;
    else if (instance !== undefined) instance.name ??= name;
    else if (isContainer(value)) {
      for (const [key, item] of Object.entries(value))
        visit(item, joinName(name, verilogName(key)));
    }
  };
  for (const [key, value] of Object.entries(module)) {
    if (key !== "params") visit(value, verilogName(key));
  }
}

/** Names the instances that no field holds, and the signals on every instance's ports. */
export function nameInstances(definition: Definition): void {
  const counts = new Map<string, number>();
  for (const instance of definition.instances) {
    const base = instance.name ?? instance.definition.name;
    const count = counts.get(base) ?? 0;
    counts.set(base, count + 1);
    instance.name = count === 0 ? base : `${base}_${count}`;
    for (const [port, signal] of instance.connections) {
      signal.name = joinName(instance.name, port.name ?? "");
    }
  }
}

/** A wire with a name stays in the Verilog, where it tells a linter that this use of a reset is meant. */
export function nameAsyncResets({ otherDomains }: Definition): void {
  for (const { reset, resetStyle } of otherDomains.keys()) {
    const { node } = edgeOf(reset);
    if (resetStyle === "async" && node.kind === "signal" && node.role === "wire") {
      node.name ??= "async_reset";
    }
  }
}

export function checkPortNames(definition: Definition): void {
  const names = new Set<string | undefined>([undefined]);
  for (const port of definition.ports) {
    if (names.has(port.name)) {
      report({
        code: port.name === undefined ? "unnamed-port" : "duplicate-port",
        message: port.name === undefined ? "a port has no name" : `two ports are ${describe(port)}`,
        fix: "declare each port in a field of its own name",
        origin: port.declaration.origin,
      });
    }
    names.add(port.name);
  }
}

/** An object like `module` whose ports are the parent's signals on `instance`. */
export function standIn<M extends object>(module: M, instance: Instance): M {
  const outside = (leaf: Expression): Expression =>
    instance.connections.get(leaf as Signal) ?? leaf;
  const translate = (value: unknown): unknown => {
    if (value instanceof Value) {
      const isPort = value[LEAVES].some((leaf) => outside(leaf) !== leaf);
      if (!isPort) return value;
      const port = value[TYPE].wrap(value[LEAVES].map(outside));
      noteInstancePort(port, port[LEAVES]);
      return port;
    }
    if (!isContainer(value)) return value;
    if (Array.isArray(value)) return value.map(translate);
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, translate(item)]));
  };
  const result = Object.create(module) as M;
  for (const [key, value] of Object.entries(module)) {
    if (key === "params") continue;
    // Most fields are private, and the parent never asks for them.
    let translated: unknown;
    Object.defineProperty(result, key, { get: () => (translated ??= translate(value)) });
  }
  instances.set(result, instance);
  return result;
}
