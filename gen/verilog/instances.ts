/** Prints the instances of modules and black boxes. */

import type { Expression, Signal } from "../../hdl/lang/netlist.js";
import type { ExpressionPrinter } from "./expressions.js";
import type { InstanceItem } from "./items.js";
import { attributeList, commaSeparated, indent, setting } from "./text.js";

export function printInstance(
  { instance, ports, clocked }: InstanceItem,
  moduleName: string,
  name: string,
  printer: ExpressionPrinter,
): string[] {
  const { domain, definition, attributes } = instance;
  const joined = ({ role }: Signal, value: Expression): string => {
    if (role === "inout") return printer.pin(value);
    return role === "input" ? printer.print(value) : printer.name(value);
  };
  const connections = [
    ...(clocked ? (["clock", "reset"] as const) : []).flatMap((which) => {
      const port = definition.domain[which];
      return port.kind === "signal" ? `.${port.name ?? ""}(${printer.print(domain[which])})` : [];
    }),
    ...[...ports].map(([port, value]) => `.${port.name ?? ""}(${joined(port, value)})`),
  ];
  const parameters = [...(definition.external?.parameters ?? [])].map(
    ([key, value]) => `.${key}(${setting(value)})`,
  );
  const kind = attributeList(attributes) + moduleName;
  const head =
    parameters.length === 0
      ? [`${kind} ${name} (`]
      : [`${kind} #(`, ...indent(commaSeparated(parameters)), `) ${name} (`];
  const lines = [...head, ...indent(commaSeparated(connections)), ");"];
  // A black box need declare only the ports that are used.
  if (definition.external === undefined) return lines;
  return ["// verilator lint_off PINMISSING", ...lines, "// verilator lint_on PINMISSING"];
}
