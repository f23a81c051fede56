/** Timing constraints for the paths that cross between clocks. */

import { isMultiClock } from "../../hdl/lang/checks/crossings.js";
import { operandsOf } from "../../hdl/lang/dependencies.js";
import { assignedExpressions, driverTree } from "../../hdl/lang/drivers.js";
import { nest } from "../../hdl/lang/guards.js";
import { isCombinational, sameClock } from "../../hdl/lang/netlist.js";
import type { Definition, Expression, Instance, Signal } from "../../hdl/lang/netlist.js";
import type { Files } from "../system/files.js";
import { GENERATED_MARK } from "../system/output-folder.js";
import type { PrintedDesign } from "../verilog/printed.js";

/** One instance in the hierarchy. */
interface Scope {
  readonly definition: Definition;
  readonly path: string;
  readonly parent?: { readonly scope: Scope; readonly instance: Instance };
  /** What reads each node within a cycle, in this scope or a neighbouring one. */
  readonly readers: Map<Expression, Node[]>;
}
type Node = readonly [Scope, Expression];

function scopesOf({ top, modules }: PrintedDesign): Scope[] {
  const scopes: Scope[] = [{ definition: top, path: "", readers: new Map() }];
  for (const scope of scopes) {
    for (const { instance, name } of modules.get(scope.definition)?.instances ?? []) {
      const { definition } = instance;
      scopes.push({
        definition,
        path: `${scope.path}${name}/`,
        parent: { scope, instance },
        readers: new Map(),
      });
    }
  }
  return scopes;
}

function link([scope, source]: Node, reader: Node): void {
  const readers = scope.readers.get(source) ?? [];
  readers.push(reader);
  scope.readers.set(source, readers);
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
  const read = (source: Expression, node: Expression): void => {
    link([scope, source], [scope, node]);
    nodes.add(source);
  };
  for (const { address, enable, data } of memories.flatMap(({ reads }) => reads)) {
    for (const source of [address, enable]) read(source, data);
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

function isState({ definition }: Scope, node: Expression): node is Signal {
  if (node.kind !== "signal") return false;
  const isRead = (): boolean =>
    definition.memories.some(
      ({ latency, reads }) => latency === 1 && reads.some(({ data }) => data === node),
    );
  return node.role === "register" || (node.role === "memoryData" && isRead());
}

/** Where a value enters another domain: `crossing`, or the read of a RAM that another clock writes. */
function origins(scope: Scope): Node[] {
  const { signals, memories } = scope.definition;
  const foreignReads = memories.flatMap(({ reads, writes }) =>
    reads.filter((read) => writes.some((write) => !sameClock(write.domain, read.domain))),
  );
  const crossed = signals.filter(({ declaration }) => declaration.crosses === true);
  return [...crossed, ...foreignReads.map(({ data }) => data)].map((node) => [scope, node]);
}

/** The hierarchical name of each register at which a crossing ends. */
export function crossingEnds(design: PrintedDesign): string[] {
  if (!isMultiClock(design.top)) return [];
  const scopes = scopesOf(design);
  scopes.forEach(linkWithin);
  const visited = new Map(scopes.map((scope) => [scope, new Set<Expression>()]));
  const ends: string[] = [];
  const waiting = scopes.flatMap(origins);
  for (const [scope, node] of waiting) {
    const seen = visited.get(scope);
    if (seen === undefined || seen.has(node)) continue;
    seen.add(node);
    if (!isState(scope, node)) waiting.push(...(scope.readers.get(node) ?? []));
    else {
      const name = design.modules.get(scope.definition)?.signals().get(node);
      if (name !== undefined) ends.push(scope.path + name);
    }
  }
  return ends.sort();
}

const PURPOSE = [
  `# ${GENERATED_MARK}. Read it after the clocks are defined.`,
  "# A path into another clock's domain may take as long as the shortest period, whatever the clocks' phases.",
  "# That also keeps the bits of a Gray code within a cycle of each other. Do not declare the clocks",
  "# asynchronous as well, which would override it. A register inside a block RAM needs no constraint.",
];

function xdc(ends: readonly string[]): string[] {
  return [
    "set crossing_delay [get_property -min PERIOD [all_clocks]]",
    ...ends.flatMap((end) => [
      "",
      `set ends [get_cells -quiet {${end}_reg ${end}_reg[*]}]`,
      'set others [get_clocks -quiet -filter "NAME != \\"[get_clocks -quiet -of_objects $ends]\\""]',
      "set_max_delay -quiet -datapath_only -from $others -to $ends $crossing_delay",
    ]),
  ];
}

function sdc(ends: readonly string[]): string[] {
  return [
    "# Set crossing_delay to that period first.",
    ...ends.flatMap((end) => [
      "",
      `set ends [get_cells {${end}_reg ${end}_reg[*]}]`,
      "set_max_delay $crossing_delay -from [all_clocks] -to $ends",
      "set_false_path -hold -to $ends",
    ]),
  ];
}

/** None for a design with one clock. */
export function crossingConstraints(design: PrintedDesign): Files {
  const ends = crossingEnds(design);
  const formats = ends.length === 0 ? [] : Object.entries({ xdc, sdc });
  return new Map(
    formats.map(([format, lines]) => [
      `crossings.${format}`,
      [...PURPOSE, ...lines(ends), ""].join("\n"),
    ]),
  );
}
