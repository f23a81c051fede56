/** Runs modules' code to make their definitions, once for each distinct set of parameters. */

import { currentBatch } from "./batch.js";
import type { Batch, Elaborated } from "./batch.js";
import { addSignal, builderFor, fail, newDeclaration, withBuilder } from "./builder.js";
import type { Builder, Complaint } from "./builder.js";
import { checkCrossings } from "./checks/crossings.js";
import { checkDriven } from "./checks/driven.js";
import { checkLoops } from "./checks/loops.js";
import { checkPins } from "./checks/pins.js";
import { checkRaces } from "./checks/races.js";
import { checkStored } from "./checks/stored.js";
import { checkSynchronisers } from "./checks/synchronisers.js";
import { expectResetStyle } from "./clocks.js";
import { newDefinition } from "./definition.js";
import type { DescribedClass } from "./definition.js";
import { distinct, ElaborationError, entryPoint } from "./diagnostics.js";
import { splitPartialDrivers } from "./drivers.js";
import {
  checkPortNames,
  checkShadowing,
  guardingFields,
  nameAsyncResets,
  nameFields,
  nameInstances,
  standIn,
} from "./fields.js";
import type { Module } from "./module.js";
import type { Definition, Design, Instance, ResetStyle } from "./netlist.js";
import { flattenParameters } from "./parameters.js";
import { snakeCase } from "./names.js";
import { describeJavaScript, expectFunction, expectName } from "./value.js";

export interface ElaborationOptions {
  /** How the top module's `reset` port acts; "sync" by default. With "none" it has no such port. */
  readonly resetStyle?: ResetStyle;
}

export type ModuleClass<P, M extends Module<unknown> = Module<P>> = new (params: P) => M;

/** The state of one call of `elaborate`. */
interface Run extends Batch {
  readonly complaints: Complaint[];
  readonly warnings: Complaint[];
  readonly tracing: Builder["tracing"];
}

interface Construction {
  readonly run: Run;
  readonly children: Set<Elaborated>;
}

const underConstruction = new WeakMap<Definition, Construction>();

/** The passes that follow a module's `build`, in order. */
const PASSES = [
  nameInstances,
  nameAsyncResets,
  checkPortNames,
  checkPins,
  splitPartialDrivers,
  checkDriven,
  checkStored,
  checkLoops,
];

const DEEPEST_HIERARCHY = 200;
/** A design with more statements than this is built a second time if an error lies among the rest. */
const TRACED_AT_FIRST = 2000;

function stop({ complaints }: Builder | Run): never {
  throw new ElaborationError(complaints.map((complaint) => complaint()));
}

function runUsersCode<P>(builder: Builder, Class: DescribedClass<P>, params: P): object {
  const module = new Class(params);
  if (checkShadowing(module, params)) stop(builder);
  nameFields(module);
  const build = expectFunction((module as { build: () => void }).build, "build");
  guardingFields(module, () => build.call(module));
  nameFields(module);
  return module;
}

/** Turns what JavaScript threw into an error in the design, if it is one. */
function explain(error: unknown, builder: Builder, params: unknown): never {
  if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
  // A field that hides a builder method makes the next field throw.
  if (builder.module !== undefined && checkShadowing(builder.module, params)) stop(builder);
  const entry = entryPoint(error);
  if (entry === undefined) throw error;
  fail({
    code: "bad-argument",
    message: `${entry === "" ? "a call" : entry} was given something that it cannot use (${error.message})`,
    fix: "compare the arguments with the reference; tsc finds most such slips",
    origin: error,
  });
}

function runModule<P>(builder: Builder, Class: DescribedClass<P>, params: P): object {
  let module: object;
  try {
    module = runUsersCode(builder, Class, params);
  } catch (error) {
    explain(error, builder, params);
  }
  for (const pass of PASSES) pass(builder.definition);
  // These follow wires to find the clocks, so they need them driven and free of loops.
  for (const pass of [checkCrossings, checkRaces]) {
    if (builder.complaints.length === 0) pass(builder.definition);
  }
  return module;
}

function checkDepth(parent: Definition | undefined): void {
  let depth = 0;
  for (let above = parent; above !== undefined; above = above.parent) depth++;
  if (depth < DEEPEST_HIERARCHY) return;
  fail({
    code: "endless-hierarchy",
    message: `modules are nested ${DEEPEST_HIERARCHY} deep`,
    fix: "give a module that contains itself a parameter that ends the recursion",
  });
}

function define<P>(
  run: Run,
  Class: DescribedClass<P>,
  params: P,
  resetStyle: ResetStyle,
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
  const key = JSON.stringify([identify(Class), resetStyle, flattenParameters(params, identify)]);
  const earlier = run.elaborated.get(key);
  if (earlier !== undefined) return earlier;

  checkDepth(parent);
  const definition = newDefinition(Class, params, resetStyle, parent);
  const children = new Set<Elaborated>();
  underConstruction.set(definition, { run, children });
  const { complaints, warnings, tracing } = run;
  const builder: Builder = {
    definition,
    complaints,
    warnings,
    tracing,
    guard: undefined,
    domain: definition.domain,
    statements: 0,
    registerSites: 0,
    module: undefined,
  };
  const module = withBuilder(builder, () => runModule(builder, Class, params));
  const elaborated = { definition, module, children };
  run.elaborated.set(key, elaborated);
  return elaborated;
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
  const { definition: parent, domain } = builderFor("instance");
  const { run, children } = underConstruction.get(parent) as Construction;
  const child = define(run, Class, params as P, domain.resetStyle, parent);
  children.add(child);
  const { definition, module } = child;
  const declaration = newDeclaration();
  const connections = new Map(
    definition.ports.map((port) => {
      const role = port.role === "output" ? "instanceOutput" : "instanceInput";
      return [port, addSignal(parent, role, port.width, declaration)];
    }),
  );
  const placed: Instance = {
    name: name === undefined ? name : snakeCase(expectName(name)),
    definition,
    connections,
    domain,
    origin: declaration.origin,
  };
  parent.instances.push(placed);
  return standIn(module as M, placed);
}

/** Adds a definition after those that it instantiates. */
function collect({ definition, children }: Elaborated, found: Set<Definition>): Set<Definition> {
  if (found.has(definition)) return found;
  for (const child of children) collect(child, found);
  return found.add(definition);
}

function runOnce<P>(
  Class: ModuleClass<P>,
  params: P,
  resetStyle: ResetStyle,
  tracing: Run["tracing"],
): Design {
  const run: Run = {
    complaints: [],
    warnings: [],
    tracing,
    ...(currentBatch() ?? { elaborated: new Map(), identities: new Map() }),
  };
  const top = define(run, Class, params, resetStyle, undefined);
  if (run.complaints.length > 0) stop(run);
  const definitions = [...collect(top, new Set())];
  const warnings = [...run.warnings.map((each) => each()), ...checkSynchronisers(definitions)];
  return { top: top.definition, definitions, warnings: distinct(warnings) };
}

/** Builds and checks a design. Throws an ElaborationError that lists every fault found. */
export function elaborate(Class: ModuleClass<undefined>): Design;
export function elaborate<P>(
  Class: ModuleClass<P>,
  params: P,
  options?: ElaborationOptions,
): Design;
export function elaborate<P>(
  Class: ModuleClass<P>,
  params?: P,
  options?: ElaborationOptions,
): Design {
  const resetStyle = expectResetStyle(options?.resetStyle ?? "sync");
  if (currentBatch() !== undefined) return runOnce(Class, params as P, resetStyle, { left: 0 });
  const tracing = { left: TRACED_AT_FIRST };
  try {
    return runOnce(Class, params as P, resetStyle, tracing);
  } catch (error) {
    const diagnostics = error instanceof ElaborationError ? error.diagnostics : [];
    if (tracing.left < 0 && diagnostics.some(({ location }) => location === undefined)) {
      runOnce(Class, params as P, resetStyle, { left: Infinity });
    }
    throw error;
  }
}
