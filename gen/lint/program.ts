/** A TypeScript program of a user's file, what it imports, and this package's hardware types. */

import path from "node:path";
import type { CompilerOptions, Program, ResolvedModuleFull, SourceFile } from "typescript";
import { packageFile } from "../system/locations.js";
import { ts } from "./typescript.js";

const COMPILED = import.meta.filename.endsWith(".js");
const ROOT = COMPILED ? packageFile("dist") : packageFile();
const INDEX = path.join(ROOT, COMPILED ? "index.d.ts" : "index.ts");

const OPTIONS: CompilerOptions = {
  // Without it, an optional signal has the type of any other.
  strict: true,
  allowJs: true,
  allowImportingTsExtensions: true,
  noEmit: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ["lib.es2023.d.ts"],
  types: [],
};

function isUnder(folders: readonly string[], file: string): boolean {
  return folders.some((folder) => path.resolve(file).startsWith(path.join(ROOT, folder, path.sep)));
}

function isOurs(file: string): boolean {
  return path.resolve(file) === INDEX || isUnder(["hdl", "gen", "tb", "host", "cli"], file);
}

/** Whether a file is a user's own source. */
export function isDesignFile(file: string): boolean {
  return !isOurs(file) && !/\/node_modules\/|\.d\.[cm]?ts$/.test(file);
}

/** The import aliases of the nearest tsconfig.json. */
function aliases(file: string, read: (file: string) => string | undefined): CompilerOptions {
  const config = ts.findConfigFile(path.dirname(file), (name) => ts.sys.fileExists(name));
  if (config === undefined) return {};
  const { options = {} } =
    ts.getParsedCommandLineOfConfigFile(config, undefined, {
      ...ts.sys,
      readFile: read,
      readDirectory: () => [],
      onUnRecoverableConfigFileDiagnostic: () => undefined,
    }) ?? {};
  return Object.fromEntries(
    ["paths", "pathsBasePath", "baseUrl"].map((key) => [key, options[key]]),
  );
}

const parsed = new Map<string, SourceFile>();

/** `read` gives the text of each source and configuration file. */
export function programOf(file: string, read: (file: string) => string | undefined): Program {
  const options = { ...OPTIONS, ...aliases(file, read) };
  const host = ts.createCompilerHost(options);
  host.getSourceFile = (name, settings) => {
    const text = read(name);
    if (text === undefined) return undefined;
    if (parsed.get(name)?.text !== text) {
      parsed.set(name, ts.createSourceFile(name, text, settings, true));
    }
    return parsed.get(name);
  };
  const resolve = (specifier: string, from: string): ResolvedModuleFull | undefined => {
    // As when the file runs, it gets this copy of the package.
    if (specifier === "alewife-hdl") {
      return { resolvedFileName: INDEX, extension: COMPILED ? ".d.ts" : ".ts" };
    }
    if (isOurs(from) && !specifier.startsWith(".")) return undefined;
    const { resolvedModule } = ts.resolveModuleName(specifier, from, options, host);
    // The rest of the package has no signal in its types, and would only take time.
    const needed = isUnder(["hdl", "tb/lang"], resolvedModule?.resolvedFileName ?? "");
    return needed || !isOurs(from) ? resolvedModule : undefined;
  };
  host.resolveModuleNameLiterals = (literals, from) =>
    literals.map(({ text }) => ({ resolvedModule: resolve(text, from) }));
  return ts.createProgram([file], options, host);
}
