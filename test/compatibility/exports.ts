/** The package as TypeScript's compiler shows it to a user. */

import path from "node:path";
import ts from "typescript";

const ROOT = path.resolve(import.meta.dirname, "../..");
const INDEX = path.join(ROOT, "index.ts");
const USER_FILES = ["user-design.ts", "user-parameters.ts"].map((name) =>
  path.join(import.meta.dirname, name),
);

const { config } = ts.readConfigFile(path.join(ROOT, "tsconfig.json"), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
const program = ts.createProgram([INDEX, ...USER_FILES], options);
const checker = program.getTypeChecker();

function isPublic(member: ts.Symbol) {
  const hidden = (node: ts.Declaration) =>
    ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private ||
    ts.getJSDocTags(node).some((tag) => tag.tagName.text === "internal") ||
    node.getSourceFile().fileName.includes("/node_modules/");
  return /^[a-z]/i.test(member.name) && !member.declarations?.some(hidden);
}

/** The members of each exported type, class and interface. */
export function exportedTypes(): Record<string, string[]> {
  const index = checker.getSymbolAtLocation(program.getSourceFile(INDEX)!)!;
  const types = checker.getExportsOfModule(index).flatMap((exported) => {
    const symbol =
      exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (!(symbol.flags & ts.SymbolFlags.Type)) return [];
    const members = checker.getDeclaredTypeOfSymbol(symbol).getProperties().filter(isPublic);
    return [[exported.name, members.map(({ name }) => name)]];
  });
  return Object.fromEntries(types);
}

export function userTypeErrors(): string[] {
  return USER_FILES.flatMap((file) =>
    program.getSemanticDiagnostics(program.getSourceFile(file)),
  ).map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
}
