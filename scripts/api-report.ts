/** `npm run api`: prints the declarations that the package's exports show to a user. */

import path from "node:path";
import ts from "typescript";

const ROOT = path.dirname(import.meta.dirname);
const ENTRY = path.join(ROOT, "index.ts");

/** A program of the declaration files that a build would write. */
function declarations(): ts.Program {
  const { config } = ts.readConfigFile(path.join(ROOT, "tsconfig.json"), (file) =>
    ts.sys.readFile(file),
  ) as { config: unknown };
  const options: ts.CompilerOptions = {
    ...ts.parseJsonConfigFileContent(config, ts.sys, ROOT).options,
    noEmit: false,
    noCheck: true,
    emitDeclarationOnly: true,
    stripInternal: true,
  };
  const texts = new Map<string, string>();
  ts.createProgram([ENTRY], options).emit(undefined, (file, text) => {
    texts.set(path.resolve(file).replace(/\.d\.ts$/, ".ts"), text);
  });
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => texts.get(path.resolve(file)) ?? ts.sys.readFile(file);
  return ts.createProgram([ENTRY], options, host);
}

const program = declarations();
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

function resolved(symbol: ts.Symbol): ts.Symbol {
  return (symbol.flags & ts.SymbolFlags.Alias) === 0 ? symbol : checker.getAliasedSymbol(symbol);
}

/** The top-level statements of this package that declare a symbol. */
function statementsOf(symbol: ts.Symbol): ts.Node[] {
  return (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => !ts.isSourceFile(node) && ts.isSourceFile(node.parent))
    .filter((node) => !node.getSourceFile().fileName.includes("/node_modules/"));
}

function addMentioned(node: ts.Node, symbols: Set<ts.Symbol>): void {
  const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
  if (symbol !== undefined) symbols.add(resolved(symbol));
  node.forEachChild((child) => addMentioned(child, symbols));
}

function section(symbols: readonly ts.Symbol[]): string {
  const sorted = symbols.toSorted((a, b) => a.name.localeCompare(b.name, "en"));
  const texts = sorted
    .flatMap(statementsOf)
    .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()));
  const code = texts
    .join("\n")
    .replace(/import\("[^"]*"\)\.|^(export )?(declare )?/gm, "")
    .replace(/^ +private .*\n/gm, "");
  return `\`\`\`ts\n${code}\n\`\`\``;
}

const entry = checker.getSymbolAtLocation(program.getSourceFile(ENTRY) as ts.Node) as ts.Symbol;
const exported = checker.getExportsOfModule(entry).map(resolved);
const mentioned = new Set(exported);
for (const symbol of mentioned) {
  for (const statement of statementsOf(symbol)) addMentioned(statement, mentioned);
}

console.log(
  [
    "# Public API",
    "`npm run api` writes this page and a test compares it with the source, so that any change to the API shows in review.",
    "## Exports",
    section(exported),
    "## Types that the exports mention",
    "These cannot be imported.",
    section([...mentioned].slice(exported.length)),
  ].join("\n\n"),
);
