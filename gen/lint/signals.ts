/** Tells from TypeScript's types whether an expression is a hardware value. */

import type {
  CallExpression,
  Expression,
  Node,
  Program,
  Type,
  TypeChecker,
  VariableDeclaration,
} from "typescript";
import { ts } from "./typescript.js";

/** How the compiler names the property that every `Value` has under its symbol `literal`. */
const BRAND = "__@literal@";

export function withoutParentheses(node: Expression): Expression {
  return ts.isParenthesizedExpression(node) ? withoutParentheses(node.expression) : node;
}

export function descendants(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) node.forEachChild((child) => void nodes.push(child));
  return nodes;
}

export class Signals {
  readonly checker: TypeChecker;
  private calls: Map<Node | undefined, CallExpression[]> | undefined;

  constructor(
    private readonly program: Program,
    /** Whether a file's calls say what its functions are given. */
    private readonly isDesign: (file: string) => boolean,
  ) {
    this.checker = program.getTypeChecker();
  }

  /** The expression's type, if it is always a signal. */
  typeOf(given: Expression): Type | undefined {
    const node = withoutParentheses(given);
    const type = this.reachableType(node);
    if (this.isSignal(type)) return type;
    if (ts.isAssertionExpression(node)) {
      const disguised = isVague(type) || (type.flags & ts.TypeFlags.Boolean) !== 0;
      return disguised ? this.typeOf(node.expression) : undefined;
    }
    const implied = this.impliedType(node, new Set());
    return implied && this.isSignal(implied) ? implied : undefined;
  }

  /** The type of `port?.eq(1)`, or of any call of an optional signal's method, if it is called. */
  typeIfCalled(given: Expression): Type | undefined {
    const node = withoutParentheses(given);
    if (!ts.isCallChain(node) || !ts.isPropertyAccessExpression(node.expression)) return undefined;
    const [receiver, result] = [node.expression.expression, node].map((each) =>
      this.checker.getNonNullableType(this.reachableType(each)),
    );
    return this.isSignal(receiver) && this.isSignal(result) ? result : undefined;
  }

  /** Whether the type alone may be wrong about the signal's being there, as it is for `items[i]`. */
  mayBeAbsent(given: Expression): boolean {
    const node = withoutParentheses(given);
    if (this.isLookup(node)) return true;
    const declaration = this.checker.getSymbolAtLocation(node)?.valueDeclaration;
    if (declaration === undefined) return false;
    if (ts.isBindingElement(declaration) && ts.isArrayBindingPattern(declaration.parent))
      return true;
    if (ts.isParameter(declaration) || ts.isBindingElement(declaration)) {
      const type = this.checker.getTypeAtLocation(node);
      return ts.isParameter(declaration) ? !this.isSignal(type) : isVague(type);
    }
    if (ts.isPropertyDeclaration(declaration)) {
      return declaration.initializer === undefined && this.isDesign(fileOf(declaration));
    }
    if (!ts.isVariableDeclaration(declaration)) return false;
    const { initializer, parent } = declaration;
    return initializer ? this.isLookup(initializer) : !ts.isForOfStatement(parent.parent);
  }

  /** A variable that is declared as optional stays so, whatever was last assigned to it. */
  isDeclaredOptional(node: Expression): boolean {
    const declaration = this.checker.getSymbolAtLocation(node)?.valueDeclaration;
    if (declaration === undefined || !ts.isVariableDeclaration(declaration)) return false;
    const { type, initializer } = declaration;
    if (type === undefined || this.isSignal(this.checker.getTypeFromTypeNode(type))) return false;
    const isSet = initializer !== undefined && this.typeOf(initializer) !== undefined;
    return ts.isUnionTypeNode(type) && (isSet || !isConstant(declaration));
  }

  has(type: Type, member: string): boolean {
    return this.checker.getApparentType(type).getProperty(member) !== undefined;
  }

  isSignal(type: Type): boolean {
    const known = this.checker.getBaseConstraintOfType(type) ?? type;
    if (known.isUnion()) return known.types.every((each) => this.isSignal(each));
    return (
      known.getProperty("named") !== undefined &&
      known.getProperties().some(({ escapedName }) => String(escapedName).startsWith(BRAND))
    );
  }

  /** Where a signal has tested false, the compiler takes the code to be dead. */
  private reachableType(node: Expression): Type {
    const type = this.checker.getTypeAtLocation(node);
    const isDead = (type.flags & ts.TypeFlags.Never) !== 0;
    const symbol = isDead ? this.checker.getSymbolAtLocation(node) : undefined;
    return symbol === undefined ? type : this.checker.getTypeOfSymbol(symbol);
  }

  private isLookup(node: Expression): boolean {
    if (!ts.isPropertyAccessExpression(node)) return ts.isElementAccessExpression(node);
    return !this.has(this.checker.getTypeAtLocation(node.expression), node.name.text);
  }

  /** The type that the compiler gives, or, if that is `any`, the one that the design's calls imply. */
  private impliedType(given: Expression, visited: ReadonlySet<Node>): Type | undefined {
    const node = withoutParentheses(given);
    const type = this.reachableType(node);
    if (!isVague(type)) return type;
    if (ts.isAssertionExpression(node)) return this.impliedType(node.expression, visited);
    if (ts.isPropertyAccessExpression(node)) {
      return this.memberType(this.impliedType(node.expression, visited), node.name.text);
    }
    if (ts.isCallExpression(node)) {
      const signatures = this.impliedType(node.expression, visited)?.getCallSignatures() ?? [];
      return this.agreed(signatures.map((each) => each.getReturnType()));
    }
    const symbol = ts.isIdentifier(node) ? this.checker.getSymbolAtLocation(node) : undefined;
    return symbol?.valueDeclaration && this.declaredType(symbol.valueDeclaration, visited);
  }

  /** Without an annotation, a parameter is what every call passes, and a constant its initialiser. */
  private declaredType(declaration: Node, visited: ReadonlySet<Node>): Type | undefined {
    if (visited.has(declaration)) return undefined;
    const further = new Set(visited).add(declaration);
    if (ts.isVariableDeclaration(declaration)) {
      const { initializer: value } = declaration;
      return isConstant(declaration) && value ? this.impliedType(value, further) : undefined;
    }
    if (ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent)) {
      const { name, propertyName = name, parent } = declaration;
      return this.memberType(this.declaredType(parent.parent, further), propertyName.getText());
    }
    if (!ts.isParameter(declaration) || declaration.dotDotDotToken) return undefined;
    const position = declaration.parent.parameters.indexOf(declaration);
    const types = this.callsOf(declaration.parent).map((call) => {
      const argument = call.arguments.at(position);
      return argument && this.impliedType(argument, further);
    });
    return this.agreed(types);
  }

  private memberType(owner: Type | undefined, name: string): Type | undefined {
    const member = owner && this.checker.getApparentType(owner).getProperty(name);
    return member && this.checker.getTypeOfSymbol(member);
  }

  /** The first of the types, if they are all the same or all signals. */
  private agreed(types: readonly (Type | undefined)[]): Type | undefined {
    const alike = types.every((type) => type === types[0]);
    return alike || types.every((type) => !!type && this.isSignal(type)) ? types.at(0) : undefined;
  }

  private callsOf(callee: Node): readonly CallExpression[] {
    if (this.calls === undefined) {
      this.calls = new Map();
      const files = this.program.getSourceFiles().filter(({ fileName }) => this.isDesign(fileName));
      for (const call of files.flatMap(descendants).filter(ts.isCallExpression)) {
        const target = this.checker.getResolvedSignature(call)?.declaration;
        if (this.calls.get(target)?.push(call) === undefined) this.calls.set(target, [call]);
      }
    }
    return this.calls.get(callee) ?? [];
  }
}

function isVague({ flags }: Type): boolean {
  return (flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

function isConstant({ parent }: VariableDeclaration): boolean {
  return (parent.flags & ts.NodeFlags.Const) !== 0;
}

function fileOf(node: Node): string {
  return node.getSourceFile().fileName;
}
