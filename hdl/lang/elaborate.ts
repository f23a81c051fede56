/** Runs modules' code to make their definitions, once for each distinct set of parameters. */

import { addSignal, builderFor, fail, newDeclaration, withBuilder } from "./builder.js";
import type { Builder, Complaint } from "./builder.js";
import { checkDriven } from "./checks/driven.js";
import { checkLoops } from "./checks/loops.js";
import { ElaborationError } from "./diagnostics.js";
import { splitPartialDrivers } from "./drivers.js";
import { checkPortNames, checkShadowing, nameFields, nameInstances, standIn } from "./fields.js";
import type { Module } from "./module.js";
import type { Definition, Design, Instance } from "./netlist.js";
import { flattenParameters } from "./parameters.js";
import { describeJavaScript, snakeCase } from "./value.js";

export type ModuleClass<P, M extends Module<unknown> = Module<P>> = new (params: P) => M;

interface Elaborated {
  readonly definition: Definition;
  readonly module: object;
}

/** The state of one call of `elaborate`. */
interface Run {
  readonly complaints: Complaint[];
  /** By class and parameters, in the order in which they were completed. */
  readonly done: Map<string, Elaborated>;
  /** Numbers for classes, and for parameters that can only be compared by identity. */
  readonly identities: Map<object, number>;
}

const runs = new WeakMap<Definition, Run>();

/** The passes that follow a module's `build`, in order. */
const PASSES = [nameInstances, checkPortNames, splitPartialDrivers, checkDriven, checkLoops];

function runModule<P>(builder: Builder, Class: new (params: P) => object, params: P): object {
  let module: object;
  try {
    module = new Class(params);
  } catch (error) {
    // A field that hides a builder method makes the next field throw. Report the cause instead.
    if (builder.module === undefined || !checkShadowing(builder.module, params)) throw error;
    throw new ElaborationError(builder.complaints.map((complaint) => complaint()));
  }
  if (checkShadowing(module, params)) {
    throw new ElaborationError(builder.complaints.map((complaint) => complaint()));
  }
  nameFields(module);
  (module as { build(): void }).build();
  nameFields(module);
  for (const pass of PASSES) pass(builder.definition);
  return module;
}

function define<P>(
  run: Run,
  Class: (new (params: P) => object) & { readonly moduleName?: string },
  params: P,
  parent: Definition | undefined,
): Elaborated {
  if (
    typeof Class !== "function" ||
    !("build" in ((Class.prototype as object | undefined) ?? {}))
  ) {
    fail({
      code: "not-a-module",
      message: `expected a module's class, but got ${describeJavaScript(Class)}`,
      fix: "pass a class that extends Module and has a build method",
    });
  }
  const identify = (value: object): string => {
    if (!run.identities.has(value)) run.identities.set(value, run.identities.size);
    return `#${run.identities.get(value) ?? 0}`;
  };
  const key = JSON.stringify([identify(Class), flattenParameters(params, identify)]);
  const earlier = run.done.get(key);
  if (earlier !== undefined) return earlier;

  const definition: Definition = {
    name: snakeCase(Class.moduleName ?? (Class.name === "" ? "anonymous" : Class.name)),
    parameters: flattenParameters(params, () => "object"),
    parent,
    ports: [],
    signals: [],
    memories: [],
    instances: [],
    effects: [],
    plusargs: new Map(),
    feedthrough: new Map(),
  };
  runs.set(definition, run);
  const { complaints } = run;
  const builder: Builder = {
    definition,
    complaints,
    guard: undefined,
    statements: 0,
    module: undefined,
  };
  const module = withBuilder(builder, () => runModule(builder, Class, params));
  run.done.set(key, { definition, module });
  return { definition, module };
}

/** Places a module inside the current one. The result has its ports. */
export function instance<M extends Module>(Class: ModuleClass<undefined, M>): M;
export function instance<P, M extends Module<unknown>>(
  Class: ModuleClass<P, M>,
  params: P,
  name?: string,
): M;
export function instance<P, M extends Module<unknown>>(
  Class: ModuleClass<P, M>,
  params?: P,
  name?: string,
): M {
  const parent = builderFor("instance").definition;
  const { definition, module } = define(runs.get(parent) as Run, Class, params as P, parent);
  const declaration = newDeclaration();
  const connections = new Map(
    definition.ports.map((port) => {
      const role = port.role === "input" ? "instanceInput" : "instanceOutput";
      return [port, addSignal(parent, role, port.width, declaration)];
    }),
  );
  const placed: Instance = {
    name: name === undefined ? name : snakeCase(name),
    definition,
    connections,
  };
  parent.instances.push(placed);
  return standIn(module as M, placed);
}

/** Builds and checks a design. Throws an ElaborationError that lists every fault found. */
export function elaborate(Class: ModuleClass<undefined>): Design;
export function elaborate<P>(Class: ModuleClass<P>, params: P): Design;
export function elaborate<P>(Class: ModuleClass<P>, params?: P): Design {
  const run: Run = { complaints: [], done: new Map(), identities: new Map() };
  const top = define(run, Class, params as P, undefined).definition;
  if (run.complaints.length > 0) {
    throw new ElaborationError(run.complaints.map((complaint) => complaint()));
  }
  return { top, definitions: [...run.done.values()].map(({ definition }) => definition) };
}
