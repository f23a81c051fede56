/** Finds the expressions in one of the emitter's modules, and what each is for. */

import { parseExpression, parseOperand, type Term, termsOf } from "./expressions.js";
import { type Token, Tokens } from "./tokens.js";

export interface Use {
  readonly term: Term;
  readonly role: "value" | "condition" | "initial" | "clocked";
  /** The signals that it helps to drive. */
  readonly targets: readonly string[];
}

/** A `casez`, whose labels have wildcards. */
export interface Match {
  readonly keyword: Token;
  readonly subject: Term;
  readonly labels: readonly Term[];
}

/** Stands for whatever an instance does with its inputs. */
const ELSEWHERE = "";

export class ParsedModule {
  readonly matches: Match[] = [];
  /** The keyword and the value of each `localparam`. */
  readonly constants = new Map<string, { keyword: Token; value: Term }>();
  /** The end of the port list. */
  readonly bodyStart: number;

  private readonly all: Use[] = [];
  private readonly outputs = [ELSEWHERE];
  private readonly tokens: Tokens;

  constructor(file: string, source: string) {
    const tokens = (this.tokens = new Tokens(file, source));
    const header = tokens.until(";").map(({ text }) => text);
    for (const [, name] of header.join(" ").matchAll(/\b(?:output|inout) [^,]*?(\w+) [,)]/g)) {
      this.outputs.push(name);
    }
    this.bodyStart = tokens.end;
    while (!tokens.accept("endmodule")) this.item();
  }

  /** Those that reach a port. The others are there for assertions, prints or the linter. */
  get uses(): Use[] {
    const feeding = new Map<string, Use[]>();
    for (const use of this.all) {
      for (const name of use.targets)
        if (feeding.get(name)?.push(use) === undefined) feeding.set(name, [use]);
    }
    const [needed, live] = [new Set(this.outputs), new Set<Use>()];
    for (const name of needed) {
      for (const use of (feeding.get(name) ?? []).filter((each) => !live.has(each))) {
        live.add(use);
        for (const { kind, token } of termsOf(use.term))
          if (kind === "name") needed.add(token.text);
      }
    }
    return this.all.filter((use) => live.has(use));
  }

  private item(): void {
    const { tokens } = this;
    const keyword = tokens.take();
    if (["reg", "wire", "integer", "localparam"].includes(keyword.text)) this.declaration(keyword);
    else if (keyword.text === "assign") this.statement("value");
    else if (keyword.text === "initial") this.statement("initial");
    else if (keyword.text === "always") {
      tokens.expect("@");
      if (tokens.accept("*")) this.statement("value");
      else {
        tokens.until(")");
        this.statement("clocked");
      }
    } else this.instance();
  }

  private declaration(keyword: Token): void {
    const { tokens } = this;
    if (tokens.accept("[")) tokens.until("]");
    const name = tokens.take().text;
    if (tokens.accept("=")) {
      const value = parseExpression(tokens);
      this.all.push({ term: value, role: "value", targets: [name] });
      if (keyword.text === "localparam") this.constants.set(name, { keyword, value });
    }
    tokens.until(";");
  }

  private instance(): void {
    const { tokens } = this;
    tokens.take();
    tokens.expect("(");
    while (tokens.accept(".")) {
      tokens.take();
      this.all.push({ term: parseOperand(tokens), role: "value", targets: [ELSEWHERE] });
      tokens.accept(",");
    }
    tokens.expect(")");
    tokens.expect(";");
  }

  /** Gives the signals that it assigns. */
  private statement(role: Use["role"]): string[] {
    const { tokens } = this;
    if (tokens.accept("begin")) {
      const targets: string[] = [];
      while (!tokens.accept("end")) targets.push(...this.statement(role));
      return targets;
    }
    if (tokens.accept(";")) return [];
    if (tokens.accept("for")) {
      tokens.until(")");
      return this.statement(role);
    }
    if (tokens.accept("if")) {
      const [term] = parseOperand(tokens).operands;
      const targets = this.statement(role);
      if (tokens.accept("else")) targets.push(...this.statement(role));
      this.all.push({ term, role: "condition", targets });
      return targets;
    }
    return /^casez?$/.test(tokens.next.text) ? this.cases(role) : this.assignment(role);
  }

  private cases(role: Use["role"]): string[] {
    const { tokens } = this;
    const keyword = tokens.take();
    const [subject] = parseOperand(tokens).operands;
    const labels: Term[] = [];
    const targets: string[] = [];
    while (!tokens.accept("endcase")) {
      if (!tokens.accept("default")) {
        do labels.push(parseExpression(tokens));
        while (tokens.accept(","));
      }
      tokens.expect(":");
      targets.push(...this.statement(role));
    }
    for (const term of [subject, ...labels]) this.all.push({ term, role: "value", targets });
    if (keyword.text === "casez") this.matches.push({ keyword, subject, labels });
    return targets;
  }

  private assignment(role: Use["role"]): string[] {
    const { tokens } = this;
    const place = parseOperand(tokens);
    if (tokens.accept(";")) return [];
    const parts = place.token.text === "{" ? place.operands : [place];
    const targets = parts.map(({ token }) => token.text);
    if (!tokens.accept("=")) tokens.expect("<=");
    if (place.kind !== "name") this.all.push({ term: place, role: "value", targets });
    this.all.push({ term: parseExpression(tokens), role, targets });
    tokens.expect(";");
    return targets;
  }
}
