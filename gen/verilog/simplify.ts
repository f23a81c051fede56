/**
 * A view of a module's logic in which constant wires are replaced by their values, unnamed wires by
 * their expressions, and what that decides is folded away. The design itself is left as it is.
 */

import { inDependencyOrder, operandsOf } from "../../hdl/lang/dependencies.js";
import { assignedExpressions, driverTree, withoutUndone } from "../../hdl/lang/drivers.js";
import { isConstant, mux, same } from "../../hdl/lang/expression.js";
import { nest, statementsOf } from "../../hdl/lang/guards.js";
import type { Tree } from "../../hdl/lang/guards.js";
import { edgeOf, isCombinational } from "../../hdl/lang/netlist.js";
import type {
  Assignment,
  Domain,
  Effect,
  Expression,
  MemoryBlock,
  Operation,
  Signal,
} from "../../hdl/lang/netlist.js";
import { rewriteTree } from "./branches.js";
import { ConstantFinder, mayBeDecided, rebuild } from "./constants.js";

/** What gives a wire its value, or a register its next one. */
export interface Driver {
  readonly tree: Tree<Assignment>;
  /** A wire's tree as one expression, if it has no switch and no nesting. */
  readonly value: Expression | undefined;
}

function flatten(tree: Tree<Assignment>): Expression | undefined {
  let value: Expression | undefined;
  const only = (body: Tree<Assignment>): Expression | undefined => {
    const last = body.at(-1);
    if (last === undefined) return value;
    return last.kind === "leaf" ? last.statement.value : undefined;
  };
  for (const node of tree) {
    if (node.kind === "switch") return undefined;
    if (node.kind === "leaf") {
      value = node.statement.value;
      continue;
    }
    value = node.arms.reduceRight((rest, { condition, body }) => {
      const taken = only(body);
      return taken && rest && mux(condition, taken, rest);
    }, only(node.otherwise));
    if (value === undefined) return undefined;
  }
  return value;
}

/** The tree without its conditions, if the wire's value does not depend on them. */
function collapsed({ tree, value }: Driver): Driver {
  if (tree.length === 1 && tree[0].kind === "leaf") return { tree, value };
  const [first, ...others] = statementsOf(tree);
  const uniform = others.every((each) => same(each.value, first.value));
  const sole = uniform ? first.value : value?.kind === "constant" ? value : undefined;
  if (sole === undefined) return { tree, value };
  return { tree: [{ kind: "leaf", statement: { ...first, value: sole } }], value: sole };
}

/** `result` under the name that `node` had. */
function renamed(result: Expression, node: Operation): Expression {
  if (result.kind === "constant" || node.name === undefined) return result;
  if (result.name !== undefined) return { ...node, kind: "concat", operands: [result] };
  return result.kind === "signal" ? result : { ...result, name: node.name };
}

/** How deep and how wide an expression may be for `isSettled` to look at it. */
const GLANCE = 3;

/** Whether it is plain at a glance that nothing changes: it has no wire, and nothing to fold. */
function isSettled(node: Expression, depth = GLANCE): boolean {
  if (node.kind === "constant") return true;
  if (node.kind === "signal") return !isCombinational(node);
  if (depth === 0 || node.operands.length > GLANCE) return false;
  if (isTrivial(node, node.operands) || mayBeDecided(node)) return false;
  return node.operands.every((each) => isSettled(each, depth - 1));
}

function isTrivial({ kind }: Operation, operands: readonly Expression[]): boolean {
  return kind === "concat"
    ? operands.length === 1
    : kind === "pick" && operands[0].kind === "constant";
}

export class Simplifier {
  private readonly simple = new Map<Expression, Expression>();
  private readonly written = new Map<Signal, Tree<Assignment>>();
  private readonly drivers = new Map<Signal, Driver>();
  private readonly domains = new Map<Domain, Domain>();
  private readonly constants = new ConstantFinder((signal) => this.driver(signal).value);

  /** A `verbatim` view shows the logic as it was written. */
  constructor(readonly verbatim: boolean) {}

  readonly expression = (root: Expression): Expression => {
    if (this.verbatim || isSettled(root)) return root;
    if (!this.simple.has(root)) {
      for (const node of inDependencyOrder([root], this.unvisitedSources)) {
        if (node.kind === "constant" || this.simple.has(node)) continue;
        if (node.kind !== "signal") this.simple.set(node, this.operation(node));
        else if (isCombinational(node)) this.simple.set(node, this.wire(node));
      }
    }
    return this.simple.get(root) ?? root;
  };

  /** For a combinational signal or a register. */
  driver(signal: Signal): Driver {
    const known = this.drivers.get(signal);
    if (known !== undefined) return known;
    const combinational = isCombinational(signal);
    const source = combinational ? this.writtenTree(signal) : nest(signal.assignments);
    const rewritten = rewriteTree(source, {
      combinational,
      expression: this.expression,
      statement: (assignment) => {
        const value = this.expression(assignment.value);
        return value === assignment.value ? assignment : { ...assignment, value };
      },
    });
    const tree = combinational ? withoutUndone(rewritten) : rewritten;
    const found = { tree, value: combinational ? flatten(tree) : undefined };
    const driver = combinational && !this.verbatim ? collapsed(found) : found;
    this.drivers.set(signal, driver);
    return driver;
  }

  /** An assertion that cannot fail is left out. */
  effects(tree: Tree<Effect>): Tree<Effect> {
    const { expression } = this;
    const statement = (effect: Effect): Effect | undefined => {
      if (this.verbatim || effect.kind === "finish") return effect;
      const text = effect.text.map((part) =>
        typeof part === "string" ? part : { ...part, value: expression(part.value) },
      );
      if (effect.kind === "print") return { ...effect, text };
      const condition = expression(effect.condition);
      const idle = isConstant(condition, effect.kind === "cover" ? 0n : 1n);
      return idle ? undefined : { ...effect, text, condition };
    };
    return rewriteTree(tree, { combinational: false, expression, statement });
  }

  /** A constant has no edge to wait for, so a clock or reset that is tied off keeps its wire. */
  domain(domain: Domain): Domain {
    const edge = (rising: Expression): Expression =>
      edgeOf(this.expression(rising)).node.kind === "constant" ? rising : this.expression(rising);
    const found = this.domains.get(domain) ?? {
      ...domain,
      clock: edge(domain.clock),
      reset: edge(domain.reset),
    };
    this.domains.set(domain, found);
    return found;
  }

  memory(memory: MemoryBlock): MemoryBlock {
    const { expression } = this;
    const { reads, writes, preload } = memory;
    return {
      ...memory,
      reads: reads.map(({ domain, address, enable, data }) => ({
        domain: this.domain(domain),
        address: expression(address),
        enable: expression(enable),
        data,
      })),
      writes: writes.map(({ domain, address, data, enables }) => ({
        domain: this.domain(domain),
        address: expression(address),
        data: expression(data),
        enables: enables.map(expression),
      })),
      preload: preload && {
        ...preload,
        domain: this.domain(preload.domain),
        index: preload.index && expression(preload.index),
      },
    };
  }

  private writtenTree(signal: Signal): Tree<Assignment> {
    const tree = this.written.get(signal) ?? driverTree(signal);
    this.written.set(signal, tree);
    return tree;
  }

  private readonly unvisitedSources = (node: Expression): readonly Expression[] => {
    if (this.simple.has(node)) return [];
    const isWire = node.kind === "signal" && isCombinational(node);
    return isWire ? assignedExpressions(this.writtenTree(node)) : operandsOf(node);
  };

  /** An attribute is meant for a tool, so its wire stays. */
  private wire(signal: Signal): Expression {
    const { value } = this.driver(signal);
    if (value === undefined || signal.declaration.attributes !== undefined) return signal;
    return value.kind === "constant" || signal.name === undefined ? value : signal;
  }

  private operation(node: Operation): Expression {
    const operands = node.operands.map(this.expression);
    const changed =
      isTrivial(node, operands) || operands.some((each, i) => each !== node.operands[i]);
    const result = changed ? renamed(rebuild(node, operands), node) : node;
    return this.constants.decided(result) ?? result;
  }
}
