/** Synthesises a machine or a node: each block alone, and then the whole, with one node for all. */

import { availableParallelism } from "node:os";
import pMap from "p-map";
import { MemorySystem } from "../../hdl/cmmu/memory-system.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { loneRouters } from "../../hdl/router/network.js";
import { NO_AREA, sumAreas } from "./area.js";
import { findUsers, type Use } from "./fit.js";
import { map, type Mapped, moduleRows, type Options, reportOf, rowOf } from "./measure.js";
import { moduleOf } from "./netlist.js";
import type { Part, Resource } from "./parts.js";
import { leastRams, mappedRams, repeated, totalOf } from "./rams.js";
import type { Report, Row } from "./report.js";
import { blockOf, blocksInNode, NODE_MODULE, type Subject } from "./subjects.js";
import { TARGETS } from "./targets.js";
import { synthesise } from "./yosys.js";

/** More runs at once would only wait for the node, and take memory. */
const MOST_RUNS = 3;

/** A machine, or with `nodes` 1 perhaps a bare node. */
export interface Whole {
  readonly machine: MachineParameters;
  readonly nodes: number;
  readonly top: string;
}

interface Usage {
  /** In all the nodes together. */
  readonly inNodes: (resource: Resource) => Use[];
  readonly outside: (resource: Resource) => Use[];
}

function explained(report: Report, { machine, nodes }: Whole, usage: Usage): Report {
  const shortages = report.shortages.map((shortage) => {
    const { resource, available } = shortage;
    const [inNodes, outside] = [usage.inNodes(resource), usage.outside(resource)];
    const room = Math.floor((nodes * (available - totalOf(outside))) / totalOf(inNodes));
    return {
      ...shortage,
      users: findUsers([...inNodes, ...outside], machine, resource),
      nodesThatFit: nodes > 1 ? Math.max(0, room) : undefined,
    };
  });
  return { ...report, config: machine, shortages };
}

/** Adds to the shortages of one block the keys that shrink it. Its netlist is in the cache. */
export async function explainBlock(
  report: Report,
  subject: Subject,
  machine: MachineParameters,
  { part, signal }: Options,
): Promise<Report> {
  if (report.fits) return report;
  const target = TARGETS[part.target];
  const name = subject.Class === MemorySystem ? "cmmu" : subject.design.top.name;
  const module = moduleOf(await synthesise({ subject, target }, signal), subject.verilog.top);
  const rams = mappedRams(module, target).map(([path, amount]): Use => [`${name}.${path}`, amount]);
  const shortages = report.shortages.map((shortage) => {
    const { resource, needed } = shortage;
    const uses: Use[] = resource === "blockRams" ? rams : [[name, needed]];
    return { ...shortage, users: findUsers(uses, machine, resource) };
  });
  return { ...report, shortages };
}

async function mapAll(subjects: readonly Subject[], options: Options): Promise<Mapped[]> {
  const concurrency = Math.min(MOST_RUNS, availableParallelism());
  const failed = new AbortController();
  const signal = AbortSignal.any([failed.signal, ...(options.signal ? [options.signal] : [])]);
  try {
    return await pMap(subjects, (subject) => map(subject, { ...options, signal }), { concurrency });
  } finally {
    failed.abort();
  }
}

/** Makes paths in a node start at a block, whether or not that is in the node's core. */
function fromBlocks(uses: readonly Use[]): Use[] {
  return uses.map(([path, amount]) => [path.replace(/^core\./, ""), amount]);
}

function usesOf(rows: readonly Row[], resource: Resource): Use[] {
  return rows.map((row) => [row.name, row[resource] * row.instances]);
}

/**
 * The report of a machine from the sizes of its memories, and the figures of those of its blocks
 * that have been synthesised. It takes no time, and if it says that the machine does not fit, that
 * is certain.
 */
export function lowerBound(whole: Whole, part: Part, blocks: readonly Mapped[] = []): Report {
  const { machine, nodes, top } = whole;
  const target = TARGETS[part.target];
  const rows = blocks.map(({ row }) => ({ ...row, instances: nodes }));
  const unmapped = fromBlocks(leastRams(blockOf("node", machine).design.top, target)).filter(
    ([path]) => !rows.some(({ name }) => path.startsWith(`${name}.`)),
  );
  const mapped = blocks.flatMap(({ netlist, row }) =>
    [...netlist.modules.values()]
      .flatMap((module) => mappedRams(module, target))
      .map(([path, amount]): Use => [`${row.name}.${path}`, amount]),
  );
  const memories: Row = {
    name: "memories",
    instances: nodes,
    ...NO_AREA,
    blockRams: totalOf(unmapped),
    estimated: true,
  };
  const all = [...rows, memories];
  const total = { ...sumAreas(all.map((row) => [row, row.instances])), estimated: true as const };
  const report = reportOf({ top, yosys: blocks.at(0)?.netlist.creator, blocks: all, total }, part);
  return explained(report, whole, {
    inNodes: (resource) =>
      resource === "blockRams" ? repeated([...unmapped, ...mapped], nodes) : usesOf(rows, resource),
    outside: () => [],
  });
}

/** For a machine whose memories are too large to be worth mapping. */
export async function measureBlocks(whole: Whole, options: Options): Promise<Report> {
  const blocks = await mapAll(blocksInNode(whole.machine), options);
  const notes = ["The memories cannot fit, so only the blocks were synthesised, each alone."];
  return { ...lowerBound(whole, options.part, blocks), notes };
}

function depthNote(node: Row, blocks: readonly Row[]): string {
  const [deepest] = blocks.toSorted((a, b) => (b.depth ?? 0) - (a.depth ?? 0));
  const ratio = ((node.depth ?? 0) / (deepest.depth ?? 1)).toFixed(2);
  return `A node is ${ratio} times as deep as its deepest block, ${deepest.name}.`;
}

export async function measureWhole(
  whole: Whole,
  subject: Subject,
  options: Options,
): Promise<Report> {
  const { machine, nodes, top } = whole;
  const target = TARGETS[options.part.target];
  const [{ netlist, row }, ...alone] = await mapAll([subject, ...blocksInNode(machine)], options);
  const blocks = alone.map((block) => ({ ...block.row, instances: nodes }));

  const source = blockOf("node", machine).design.top;
  const node = { ...rowOf(netlist, NODE_MODULE, source, options), instances: nodes };
  const spares = loneRouters({ nodes });
  const name = spares > 0 ? "host link and spare routers" : "host link";
  const rest = {
    ...row,
    ...sumAreas([
      [row, 1],
      [node, -nodes],
    ]),
    name,
  };
  const outside = top === NODE_MODULE ? [] : [rest];

  const total = { ...sumAreas([[row, 1]]), depth: Math.max(row.depth ?? 0, node.depth ?? 0) };
  const modules = await moduleRows(subject, options);
  const findings = {
    top,
    yosys: netlist.creator,
    blocks: [...blocks, node, ...outside],
    modules,
    total,
  };
  const report = { ...reportOf(findings, options.part), notes: [depthNote(node, blocks)] };

  const rams = (module: string): Use[] => mappedRams(moduleOf(netlist, module), target);
  return explained(report, whole, {
    inNodes: (resource) => {
      if (resource === "blockRams") return repeated(fromBlocks(rams(NODE_MODULE)), nodes);
      const uses = usesOf(blocks, resource);
      return [...uses, ["", node[resource] * nodes - totalOf(uses)]];
    },
    outside: (resource) =>
      resource === "blockRams" && outside.length > 0 ? rams(top) : usesOf(outside, resource),
  });
}
