/** Timing constraints for the paths that cross between clocks. */

import { isMultiClock } from "../../hdl/lang/checks/crossings.js";
import { operandsOf } from "../../hdl/lang/dependencies.js";
import { assignedExpressions, driverTree } from "../../hdl/lang/drivers.js";
import { nest } from "../../hdl/lang/guards.js";
import { isCombinational, sameClock } from "../../hdl/lang/netlist.js";
import type { Definition, Expression, Instance, MemoryBlock } from "../../hdl/lang/netlist.js";
import type { Files } from "../system/files.js";
import { GENERATED_MARK } from "../system/output-folder.js";
import type { PrintedDesign } from "../verilog/printed.js";

/** One instance in the hierarchy. */
interface Scope {
  readonly definition: Definition;
  readonly path: string;
  readonly parent?: { readonly scope: Scope; readonly instance: Instance };
  /** What reads each node within a cycle, in this scope or a neighbouring one. */
  readonly readers: Map<Part, Node[]>;
  /** The same links, backwards. */
  readonly sources: Map<Part, Node[]>;
}
type Part = Expression | MemoryBlock;
type Node = readonly [Scope, Part];

/** A register or memory at which crossings end, and those at which they start, as patterns of cells. */
interface Crossing {
  readonly end: string;
  readonly starts: readonly string[];
}

function scopesOf({ top, modules }: PrintedDesign): Scope[] {
  const scopes: Scope[] = [{ definition: top, path: "", readers: new Map(), sources: new Map() }];
  for (const scope of scopes) {
    for (const { instance, name } of modules.get(scope.definition)?.instances ?? []) {
      const { definition } = instance;
      scopes.push({
        definition,
        path: `${scope.path}${name}/`,
        parent: { scope, instance },
        readers: new Map(),
        sources: new Map(),
      });
    }
  }
  return scopes;
}

function append(links: Map<Part, Node[]>, part: Part, node: Node): void {
  const nodes = links.get(part) ?? [];
  nodes.push(node);
  links.set(part, nodes);
}

function link(source: Node, reader: Node): void {
  append(source[0].readers, source[1], reader);
  append(reader[0].sources, reader[1], source);
}

function sourcesOf(node: Expression): readonly Expression[] {
  if (node.kind !== "signal") return operandsOf(node);
  if (isCombinational(node)) return assignedExpressions(driverTree(node));
  if (node.role !== "register") return [];
  const reset = node.initial ? [node.declaration.domain.reset] : [];
  return [...assignedExpressions(nest(node.assignments)), ...reset];
}

function linkWithin(scope: Scope): void {
  const { signals, memories, domain } = scope.definition;
  const nodes = new Set<Expression>(signals);
  const read = (source: Expression, node: Part): void => {
    link([scope, source], [scope, node]);
    nodes.add(source);
  };
  for (const memory of memories) {
    for (const { address, enable, data } of memory.reads) {
      for (const source of [address, enable]) read(source, data);
      link([scope, memory], [scope, data]);
    }
    for (const { address, enables, data } of memory.writes) {
      for (const source of [address, data, ...enables]) read(source, memory);
    }
  }
  for (const node of nodes) for (const source of sourcesOf(node)) read(source, node);
  if (scope.parent === undefined) return;
  const { scope: outer, instance } = scope.parent;
  link([outer, instance.domain.reset], [scope, domain.reset]);
  for (const [port, signal] of instance.connections) {
    if (port.role === "output") link([scope, port], [outer, signal]);
    else link([outer, signal], [scope, port]);
  }
  // A reset may be an expression that nothing else in the parent reads.
  const resets = new Set([instance.domain.reset]);
  for (const node of resets) {
    for (const source of operandsOf(node)) {
      link([outer, source], [outer, node]);
      resets.add(source);
    }
  }
}

function isState([{ definition }, node]: Node): boolean {
  if (!("kind" in node)) return true;
  if (node.kind !== "signal") return false;
  const isRead = (): boolean =>
    definition.memories.some(
      ({ latency, reads }) => latency === 1 && reads.some(({ data }) => data === node),
    );
  return node.role === "register" || (node.role === "memoryData" && isRead());
}

/** Where a value enters another domain: `crossing`, or the read of a RAM that another clock writes. */
function origins(scope: Scope): [at: Node, from: Node][] {
  const { signals, memories } = scope.definition;
  const foreignReads = memories.flatMap((memory) =>
    memory.reads
      .filter((read) => memory.writes.some((write) => !sameClock(write.domain, read.domain)))
      .map(({ data }) => [data, memory]),
  );
  const crossed = signals.filter(({ declaration }) => declaration.crosses === true);
  return [...crossed.map((signal) => [signal, signal]), ...foreignReads].map(([at, from]) => [
    [scope, at],
    [scope, from],
  ]);
}

/** The first state on each path from `start`, in one direction. */
function nearestState(start: Node, links: "readers" | "sources"): Node[] {
  const visited = new Map<Scope, Set<Part>>();
  const found: Node[] = [];
  const waiting = [start];
  for (const node of waiting) {
    const [scope, part] = node;
    const seen = visited.get(scope) ?? new Set();
    if (seen.has(part)) continue;
    visited.set(scope, seen.add(part));
    if (isState(node)) found.push(node);
    else for (const next of scope[links].get(part) ?? []) waiting.push(next);
  }
  return found;
}

/** Nothing, if it is not in the Verilog. */
function cellsOf({ modules }: PrintedDesign, [{ definition, path }, part]: Node): string[] {
  const module = modules.get(definition);
  const isMemory = !("kind" in part);
  const name = isMemory
    ? module?.memories.find(({ memory }) => memory.origin === part.origin)?.name
    : part.kind === "signal" && module?.signals().get(part);
  if (typeof name !== "string") return [];
  const suffixes = isMemory ? ["", "[*]", "_*"] : ["", "[*]"];
  return [suffixes.map((suffix) => `${path}${name}_reg${suffix}`).join(" ")];
}

function crossingsOf(design: PrintedDesign): Crossing[] {
  if (!isMultiClock(design.top)) return [];
  const scopes = scopesOf(design);
  scopes.forEach(linkWithin);
  const cells = (nodes: Node[]): string[] => nodes.flatMap((node) => cellsOf(design, node));
  const startsOf = new Map<string, Set<string>>();
  for (const [at, from] of scopes.flatMap(origins)) {
    const starts = cells(nearestState(from, "sources"));
    for (const end of cells(nearestState(at, "readers"))) {
      startsOf.set(end, new Set([...(startsOf.get(end) ?? []), ...starts]));
    }
  }
  return [...startsOf.keys()]
    .sort()
    .map((end) => ({ end, starts: [...(startsOf.get(end) ?? [])].sort() }));
}

const PURPOSE = [
  `# ${GENERATED_MARK}. Read it after the clocks are defined.`,
  "# A path into another clock's domain may take as long as the shortest period, whatever the clocks' phases.",
  "# That also keeps the bits of a Gray code within a cycle of each other. Do not declare the clocks",
  "# asynchronous as well, which would override it. A register inside a block RAM needs no constraint.",
];

function xdc(crossings: readonly Crossing[]): string[] {
  return [
    "set crossing_delay [get_property -min PERIOD [all_clocks]]",
    ...crossings.flatMap(({ end }) => [
      "",
      `set ends [get_cells -quiet {${end}}]`,
      'set others [get_clocks -quiet -filter "NAME != \\"[get_clocks -quiet -of_objects $ends]\\""]',
      "set_max_delay -quiet -datapath_only -from $others -to $ends $crossing_delay",
    ]),
  ];
}

function sdc(crossings: readonly Crossing[]): string[] {
  return [
    "# Set crossing_delay to that period first.",
    ...crossings.flatMap(({ end, starts }) => [
      "",
      `set ends [get_cells {${end}}]`,
      "set_max_delay $crossing_delay -from [all_clocks] -to $ends",
      // The paths to it from its own clock keep their hold checks.
      ...starts.map((start) => `set_false_path -hold -from [get_cells {${start}}] -to $ends`),
    ]),
  ];
}

/** None for a design with one clock. */
export function crossingConstraints(design: PrintedDesign): Files {
  const crossings = crossingsOf(design);
  const formats = crossings.length === 0 ? [] : Object.entries({ xdc, sdc });
  return new Map(
    formats.map(([format, lines]) => [
      `crossings.${format}`,
      [...PURPOSE, ...lines(crossings), ""].join("\n"),
    ]),
  );
}
