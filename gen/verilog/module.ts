/** Prints one definition as a Verilog module. */

import { diagnose } from "../../hdl/lang/builder.js";
import { ElaborationError } from "../../hdl/lang/diagnostics.js";
import { flatMapped } from "../../hdl/lang/lists.js";
import type {
  Assignment,
  Definition,
  Domain,
  Expression,
  Operation,
  Signal,
} from "../../hdl/lang/netlist.js";
import { printEffects, printPlusarg, printProperties } from "./effects.js";
import type { ProofRole } from "./effects.js";
import { ExpressionPrinter } from "./expressions.js";
import { printInstance } from "./instances.js";
import type { Item } from "./items.js";
import type { Logic } from "./logic.js";
import { MemoryPrinter } from "./memories.js";
import { isCppWord, Namespace } from "./names.js";
import { needsCase, planNets } from "./nets.js";
import type { Nets } from "./nets.js";
import type { PrintedModule } from "./printed.js";
import { lineComment } from "./sources.js";
import { printPickCase, printTree } from "./statements.js";
import { attributeList, bitRange, block, commaSeparated, indent, range } from "./text.js";

/** What a module's text needs to know about the design around it. */
export interface Surroundings {
  readonly nameOf: (child: Definition) => string;
  /** Whether a child uses a name itself. Verilator objects to an instance that is called so. */
  readonly uses: (child: Definition, name: string) => boolean;
  readonly proofRole: ProofRole | undefined;
}

export class ModulePrinter {
  readonly namespace = new Namespace();
  private readonly itemNames = new Map<Item, string>();
  private readonly nets: Nets;
  private readonly printer: ExpressionPrinter;
  /** The signals that procedural blocks assign. */
  private readonly variables = new Set<Signal>();
  private readonly clockPorts: readonly Signal[];

  constructor(
    private readonly definition: Definition,
    private readonly logic: Logic,
    private readonly surroundings: Surroundings,
  ) {
    const { clock, reset } = definition.domain;
    this.clockPorts = logic.clocked ? [clock, reset].filter((each) => each.kind === "signal") : [];
    const names = this.claimPorts();
    // Verilator treats a top module as an instance of its own name.
    this.namespace.tryClaim(definition.name);
    for (const item of logic.items) {
      if (item.kind === "instance") {
        const { name = "", definition: child } = item.instance;
        const wanted = surroundings.uses(child, name) ? `${name}_instance` : name;
        this.itemNames.set(item, this.namespace.claim(wanted));
      } else if (item.kind === "memory") {
        const { name = "memory", latency, reads } = item.memory;
        this.itemNames.set(item, this.namespace.claim(name));
        if (latency === 1) for (const { data } of reads) this.variables.add(data);
      } else if (item.kind === "combinational") {
        for (const target of item.targets) this.variables.add(target);
      }
    }
    for (const signal of definition.plusargs.keys()) this.variables.add(signal);
    for (const signal of logic.signals) if (signal.role === "register") this.variables.add(signal);
    this.nets = planNets(logic, names, this.namespace);
    for (const [value, owner] of this.nets.owners) {
      if (value.kind === "constant") continue;
      const procedural = value.kind === "signal" ? this.variables.has(value) : needsCase(value);
      if (procedural) this.variables.add(owner);
    }
    this.printer = new ExpressionPrinter(this.nets.names, this.namespace);
  }

  /** The lines of the module, from the opening parenthesis of its ports on. */
  print(): string[] {
    const { owners } = this.nets;
    const signals = this.logic.signals.filter((signal) => !owners.has(signal));
    const items = this.logic.items.filter(
      (item) => !this.isRenaming(item) || this.wiresOf(item).length > 0,
    );
    const simple = (item: Item): boolean =>
      item.kind === "assign" && !this.wiresOf(item).some(needsCase);
    const printed = items.map((item) => [
      ...this.wiresOf(item).flatMap((wire) => this.wire(wire)),
      ...(this.isRenaming(item) ? [] : this.item(item)),
    ]);
    const body = flatMapped(printed, (lines, i) =>
      i > 0 && !(simple(items[i]) && simple(items[i - 1])) ? ["", ...lines] : lines,
    );
    const initial = this.initialValues();
    const sections = [
      this.printer.labelDeclarations(),
      signals
        .filter(({ role }) => role !== "input" && role !== "output" && role !== "inout")
        .map((signal) => `${attributeList(signal.declaration.attributes)}${this.declare(signal)};`),
      initial,
      body,
      this.unusedSink(),
    ].filter((section) => section.length > 0);
    return [
      ...indent(this.portList()),
      ");",
      ...flatMapped(sections, (section) => ["", ...indent(section)]),
      "",
      "endmodule",
    ];
  }

  /** What `print` gives, in outline. */
  describe(): Omit<PrintedModule, "name"> {
    const { items, signals } = this.logic;
    let names: Map<Signal, string> | undefined;
    return {
      signals: () => (names ??= new Map(signals.map((each) => [each, this.printer.name(each)]))),
      memories: flatMapped(items, (item) =>
        item.kind === "memory" ? { memory: item.memory, name: this.itemNames.get(item) ?? "" } : [],
      ),
      ports: [...this.clockPorts, ...this.definition.ports],
      instances: flatMapped(items, (item) =>
        item.kind === "instance" ? { ...item, name: this.itemNames.get(item) ?? "" } : [],
      ),
      logic: items.filter(({ kind }) => kind !== "instance"),
    };
  }

  private claimPorts(): Map<Expression, string> {
    const ports = [...this.clockPorts, ...this.definition.ports];
    const illegal = ports.filter(({ name = "" }) => !this.namespace.tryClaim(name));
    if (illegal.length > 0) {
      const problems = illegal.map(({ name = "", declaration }) => ({
        code: "reserved-name",
        message: `a port cannot be called '${name}', which the Verilog needs for itself`,
        fix: "rename the field, or give the port another name with named",
        origin: declaration.origin,
      }));
      throw new ElaborationError(problems.map((problem) => diagnose(problem, this.definition)));
    }
    return new Map(ports.map((port) => [port, port.name ?? ""]));
  }

  private portList(): string[] {
    const ports = [...this.clockPorts, ...this.definition.ports];
    const lines = ports.map((port) => {
      const direction = port.role === "implicit" ? "input" : port.role;
      return `${attributeList(port.declaration.attributes)}${direction.padEnd(6)} ${this.declare(port)}`;
    });
    return commaSeparated(lines).flatMap((line, i) =>
      isCppWord(ports[i].name ?? "")
        ? ["// verilator lint_off SYMRSVDWORD", line, "// verilator lint_on SYMRSVDWORD"]
        : line,
    );
  }

  /** Whether the item assigns a signal the value that has taken its name. */
  private isRenaming(item: Item): boolean {
    return item.kind === "assign" && this.nets.owners.get(item.value) === item.target;
  }

  private wiresOf(item: Item): readonly Operation[] {
    return this.nets.wires.get(item) ?? [];
  }

  private declare(signal: Signal): string {
    return `${this.variables.has(signal) ? "reg " : "wire"} ${range(signal.width)}${this.printer.name(signal)}`;
  }

  private wire(node: Operation): string[] {
    const name = this.printer.name(node);
    if (this.nets.owners.has(node)) {
      return needsCase(node)
        ? printPickCase(node, this.printer)
        : [`assign ${name} = ${this.printer.expand(node)};`];
    }
    const declared = range(node.width) + name;
    if (needsCase(node)) return [`reg  ${declared};`, ...printPickCase(node, this.printer)];
    return [`wire ${declared} = ${this.printer.expand(node)};`];
  }

  /** In a block of its own: Icarus runs an initialiser too early for `always @*` to notice it. */
  private initialValues(): string[] {
    const { printer } = this;
    const registers = flatMapped(this.logic.signals, (signal) =>
      signal.role === "register" && signal.initial !== undefined
        ? `${printer.name(signal)} = ${printer.print(signal.initial)};`
        : [],
    );
    const plusargs = flatMapped(this.logic.signals, (signal) => {
      const key = this.definition.plusargs.get(signal);
      return key === undefined ? [] : printPlusarg(signal, key, printer);
    });
    const first = this.logic.signals.find(
      ({ role, initial }) => role === "register" && initial !== undefined,
    );
    if (first === undefined) return plusargs;
    return [
      ...lineComment(first.declaration.declaredAt),
      ...block("initial", registers),
      ...plusargs,
    ];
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
      case "tristate": {
        const [enable, value] = [item.enable, item.value].map((each) => printer.operand(each));
        return [`assign ${printer.pin(item.pin)} = ${enable} ? ${value} : ${item.pin.width}'bz;`];
      }
      case "combinational": {
        const body = printTree(item.tree, { printer, leaf: assignment("=") });
        return [...lineComment(item.site), ...block("always @*", body)];
      }
      case "clocked": {
        const body = printTree(item.tree, { printer, leaf: assignment("<=") });
        return [...lineComment(item.site), ...this.clocked(item.domain, item.targets, body)];
      }
      case "memory":
        return new MemoryPrinter(item.memory, name, printer, this.namespace).print();
      case "instance":
        return printInstance(
          item,
          this.surroundings.nameOf(item.instance.definition),
          name,
          printer,
        );
      case "effects": {
        const { proofRole } = this.surroundings;
        return proofRole === undefined
          ? printEffects(item.domain, item.tree, printer)
          : printProperties(item.domain, item.tree, printer, proofRole);
      }
    }
  }

  private clocked(domain: Domain, targets: readonly Signal[], body: readonly string[]): string[] {
    const resets = flatMapped(targets, (target) =>
      target.initial === undefined
        ? []
        : `${this.printer.name(target)} <= ${this.printer.print(target.initial)};`,
    );
    if (resets.length === 0 || domain.resetStyle === "none") {
      return block(this.printer.always(domain), body);
    }
    const otherwise = body.length > 0 ? ["end else begin", ...indent(body)] : [];
    return block(this.printer.always(domain, true), [
      `if (${this.printer.edge(domain.reset).high}) begin`,
      ...indent(resets),
      ...otherwise,
      "end",
    ]);
  }

  /** Gathers the bits that nothing reads into one wire, whose name tells a linter that they may be. */
  private unusedSink(): string[] {
    const nodes = [
      ...this.clockPorts,
      ...this.logic.signals.filter(({ role }) => role !== "output" && role !== "instanceInput"),
      ...[...this.nets.wires.values()].flat(),
    ];
    const unused = flatMapped(nodes, (node) =>
      this.nets.owners.has(node) ? [] : this.printer.unread(node),
    );
    return unused.length === 0
      ? []
      : [`wire ${this.namespace.claim("unused")} = &{1'b0, ${unused.join(", ")}};`];
  }
}
