/** The tokens of the emitter's Verilog that synthesis reads. */

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Token extends Span {
  readonly text: string;
}

const TOKEN = new RegExp(
  [
    /`ifn?def SYNTHESIS[^]*?`endif|`.*|\/\/.*|\/\*.*?\*\/|\(\* .*? \*\)/,
    /"(?:\\.|[^"\\])*"|\d+'[bdh][\da-f?]+|[\w$]+/,
    />>>|<<|>>|<=|>=|[=!]=|&&|\|\||\S/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);
const SKIPPED = /^(`|\/[/*]|\(\*)/;

export class Tokens {
  private readonly tokens: Token[];
  private position = 0;

  constructor(
    private readonly file: string,
    private readonly source: string,
  ) {
    this.tokens = [...source.matchAll(TOKEN)]
      .filter(([text]) => !SKIPPED.test(text))
      .map(({ 0: text, index }) => ({ text, start: index, end: index + text.length }));
  }

  get next(): Token {
    return this.tokens.at(this.position) ?? this.refuse("the file ends early");
  }

  /** The end of the last token taken. */
  get end(): number {
    return this.tokens[this.position - 1].end;
  }

  take(): Token {
    const { next } = this;
    this.position++;
    return next;
  }

  accept(text: string): boolean {
    if (this.next.text !== text) return false;
    this.position++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.refuse(`expected "${text}", but found "${this.next.text}"`);
  }

  /** Takes all up to and including `text`, and gives what came before it. */
  until(text: string): Token[] {
    const taken: Token[] = [];
    while (!this.accept(text)) taken.push(this.take());
    return taken;
  }

  refuse(reason: string): never {
    const at = this.tokens.at(this.position)?.start ?? this.source.length;
    throw new Error(`${this.file}:${lineAt(this.source, at)}: ${reason}`);
  }
}

export function lineAt(source: string, offset: number): number {
  return source.slice(0, offset).split("\n").length;
}
