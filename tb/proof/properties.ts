/** Decides what each property of a design means in its proof. */

import type { ProofRole } from "../../gen/verilog/effects.js";
import { formatLocation, locate } from "../../hdl/lang/diagnostics.js";
import type { Design, Effect, Property } from "../../hdl/lang/netlist.js";

const LABEL = "property_";

export class Properties {
  private readonly listed: Property[] = [];
  private readonly emitted: string[] = [];
  private readonly roles = new Map<Effect, ReturnType<ProofRole>>();

  /** A proof of covers leaves the assertions out, and any other proof the covers. */
  constructor({ top, definitions }: Design, goal: "assert" | "cover") {
    for (const definition of definitions) {
      for (const effect of definition.effects) {
        if (!("condition" in effect)) continue;
        // What an inner module assumes is a duty of the design around it.
        const keyword = effect.kind === "assume" && definition !== top ? "assert" : effect.kind;
        if (keyword !== goal && keyword !== "assume") continue;
        this.roles.set(effect, { keyword, label: `${LABEL}${this.listed.push(effect) - 1}` });
      }
    }
  }

  /** For the emitter, which asks only about the properties of live hardware. */
  readonly roleOf: ProofRole = (effect) => {
    const role = this.roles.get(effect);
    if (role !== undefined) this.emitted.push(role.keyword);
    return role;
  };

  count(keyword: Property["kind"]): number {
    return this.emitted.filter((each) => each === keyword).length;
  }

  /** The source line and message of each property that `text` names. */
  describe(text: string): string[] {
    const found = [...text.matchAll(new RegExp(`${LABEL}(\\d+)`, "g"))].map(([, number]) => {
      const { origin, text: parts } = this.listed[Number(number)];
      const message = parts.map((part) => (typeof part === "string" ? part : "…")).join("");
      return `${formatLocation(locate(origin))}: ${message}`;
    });
    return [...new Set(found)];
  }
}
