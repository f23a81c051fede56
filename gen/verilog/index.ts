/** Turns a design into Verilog-2005, one module a file. */

import { createHash } from "node:crypto";
import { fail } from "../../hdl/lang/builder.js";
import type { Definition, Design, External } from "../../hdl/lang/netlist.js";
import { describeJavaScript, expectName } from "../../hdl/lang/value.js";
import type { ProofRole } from "./effects.js";
import { findGlitchSensitive } from "./glitches.js";
import { analyse } from "./logic.js";
import type { Context, Logic } from "./logic.js";
import { nameModules } from "./module-names.js";
import type { Use } from "./module-names.js";
import { ModulePrinter } from "./module.js";
import type { Surroundings } from "./module.js";
import { summarise } from "./printed.js";
import type { ModuleSummary, PrintedDesign } from "./printed.js";
import { Reuse } from "./reuse.js";
import type { ModuleFile, ModuleText } from "./reuse.js";
import { fileComment, withoutSourceComments } from "./sources.js";
import { GENERATED_LINE, wrap } from "./text.js";

export { ASSERTION_MARK } from "./text.js";
export { siteText, withoutSourceLines } from "./sources.js";

export interface VerilogOptions {
  /** Put before every module's name, to keep it apart from others in a larger project. */
  readonly prefix?: string;
  /** @internal Emits properties for a prover, in place of the statements for simulation. */
  readonly proofRole?: ProofRole;
  /** @internal Shared by the designs of a batch. */
  readonly reuse?: Reuse;
  /** @internal The batch's later designs keep this one's modules, byte for byte. */
  readonly ships?: boolean;
}

export interface Verilog {
  /** The name of the top module. */
  readonly top: string;
  /** From file name to text. Each module comes after those that it instantiates. */
  readonly files: ReadonlyMap<string, string>;
  /** @internal */
  readonly hierarchy?: readonly ModuleSummary[];
}

/** The text that one or more definitions share. */
interface Distinct extends Omit<ModuleText, "printer"> {
  readonly definitions: Definition[];
  readonly uses: Use[];
}

/** Marks a module's id within a text. The emitter escapes it in users' strings. */
const MARK = "\u0001";

function hash(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

/** The definitions that live instances lead to, each after those that it instantiates. */
function findUsed(
  design: Design,
  verbatim: boolean,
  reuse: Reuse,
): Map<Definition, Logic | undefined> {
  const { top, definitions } = design;
  const logic = new Map<Definition, Logic>();
  const context: Context = {
    outlineOf: (child) => logic.get(child) ?? { clocked: false, essential: true },
    glitchSensitive: findGlitchSensitive(design),
    verbatim,
  };
  for (const each of definitions.filter(({ external }) => external === undefined)) {
    const sensitive = each.signals.filter((signal) => context.glitchSensitive.has(signal));
    logic.set(
      each,
      reuse.logic.of(each, [verbatim, ...sensitive], () => analyse(each, context)),
    );
  }
  const used = new Set([top]);
  for (const definition of used) {
    for (const item of logic.get(definition)?.items ?? []) {
      if (item.kind === "instance") used.add(item.instance.definition);
    }
  }
  return new Map(
    definitions.filter((each) => used.has(each)).map((each) => [each, logic.get(each)]),
  );
}

function printModule(definition: Definition, logic: Logic, around: Surroundings): ModuleText {
  const printer = new ModulePrinter(definition, logic, around);
  const text = printer.print().map(wrap).join("\n");
  return { printer, text, id: hash(definition.name + withoutSourceComments(text)).slice(0, 16) };
}

function findDistinct(
  used: ReadonlyMap<Definition, Logic | undefined>,
  proofRole: ProofRole | undefined,
  printers: Map<Definition, ModulePrinter>,
  reuse: Reuse,
): Map<Definition, Distinct> {
  const distinctOf = new Map<Definition, Distinct>();
  const byId = new Map<string, Distinct>();
  const surroundings: Surroundings = {
    nameOf: (child) => child.external?.name ?? `${MARK}${distinctOf.get(child)?.id ?? ""}`,
    uses: (child, name) =>
      (name !== child.name && printers.get(child)?.namespace.has(name) === true) ||
      child.ports.some((port) => port.name === name),
    proofRole,
  };
  for (const [definition, logic] of used) {
    if (logic === undefined) continue;
    const children = definition.instances.map((each) => printers.get(each.definition));
    const { printer, text, id } = reuse.texts.of(definition, [logic, proofRole, ...children], () =>
      printModule(definition, logic, surroundings),
    );
    const distinct = byId.get(id) ?? { definitions: [], uses: [], id, text };
    for (const item of byId.has(id) ? [] : logic.items) {
      if (item.kind !== "instance") continue;
      const { name = "", definition: child } = item.instance;
      distinctOf.get(child)?.uses.push({ name, parent: distinct });
    }
    distinct.definitions.push(definition);
    byId.set(id, distinct);
    distinctOf.set(definition, distinct);
    printers.set(definition, printer);
  }
  return distinctOf;
}

/** The Verilog that black boxes bring with them. Several may share one text. */
function externalFiles(externals: readonly External[]): [string, string][] {
  const nameOf = new Map<string, string>();
  for (const { name, source } of externals) {
    if (source !== undefined && !nameOf.has(source)) nameOf.set(source, `${name}.v`);
  }
  return [...nameOf].map(([source, name]) => [name, source]);
}

/** Names the modules, and gives each its file, by id. */
function makeFiles(
  modules: readonly Distinct[],
  prefix: string,
  externals: readonly External[],
  { shipped }: Reuse,
): { nameOf: (id: string | undefined) => string; files: Map<string, ModuleFile> } {
  const taken = [...externals, ...shipped.values()].map(({ name }) => name);
  const settled = modules.flatMap((each) => {
    const file = shipped.get(each.id);
    return file === undefined ? [] : [[each, file.name] as const];
  });
  const chosen = nameModules(modules, prefix, taken, new Map(settled));
  const names = new Map(modules.map((each) => [each.id, chosen.get(each)]));
  const nameOf = (id: string | undefined): string => names.get(id ?? "") ?? "";
  const fileOf = ({ id, text, definitions }: Distinct): ModuleFile => ({
    name: nameOf(id),
    text: [
      GENERATED_LINE,
      ...fileComment(definitions[0].site),
      "`default_nettype none",
      "",
      `module ${nameOf(id)} (`,
      text.replace(new RegExp(`${MARK}(\\w+)`, "g"), (_, child: string) => nameOf(child)),
      "",
      "`default_nettype wire",
      "",
    ].join("\n"),
  });
  const files = new Map(modules.map((each) => [each.id, shipped.get(each.id) ?? fileOf(each)]));
  return { nameOf, files };
}

function checkArguments(design: Design, prefix: string): void {
  const top = (design as Partial<Design> | undefined)?.top;
  if (top === undefined || top.external !== undefined) {
    fail({
      code: "bad-argument",
      message: `emitVerilog was given ${top ? "a black box" : describeJavaScript(design)}`,
      fix: "pass the result of elaborate(Class, params), for a class that extends Module",
    });
  }
  if (prefix !== "") expectName(prefix);
}

/** The output is the same, byte for byte, on every run and machine. */
export function emitVerilog(design: Design, options?: VerilogOptions): Verilog {
  const { top, files, printed } = emitDescribed(design, options);
  return { top, files, hierarchy: summarise(printed) };
}

/** The same, and the structure of what was printed. */
export function emitDescribed(
  design: Design,
  options?: VerilogOptions,
): Verilog & { readonly printed: PrintedDesign } {
  const prefix = options?.prefix ?? "";
  checkArguments(design, prefix);
  const reuse = options?.reuse ?? new Reuse();
  const used = findUsed(design, options?.proofRole !== undefined, reuse);
  const externals = [...used.keys()].flatMap(({ external }) => external ?? []);
  const printers = new Map<Definition, ModulePrinter>();
  const distinctOf = findDistinct(used, options?.proofRole, printers, reuse);
  const modules = [...new Set(distinctOf.values())];
  const { nameOf, files } = makeFiles(modules, prefix, externals, reuse);
  if (options?.ships === true) reuse.shipped = files;
  const described = [...printers].map(([definition, printer]) => {
    const name = nameOf(distinctOf.get(definition)?.id);
    return [definition, { name, ...printer.describe() }] as const;
  });
  return {
    printed: { top: design.top, modules: new Map(described) },
    top: nameOf(distinctOf.get(design.top)?.id),
    files: new Map([
      ...externalFiles(externals),
      ...[...files.values()].map(({ name, text }) => [`${name}.v`, text] as const),
    ]),
  };
}
