/** Gives signals their names, and speaks up where a name cannot be given. */

import { currentBatch } from "./batch.js";
import { activeBuilder, checkOwned, describe, report, warn } from "./builder.js";
import { ALL_FRAMES, captureOrigin, isLibraryCall } from "./diagnostics.js";
import { memoised } from "./memoised.js";
import type { Expression, Signal } from "./netlist.js";

export interface NameOptions {
  /** Keeps the name letter for letter, and replaces any that the value has. */
  readonly exact?: boolean;
}

/** One bit vector of a value, and the field names that lead to it. */
export interface Part {
  readonly leaf: Expression;
  readonly path: string;
}

const EXACT = "pass { exact: true } as the second argument of named";

/** The values that have a name, and those that stand for an instance's ports. */
const named = new WeakSet<object>();
const instancePorts = new WeakMap<Expression, object>();

/** Snake case, except in a black box, whose ports are named already. */
export function verilogName(name: string): string {
  return activeBuilder()?.definition.external === undefined ? snakeCase(name) : name;
}

export const snakeCase = memoised((name) =>
  name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/([A-Z])([A-Z][a-z])/g, "$1_$2")
    .replace(/\W/g, "_")
    .toLowerCase(),
);

export function joinName(prefix: string, suffix: string): string {
  return suffix === "" ? prefix : `${prefix}_${suffix}`;
}

/** Names what has no name yet. A signal takes it only from the value that declared it. */
export function nameParts(value: object, parts: readonly Part[], name: string): void {
  for (const { leaf, path } of parts) {
    if (leaf.kind === "constant") continue;
    if (leaf.kind === "signal" && leaf.declaration.value !== value) continue;
    leaf.name ??= joinName(name, path);
  }
  named.add(value);
}

export function noteInstancePort(value: object, leaves: readonly Expression[]): void {
  for (const leaf of leaves) instancePorts.set(leaf, value);
}

/** Whether `value` is `whole`, or one of its fields or items at any depth. */
function isWithin(value: object, whole: unknown): boolean {
  if (typeof whole !== "object" || whole === null) return false;
  return whole === value || Object.values(whole).some((member) => isWithin(value, member));
}

function isPort({ role }: Signal): boolean {
  return role === "input" || role === "output" || role === "inout";
}

function warnUser(message: string, fix: string): void {
  if (currentBatch() !== undefined) return;
  const origin = captureOrigin(ALL_FRAMES);
  if (!isLibraryCall(origin)) warn({ code: "ignored-name", message, fix, origin });
}

/**
 * An operator may give back a constant or one of its operands, as `a.and(1)` does. That leaves
 * nothing to name, and is no slip.
 */
export function nameIfFree(value: object, parts: readonly Part[], given: string): void {
  const [name, hadName] = [verilogName(given), named.has(value)];
  nameParts(value, parts, name);
  for (const { leaf, path } of parts) {
    if (leaf.kind === "constant") continue;
    const call = `named("${given}")`;
    if (leaf.name === joinName(name, path)) {
      const isCamelCase = /^[a-z][A-Za-z\d]*$/.test(given);
      if (leaf.kind !== "signal" || !isPort(leaf) || name === given || isCamelCase) continue;
      warnUser(`${call} gives the port the name '${name}'`, `to keep the capitals, ${EXACT}`);
    } else if (isWithin(value, instancePorts.get(leaf))) {
      warnUser(
        `${call} cannot rename an instance's port`,
        "name the instance, or a wire of its own",
      );
    } else if (leaf.kind === "signal" && leaf.role === "implicit") {
      warnUser(`${call} does not rename the module's ${describe(leaf)}`, EXACT);
    } else if (leaf.kind === "signal" && leaf.declaration.value !== value) {
      if (!isWithin(value, leaf.declaration.value)) continue;
      warnUser(`${call} does not rename one field or item of a declaration`, EXACT);
    } else if (hadName) {
      warnUser(`${call} does not rename ${describe(leaf)}, which has a name already`, EXACT);
    } else {
      continue;
    }
    return;
  }
}

export function nameExactly(parts: readonly Part[], name: string): void {
  for (const { leaf, path } of parts.filter(({ leaf }) => leaf.width > 0)) {
    checkOwned(leaf);
    const isInstances = leaf.kind === "signal" && leaf.role.startsWith("instance");
    if (leaf.kind === "constant" || isInstances) {
      report({
        code: "bad-name",
        message: `${isInstances ? "an instance's port" : "a constant"} cannot be called '${name}'`,
        fix: "set a wire to it, and name the wire",
      });
      return;
    }
    leaf.name = joinName(name, path);
  }
}
