/** The module under construction, to which declarations and statements add themselves. */

import { ALL_FRAMES, captureOrigin, ElaborationError, locate } from "./diagnostics.js";
import type { Diagnostic, Origin } from "./diagnostics.js";
import type {
  Declaration,
  Definition,
  Domain,
  Expression,
  Guard,
  Role,
  Signal,
} from "./netlist.js";
import { currentSite } from "./sites.js";
import type { Site } from "./sites.js";

export interface Problem {
  readonly code: string;
  readonly message: string;
  readonly fix: string;
  /** By default, the caller. */
  readonly origin?: Origin;
}

/** A problem whose text is made at the end, when every field has given its signal a name. */
export type Complaint = () => Diagnostic;

export interface Builder {
  readonly definition: Definition;
  readonly complaints: Complaint[];
  readonly warnings: Complaint[];
  /** How many more statements and declarations of the whole design may note where they are. */
  readonly tracing: { left: number };
  /** The branch that statements are being added to. */
  guard: Guard | undefined;
  /** The domain that state is being placed in. */
  domain: Domain;
  statements: number;
  /** How many times its registers have noted a site. */
  registerSites: number;
  /** The module object, once its constructor has started. */
  module: object | undefined;
}

let current: Builder | undefined;

export function withBuilder<T>(builder: Builder, body: () => T): T {
  const outer = current;
  current = builder;
  try {
    return body();
  } finally {
    current = outer;
  }
}

export function activeBuilder(): Builder | undefined {
  return current;
}

/** The builder, for something that can only be done inside a module. */
export function builderFor(what: string): Builder {
  return (
    current ??
    fail({
      code: "no-module",
      message: `${what} was used outside a module`,
      fix: "use it in a module's fields or in its build method",
    })
  );
}

export function instancePath(definition: Definition | undefined): string {
  if (definition === undefined) return "";
  const { parent } = definition;
  if (parent === undefined) return definition.name;
  const instance = parent.instances.find((each) => each.definition === definition);
  return `${instancePath(parent)}.${instance?.name ?? definition.name}`;
}

export function diagnose(problem: Problem, definition: Definition | undefined): Diagnostic {
  const { code, message, fix, origin = captureOrigin(ALL_FRAMES) } = problem;
  return { code, message, fix, path: instancePath(definition), location: locate(origin) };
}

/** Records an error and lets elaboration go on, so that all errors are reported together. */
export function report(problem: Problem | (() => Problem)): void {
  const origin = captureOrigin(ALL_FRAMES);
  const definition = current?.definition;
  const complaint: Complaint = () =>
    diagnose({ origin, ...(typeof problem === "function" ? problem() : problem) }, definition);
  if (current === undefined) throw new ElaborationError([complaint()]);
  current.complaints.push(complaint);
}

/** Records something that is legal, but may well not be meant. */
export function warn(problem: Problem): void {
  const { origin = captureOrigin(ALL_FRAMES) } = problem;
  const definition = current?.definition;
  current?.warnings.push(() => diagnose({ ...problem, origin }, definition));
}

/** Ends elaboration at an error that leaves nothing to go on with. */
export function fail(problem: Problem): never {
  const earlier = current?.complaints.map((complaint) => complaint()) ?? [];
  throw new ElaborationError([...earlier, diagnose(problem, current?.definition)]);
}

/** Names an expression in an error message. */
export function describe(expression: Expression): string {
  if (expression.kind === "constant") return `the constant ${expression.value}`;
  if (expression.name !== undefined) return `'${expression.name}'`;
  return expression.kind === "signal" ? `an unnamed ${expression.role}` : "an expression";
}

/** Reports an expression that belongs to another module. */
export function checkOwned(expression: Expression): void {
  if (expression.kind === "constant" || expression.owner === current?.definition) return;
  report(() => ({
    code: "foreign-signal",
    message: `${describe(expression)} belongs to ${instancePath(expression.owner)}`,
    fix: "pass it through a port",
  }));
}

const UNTRACED: Origin = {};

/** Where the caller is, while the budget lasts. It is the greatest cost of a large design. */
export function traceOrigin(): Origin {
  return current === undefined || current.tracing.left-- > 0 ? captureOrigin() : UNTRACED;
}

/** Registers that are set unconditionally share a process, which needs the site of only one. */
const MOST_REGISTER_SITES = 1000;

export function registerSite(builder: Builder): Site | undefined {
  return builder.registerSites++ < MOST_REGISTER_SITES ? currentSite() : undefined;
}

export function newDeclaration(origin = traceOrigin()): Declaration {
  const { guard, domain } = builderFor("a declaration");
  return { origin, guard, domain, value: undefined };
}

export function newSignal(
  owner: Definition,
  role: Role,
  width: number,
  declaration: Declaration,
): Signal {
  return {
    kind: "signal",
    width,
    role,
    owner,
    declaration,
    name: undefined,
    initial: undefined,
    assignments: [],
  };
}

export function addSignal(
  owner: Definition,
  role: Role,
  width: number,
  declaration: Declaration,
): Signal {
  const signal = newSignal(owner, role, width, declaration);
  owner.signals.push(signal);
  if (role === "input" || role === "output" || role === "inout") owner.ports.push(signal);
  return signal;
}
