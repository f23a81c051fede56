/** Makes the empty definition that a module's code then fills. */

import { fail, newSignal } from "./builder.js";
import { FALSE } from "./expression.js";
import type { Definition, Domain, External, ResetStyle, Signal } from "./netlist.js";
import { flattenParameters } from "./parameters.js";
import { snakeCase } from "./names.js";
import { describeJavaScript } from "./value.js";

/** @internal Marks the classes that extend BlackBox. */
export const EXTERNAL = Symbol("external");

/** @internal */
export type DescribedClass<P> = (new (params: P) => object) & {
  readonly moduleName?: string;
  readonly verilog?: string;
  readonly [EXTERNAL]?: true;
};

function external(name: string, source: unknown): External {
  if (/^[A-Za-z_][\w$]*$/.test(name) && (source === undefined || typeof source === "string")) {
    return { name, source, parameters: new Map() };
  }
  return fail({
    code: "bad-black-box",
    message: `a black box has the name ${JSON.stringify(name)}, and ${describeJavaScript(source)} as its Verilog`,
    fix: "set moduleName to the Verilog module's name, and verilog, if at all, to its text",
  });
}

/** @internal */
export function newDefinition<P>(
  Class: DescribedClass<P>,
  params: P,
  resetStyle: ResetStyle,
  parent: Definition | undefined,
): Definition {
  const name = Class.moduleName ?? (Class.name === "" ? "anonymous" : Class.name);
  const domain: { -readonly [K in keyof Domain]: Domain[K] } = {
    clock: FALSE,
    reset: FALSE,
    resetStyle,
  };
  const definition: Definition = {
    name: snakeCase(name),
    parameters: flattenParameters(params, () => "object"),
    parent,
    ports: [],
    signals: [],
    memories: [],
    instances: [],
    effects: [],
    plusargs: new Map(),
    tristates: [],
    domain,
    otherDomains: new Map(),
    synchronised: [],
    coveragePoints: [],
    external: Class[EXTERNAL] && external(name, Class.verilog),
  };
  const implicit = (port: string): Signal => {
    const declaration = { origin: {}, guard: undefined, domain, value: undefined };
    return Object.assign(newSignal(definition, "implicit", 1, declaration), { name: port });
  };
  domain.clock = implicit("clk");
  if (resetStyle !== "none") domain.reset = implicit("reset");
  return definition;
}
