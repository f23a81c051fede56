/** One module with its cuts taken out: what its model takes and gives, and what only passes by. */

import { itemExpressions } from "../../../gen/verilog/items.js";
import type { PrintedDesign, PrintedModule } from "../../../gen/verilog/printed.js";
import { inDependencyOrder, operandsOf } from "../../../hdl/lang/dependencies.js";
import type { Definition, Expression, Signal } from "../../../hdl/lang/netlist.js";
import { allScopes, connected, type Placed, sameCycle, type Scope, scopeOf } from "./scopes.js";

/** A value that enters or leaves a model, named by its path from the partition's module. */
export interface Pin {
  readonly path: string;
  readonly width: number;
}

/** Where a value comes from, as a partition sees it. Ports are numbered among their own kind. */
export type Origin =
  | { readonly kind: "input"; readonly port: number }
  | { readonly kind: "cut"; readonly cut: number; readonly port: number }
  | { readonly kind: "computed"; readonly pin: number };

export interface InputPin extends Pin {
  readonly origin: Origin;
  /** An output may follow it within the cycle. */
  readonly feedsThrough: boolean;
}

export interface OutputPin extends Pin {
  readonly constant: boolean;
}

export interface Cut {
  readonly path: string;
  readonly definition: Definition;
  readonly inputs: readonly Origin[];
}

export interface Partition {
  readonly module: PrintedModule;
  readonly inputPins: readonly InputPin[];
  readonly outputPins: readonly OutputPin[];
  readonly cuts: readonly Cut[];
  /** Of the module's output ports. */
  readonly outputs: readonly Origin[];
}

function inputsOf({ ports }: PrintedModule): Signal[] {
  return ports.filter(({ role, name }) =>
    role === "implicit" ? name !== "clk" : role === "input",
  );
}

function outputsOf({ ports }: PrintedModule): Signal[] {
  return ports.filter(({ role }) => role === "output");
}

function pinOf({ name = "", width }: Signal, scope = ""): Pin {
  return { path: scope + name, width };
}

class Builder {
  readonly outputPins: OutputPin[] = [];
  /** In each scope, the signals that come from other models. */
  private readonly arrivals = new Map<Scope, Map<Expression, Pin & { origin: Origin }>>();
  /** In each scope, the values that this model gives. Constants are told apart by their value. */
  private readonly computed = new Map<Scope, Map<Expression | string, Origin>>();

  constructor(scopes: readonly Scope[]) {
    for (const scope of scopes) {
      this.arrivals.set(scope, new Map());
      this.computed.set(scope, new Map());
    }
  }

  arrive([scope, value]: Placed, pin: Pin, origin: Origin): void {
    this.arrivals.get(scope)?.set(value, { ...pin, origin });
  }

  hasArrived([scope, value]: Placed): boolean {
    return this.arrivals.get(scope)?.has(value) === true;
  }

  /** A value that only passes from one model to another never enters this one. */
  leave([scope, value]: Placed, pin: Pin): Origin {
    const constant = value.kind === "constant";
    const key = constant ? `${value.width} ${value.value}` : value;
    const computed = this.computed.get(scope);
    const known = this.arrivals.get(scope)?.get(value)?.origin ?? computed?.get(key);
    if (known !== undefined) return known;
    const origin = { kind: "computed", pin: this.outputPins.length } as const;
    this.outputPins.push({ ...pin, constant });
    computed?.set(key, origin);
    return origin;
  }

  private given(scope: Scope): Expression[] {
    return [...(this.computed.get(scope)?.keys() ?? [])].filter((key) => typeof key !== "string");
  }

  /** The arrivals that the model reads. */
  inputPins(root: Scope, passing: ReadonlySet<Expression>): InputPin[] {
    const scopes = [...this.arrivals.keys()];
    const reaches = sameCycle(
      root,
      scopes.flatMap((scope) => this.given(scope).map((value): Placed => [scope, value])),
    );
    return [...this.arrivals].flatMap(([scope, arrivals]) => {
      const cuts = new Set(scope.cuts);
      const items = [
        ...scope.module.logic.filter((item) => item.kind !== "assign" || !passing.has(item.target)),
        ...scope.module.instances.filter((instance) => !cuts.has(instance)),
      ];
      const roots = [...this.given(scope), ...items.flatMap(itemExpressions)];
      const read = new Set(inDependencyOrder(roots, operandsOf));
      return [...arrivals].flatMap(([value, pin]) => {
        // The netlist does not follow an implicit reset into the instances that use it.
        const isReset = value === root.definition.domain.reset;
        const feedsThrough = isReset || reaches([scope, value]);
        return isReset || read.has(value) ? { ...pin, feedsThrough } : [];
      });
    });
  }
}

export function partitionOf(
  design: PrintedDesign,
  definition: Definition,
  isCut: (definition: Definition) => boolean,
): Partition {
  const root = scopeOf(design, definition, isCut);
  const { module } = root;
  const scopes = allScopes(root);
  const builder = new Builder(scopes);
  const placed = scopes.flatMap((scope) =>
    scope.cuts.map((cut) => {
      const inner = design.modules.get(cut.instance.definition) as PrintedModule;
      return { scope, cut, inner, path: scope.path + cut.name };
    }),
  );

  inputsOf(module).forEach((signal, port) => {
    builder.arrive([root, signal], pinOf(signal), { kind: "input", port });
  });
  placed.forEach(({ scope, cut, inner, path }, index) => {
    outputsOf(inner).forEach((signal, port) => {
      const origin = { kind: "cut", cut: index, port } as const;
      builder.arrive([scope, connected(cut, signal)], pinOf(signal, `${path}.`), origin);
    });
  });

  const cuts = placed.map(({ scope, cut, inner, path }) => ({
    path,
    definition: cut.instance.definition,
    inputs: inputsOf(inner).map((port) =>
      builder.leave([scope, connected(cut, port)], pinOf(port, `${path}.`)),
    ),
  }));
  const passing = new Map(
    module.logic.flatMap((item) =>
      item.kind === "assign" &&
      item.target.role === "output" &&
      builder.hasArrived([root, item.value])
        ? [[item.target, item.value] as const]
        : [],
    ),
  );
  const outputs = outputsOf(module).map((port) =>
    builder.leave([root, passing.get(port) ?? port], pinOf(port)),
  );
  const inputPins = builder.inputPins(root, new Set(passing.keys()));
  return { module, inputPins, outputPins: builder.outputPins, cuts, outputs };
}
