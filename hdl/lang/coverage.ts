/** Notes the places in a design whose coverage is to be measured. */

import { type Builder, builderFor } from "./builder.js";
import { type Guard, OTHERWISE } from "./netlist.js";
import { currentSite, type Site } from "./sites.js";

let noting = false;

/** Whether the modules that `body` elaborates note their points. That takes time, so by default none does. */
export function notingCoverage<T>(wanted: boolean, body: () => T): T {
  const outer = noting;
  noting = wanted;
  try {
    return body();
  } finally {
    noting = outer;
  }
}

export function notesCoverage(): boolean {
  return noting;
}

function labelOf({ conditional, branch }: Guard): string {
  if (branch === OTHERWISE) return "otherwise";
  if (conditional.kind === "when") return branch === 0 ? "when" : `elseWhen ${branch}`;
  const cases = conditional.cases[branch].map(({ value }) => value.label?.member ?? value.value);
  return `case ${cases.join(", ")}`;
}

/** For the branch that has just been entered. */
export function noteArm({ definition, guard, domain }: Builder): void {
  if (!noting || guard === undefined) return;
  definition.coveragePoints.push({
    kind: "arm",
    label: labelOf(guard),
    site: currentSite(),
    guard,
    domain,
  });
}

/** A table's row is used under the conditions in force. */
export function noteRow(label: string, site: Site | undefined): void {
  const { definition, guard, domain } = builderFor("a table");
  definition.coveragePoints.push({ kind: "row", label, site, guard, domain });
}
