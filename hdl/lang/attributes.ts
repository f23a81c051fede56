/** Verilog attributes, and the values that they and a black box's parameters may take. */

import { report } from "./builder.js";
import { instanceOf } from "./fields.js";
import { Memory } from "./memory.js";
import type { Setting, Settings } from "./netlist.js";
import { describeJavaScript, expectName, LEAVES, pack, Value } from "./value.js";

/** A constant hardware value, such as `UInt(16).of(0xff00)`, keeps its width. */
export type VerilogValues = Readonly<
  Record<string, string | number | bigint | boolean | Value | undefined>
>;

function toSetting(key: string, value: unknown): Setting {
  if (typeof value === "string" || typeof value === "bigint") return value;
  if (typeof value === "boolean" || Number.isFinite(value)) return Number(value);
  const bits = value instanceof Value ? pack(value) : undefined;
  if (bits?.kind === "constant" && bits.width > 0) return bits;
  report({
    code: "not-constant",
    message: `'${key}' is ${describeJavaScript(value)}, which Verilog cannot take as a setting`,
    fix: "use a string, a number, a boolean or a constant such as UInt(8).of(3)",
  });
  return 0;
}

/** @internal */
export function toSettings(values: VerilogValues | undefined): Settings {
  const given = Object.entries(values ?? {}).filter(([, value]) => value !== undefined);
  return new Map(given.map(([key, value]) => [expectName(key), toSetting(key, value)]));
}

function holders(target: object): ({ attributes?: Settings } | undefined)[] {
  if (target instanceof Memory) return [target.block];
  if (!(target instanceof Value)) return [instanceOf(target)];
  return target[LEAVES].filter(({ width }) => width > 0).map((leaf) =>
    leaf.kind === "signal" && leaf.declaration.value === target ? leaf.declaration : undefined,
  );
}

/** Puts `(* key = value *)` on a port, wire, register, memory or instance, and returns that. */
export function attributes<T extends object>(target: T, values: VerilogValues): T {
  const settings = toSettings(values);
  for (const holder of holders(target)) {
    if (holder === undefined) {
      report({
        code: "bad-argument",
        message: `attributes was given ${describeJavaScript(target)} that is not a declaration`,
        fix: "pass a whole port, wire, register, memory or instance",
      });
    } else {
      holder.attributes = new Map([...(holder.attributes ?? []), ...settings]);
    }
  }
  return target;
}
