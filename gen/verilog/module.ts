/** Prints one definition as a Verilog module. */

import { diagnose } from "../../hdl/lang/builder.js";
import { ElaborationError } from "../../hdl/lang/diagnostics.js";
import type {
  Assignment,
  Definition,
  Expression,
  Operation,
  Signal,
} from "../../hdl/lang/netlist.js";
import { printEffects, printPlusarg } from "./effects.js";
import { ExpressionPrinter } from "./expressions.js";
import { analyse } from "./logic.js";
import type { Item, Logic } from "./logic.js";
import { MemoryPrinter } from "./memories.js";
import { Namespace } from "./names.js";
import { needsCase, planNets } from "./nets.js";
import type { Nets } from "./nets.js";
import { printPickCase, printTree } from "./statements.js";
import { bitRange, block, indent, range } from "./text.js";

const CLOCK_PORTS = ["clk", "reset"];

/** What a module's text needs to know about the design around it. */
export interface Surroundings {
  readonly nameOf: (definition: Definition) => string;
  readonly isClocked: (definition: Definition) => boolean;
}

export class ModulePrinter {
  private readonly namespace = new Namespace();
  private readonly logic: Logic;
  private readonly itemNames = new Map<Item, string>();
  private readonly nets: Nets;
  private readonly printer: ExpressionPrinter;
  /** The signals that procedural blocks assign. */
  private readonly variables = new Set<Signal>();
  private readonly clockPorts: readonly string[];

  constructor(
    private readonly definition: Definition,
    private readonly surroundings: Surroundings,
  ) {
    this.clockPorts = surroundings.isClocked(definition) ? CLOCK_PORTS : [];
    this.logic = analyse(definition);
    const names = this.claimPorts();
    for (const item of this.logic.items) {
      if (item.kind === "instance" || item.kind === "memory") {
        const { name = "memory" } = item.kind === "instance" ? item.instance : item.memory;
        this.itemNames.set(item, this.namespace.claim(name));
      }
      if (item.kind === "combinational" || item.kind === "clocked") {
        for (const target of item.targets) this.variables.add(target);
      } else if (item.kind === "memory" && item.memory.latency === 1) {
        for (const { data } of item.memory.reads) this.variables.add(data);
      }
    }
    for (const signal of definition.plusargs.keys()) this.variables.add(signal);
    this.nets = planNets(this.logic, names, this.namespace);
    this.printer = new ExpressionPrinter(this.nets.names, this.namespace);
  }

  /** The lines of the module, from the opening parenthesis of its ports on. */
  print(): string[] {
    const { items, signals } = this.logic;
    const simple = (item: Item): boolean =>
      item.kind === "assign" && !this.wiresOf(item).some(needsCase);
    const printed = items.map((item) => [
      ...this.wiresOf(item).flatMap((wire) => this.wire(wire)),
      ...this.item(item),
    ]);
    const body = printed.flatMap((lines, i) =>
      i > 0 && !(simple(items[i]) && simple(items[i - 1])) ? ["", ...lines] : lines,
    );
    const initial = this.initialValues();
    const sections = [
      this.printer.labelDeclarations(),
      signals
        .filter(({ role }) => role !== "input" && role !== "output")
        .map((signal) => `${this.declare(signal)};`),
      initial,
      body,
      this.unusedSink(body),
    ].filter((section) => section.length > 0);
    const ports = [
      ...this.clockPorts.map((name) => `input  wire ${name}`),
      ...this.definition.ports.map((port) => `${port.role.padEnd(6)} ${this.declare(port)}`),
    ];
    return [
      ...indent(ports.map((port, i) => (i < ports.length - 1 ? `${port},` : port))),
      ");",
      ...sections.flatMap((section) => ["", ...indent(section)]),
      "",
      "endmodule",
    ];
  }

  private claimPorts(): Map<Expression, string> {
    for (const name of this.clockPorts) this.namespace.claim(name);
    const illegal = this.definition.ports.filter(({ name = "" }) => !this.namespace.tryClaim(name));
    if (illegal.length > 0) {
      const problems = illegal.map(({ name = "", declaration }) => ({
        code: "reserved-name",
        message: `a port cannot be called '${name}', which the Verilog needs for itself`,
        fix: "rename the field, or give the port another name with named",
        origin: declaration.origin,
      }));
      throw new ElaborationError(problems.map((problem) => diagnose(problem, this.definition)));
    }
    return new Map(this.definition.ports.map((port) => [port, port.name ?? ""]));
  }

  private wiresOf(item: Item): readonly Operation[] {
    return this.nets.wires.get(item) ?? [];
  }

  private declare(signal: Signal): string {
    return `${this.variables.has(signal) ? "reg " : "wire"} ${range(signal.width)}${this.printer.name(signal)}`;
  }

  private wire(node: Operation): string[] {
    const declared = `${range(node.width)}${this.printer.name(node)}`;
    if (needsCase(node)) return [`reg  ${declared};`, ...printPickCase(node, this.printer)];
    return [`wire ${declared} = ${this.printer.expand(node)};`];
  }

  /** In a block of its own: Icarus runs an initialiser too early for `always @*` to notice it. */
  private initialValues(): string[] {
    const { printer } = this;
    const registers = this.logic.signals.flatMap((signal) =>
      signal.role === "register" && signal.initial !== undefined
        ? `${printer.name(signal)} = ${printer.print(signal.initial)};`
        : [],
    );
    const plusargs = this.logic.signals.flatMap((signal) => {
      const key = this.definition.plusargs.get(signal);
      return key === undefined ? [] : printPlusarg(signal, key, printer);
    });
    return [...(registers.length > 0 ? block("initial", registers) : []), ...plusargs];
  }

  private item(item: Item): string[] {
    const { printer } = this;
    const name = this.itemNames.get(item) ?? "";
    const assignment =
      (operator: string) =>
      ({ target, low, value }: Assignment): string[] => {
        const part = value.width === target.width ? "" : bitRange(low, value.width);
        return [`${printer.name(target)}${part} ${operator} ${printer.print(value)};`];
      };
    switch (item.kind) {
      case "assign":
        return [`assign ${printer.name(item.target)} = ${printer.print(item.value)};`];
      case "combinational":
        return block(
          "always @*",
          printTree(item.tree, { printer, leaf: assignment("="), combinational: true }),
        );
      case "clocked":
        return this.clocked(
          item.targets,
          printTree(item.tree, { printer, leaf: assignment("<="), combinational: false }),
        );
      case "memory":
        return new MemoryPrinter(item.memory, name, printer, this.namespace).print();
      case "instance":
        return this.instance(item.instance.definition, name, item.ports);
      case "effects":
        return printEffects(item.tree, printer);
    }
  }

  private clocked(targets: readonly Signal[], body: readonly string[]): string[] {
    const resets = targets.flatMap((target) =>
      target.initial === undefined
        ? []
        : `${this.printer.name(target)} <= ${this.printer.print(target.initial)};`,
    );
    if (resets.length === 0) return block("always @(posedge clk)", body);
    const otherwise = body.length > 0 ? ["end else begin", ...indent(body)] : [];
    return block("always @(posedge clk)", [
      "if (reset) begin",
      ...indent(resets),
      ...otherwise,
      "end",
    ]);
  }

  private instance(
    child: Definition,
    name: string,
    ports: ReadonlyMap<Signal, Expression>,
  ): string[] {
    const connections = [
      ...(this.surroundings.isClocked(child) ? CLOCK_PORTS : []).map((port) => `.${port}(${port})`),
      ...[...ports].map(([port, value]) => {
        const text = port.role === "input" ? this.printer.print(value) : this.printer.name(value);
        return `.${port.name ?? ""}(${text})`;
      }),
    ];
    const listed = connections.map((line, i) => (i < connections.length - 1 ? `${line},` : line));
    return [`${this.surroundings.nameOf(child)} ${name} (`, ...indent(listed), ");"];
  }

  /** Gathers the bits that nothing reads into one wire, whose name tells a linter that they may be. */
  private unusedSink(body: readonly string[]): string[] {
    const nodes = [
      ...this.logic.signals.filter(({ role }) => role !== "output"),
      ...[...this.nets.wires.values()].flat(),
    ];
    const unused = [
      ...this.clockPorts.filter((port) => {
        const use = new RegExp(`[(! ]${port}\\)`);
        return !body.some((line) => use.test(line));
      }),
      ...nodes.flatMap((node) =>
        node.kind === "signal" && node.role === "instanceInput" ? [] : this.printer.unread(node),
      ),
    ];
    return unused.length === 0
      ? []
      : [`wire ${this.namespace.claim("unused")} = &{1'b0, ${unused.join(", ")}};`];
  }
}
