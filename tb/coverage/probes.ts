/** Adds to a design what makes it say which of its coverage points a simulation reaches. */

import { addSignal } from "../../hdl/lang/builder.js";
import { locate, type SourceLocation } from "../../hdl/lang/diagnostics.js";
import { binary, constant, not, TRUE } from "../../hdl/lang/expression.js";
import { guardCondition } from "../../hdl/lang/guards.js";
import type {
  CoveragePoint,
  Definition,
  Design,
  Domain,
  Expression,
  Guard,
} from "../../hdl/lang/netlist.js";
import { locationOf, type Site } from "../../hdl/lang/sites.js";

/** A probe's number follows it. */
export const PROBE_MARK = "@reached ";

/** What has been reached if a probe prints. */
export interface Point extends SourceLocation {
  readonly kind: CoveragePoint["kind"] | "cover" | "statement";
  readonly label: string;
  /** Tells the calls on one line apart. */
  readonly column: number;
}

export type Probe = readonly Point[];

interface Target {
  readonly domain: Domain;
  readonly condition: Expression;
  readonly points: Point[];
}

function pointAt(site: Site | undefined, kind: Point["kind"], label: string): Point[] {
  return site === undefined
    ? []
    : [{ ...locationOf(site), column: site.getColumnNumber() ?? 0, kind, label }];
}

/** All that stands directly under one branch shares a probe. */
function targetsOf(definition: Definition): Target[] {
  const { coveragePoints, effects, signals } = definition;
  const byGuard = new Map<Guard | undefined, Target>();
  byGuard.set(undefined, { domain: definition.domain, condition: TRUE, points: [] });
  for (const { kind, label, site, guard, domain } of coveragePoints) {
    const target = byGuard.get(guard) ?? { domain, condition: guardCondition(guard), points: [] };
    target.points.push(...pointAt(site, kind, label));
    byGuard.set(guard, target);
  }
  for (const { guard, origin } of signals.flatMap(({ assignments }) => assignments)) {
    const location = locate(origin);
    if (location)
      byGuard.get(guard)?.points.push({ ...location, column: 0, kind: "statement", label: "" });
  }
  const covers = effects.flatMap((effect): Target[] => {
    if (effect.kind !== "cover") return [];
    const label = effect.text.map((part) => (typeof part === "string" ? part : "…")).join("");
    const condition = binary("and", guardCondition(effect.guard), effect.condition);
    return [{ domain: effect.domain, condition, points: pointAt(effect.site, "cover", label) }];
  });
  return [...byGuard.values(), ...covers].filter(({ points }) => points.length > 0);
}

/** A register keeps it from printing more than once after each reset. */
function addProbe(definition: Definition, { domain, condition }: Target, number: number): void {
  const declaration = { origin: {}, guard: undefined, domain, value: undefined };
  const reached = addSignal(definition, "register", 1, declaration);
  reached.name = `reached_${number}`;
  reached.initial = constant(0n, 1);
  const conditions = [binary("and", not(reached), condition)];
  const guard: Guard = {
    parent: undefined,
    conditional: { kind: "when", conditions, site: undefined },
    branch: 0,
  };
  reached.assignments.push({
    kind: "assignment",
    guard,
    target: reached,
    low: 0,
    value: TRUE,
    origin: {},
    order: Infinity,
  });
  definition.effects.push({
    kind: "print",
    guard,
    domain,
    site: undefined,
    text: [`${PROBE_MARK}${number}`],
  });
}

/** For every module but the top, which is the bench's own. */
export function addProbes(design: Design): Probe[] {
  const { top, definitions } = design;
  const probes: Probe[] = [];
  for (const definition of definitions) {
    if (definition === top || definition.external) continue;
    for (const target of targetsOf(definition))
      addProbe(definition, target, probes.push(target.points) - 1);
  }
  return probes;
}
