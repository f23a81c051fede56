/**
 * Check: a clock that comes from a register does not sample what changes with that register. Its
 * edge comes just after the one that made it, so it would see the new value, or a mixture.
 */

import { describe, report } from "../builder.js";
import { inDependencyOrder, members } from "../dependencies.js";
import type { Origin } from "../diagnostics.js";
import type { Definition } from "../netlist.js";
import type { Clock } from "./clock-roots.js";
import { isMultiClock } from "./crossings.js";
import { timingOf } from "./timing.js";

/** Something that `from` changes, and `to` samples. */
interface Path {
  readonly from: Clock;
  readonly to: Clock;
  readonly source: string;
  readonly what: string;
  readonly origin: Origin;
}

/** The paths between a module's clocks that it cannot judge alone: its parent may make the clocks. */
const openPaths = new WeakMap<Definition, readonly Path[]>();

/** The edges whose registers make `clock`. A clock that is only gated is made by none. */
function makers(definition: Definition, { root, inner }: Clock): Clock[] {
  const { roots, changedBy, sourcesOf } = timingOf(definition, "edges");
  if (inner !== undefined) {
    const { instance, clock } = inner;
    return makers(instance.definition, clock).map((each) => roots.outside(instance, each));
  }
  if (root === undefined) return [];
  const logic = new Set(inDependencyOrder([root.node], sourcesOf));
  return members(roots.clocks, changedBy.get(root.node)).filter(
    (maker) => maker.root === undefined || !logic.has(maker.root.node),
  );
}

function pathsOf(definition: Definition): Path[] {
  const timing = timingOf(definition, "edges");
  const { roots, changedBy, samplers } = timing;
  const own = samplers.flatMap(({ what, clock: to, values, origin }) =>
    values.flatMap((value) =>
      members(roots.clocks, (changedBy.get(value) ?? 0n) & ~to.bit).map((from) => {
        return { from, to, source: describe(timing.culprit(value, from)), what, origin };
      }),
    ),
  );
  const inherited = definition.instances.flatMap((instance) =>
    (openPaths.get(instance.definition) ?? []).map((path) => ({
      ...path,
      from: roots.outside(instance, path.from),
      to: roots.outside(instance, path.to),
    })),
  );
  return [...own, ...inherited].filter(({ from, to }) => from !== to);
}

export function checkRaces(definition: Definition): void {
  if (!isMultiClock(definition)) return;
  const known = new Map<Clock, Set<Clock>>();
  const ancestors = (clock: Clock): Set<Clock> => {
    const found = known.get(clock) ?? new Set(makers(definition, clock));
    if (!known.has(clock)) {
      for (const each of found) for (const maker of makers(definition, each)) found.add(maker);
    }
    known.set(clock, found);
    return found;
  };
  const open: Path[] = [];
  for (const path of pathsOf(definition)) {
    const { from, to, source, what, origin } = path;
    if (!ancestors(to).has(from)) open.push(path);
    else {
      report({
        code: "divided-clock",
        message: `${what} samples ${source} with ${to.name}, which comes from a register of ${from.name} and so rises after ${source} has changed`,
        fix: `keep it on ${from.name}, and set it under a clock enable: when(enable, () => …); or use crossing, if ${source} holds still at that edge`,
        origin,
      });
    }
  }
  openPaths.set(definition, open);
}
