/**
 * The lines of source that the Verilog names. Noting one reads no file and formats no stack: only
 * the sites that are printed are looked up in source maps.
 */

import { existsSync, readFileSync } from "node:fs";
import { findSourceMap, SourceMap } from "node:module";
import type { SourceMapPayload } from "node:module";
import path from "node:path";
import { ALL_FRAMES, frames, isInLibrary, toPath } from "./diagnostics.js";
import type { SourceLocation } from "./diagnostics.js";
import { memoised } from "./memoised.js";

/** A call in the running JavaScript. */
export type Site = NodeJS.CallSite;

/** Most statements are this close to the code that made them, and each frame costs time. */
const NEAREST_FRAMES = 6;
const LANGUAGE = import.meta.dirname + path.sep;
/** The seams' helpers build logic in the module that calls them, as the library's functions do. */
const SEAMS = path.join(LANGUAGE, "..", "defs", path.sep);
/** Calls a module's code. The frames beyond it belong to whoever placed the module. */
const ELABORATOR = path.join(LANGUAGE, `elaborate${path.extname(import.meta.filename)}`);

type Layer = "none" | "elaborator" | "language" | "library" | "seam" | "design";

const layerOf = memoised((script): Layer => {
  const file = toPath(script);
  if (!path.isAbsolute(file)) return "none";
  if (file.startsWith(LANGUAGE)) return file === ELABORATOR ? "elaborator" : "language";
  if (file.startsWith(SEAMS)) return "seam";
  return isInLibrary(file) ? "library" : "design";
});

/** Reflection keeps the formatter apart from `Error`, which has none by default. */
function stackFormatter(): typeof Error.prepareStackTrace | undefined {
  return Reflect.get(Error, "prepareStackTrace");
}

function callSites(count: number, above: () => unknown): Site[] {
  const [limit, formatter] = [Error.stackTraceLimit, stackFormatter()];
  const holder: { stack?: Site[] } = {};
  Error.stackTraceLimit = count;
  Error.prepareStackTrace = (_error, sites) => sites;
  Error.captureStackTrace(holder, above);
  const sites = holder.stack ?? [];
  Error.stackTraceLimit = limit;
  Reflect.set(Error, "prepareStackTrace", formatter);
  return sites;
}

/**
 * The innermost call in the current module's own code. It never depends on who placed the module:
 * a module of the library, or of a seam, names its own lines. `likelyDepth` counts the frames from
 * the caller of this function to that call, both included. It bears only on speed.
 */
export function currentSite(likelyDepth = NEAREST_FRAMES): Site | undefined {
  let inLibrary: Site | undefined;
  let inSeam: Site | undefined;
  for (const count of [likelyDepth, likelyDepth + NEAREST_FRAMES, ALL_FRAMES]) {
    for (const site of callSites(count, currentSite)) {
      const layer = layerOf(site.getFileName() ?? "");
      if (layer === "design") return site;
      if (layer === "elaborator") return inSeam ?? inLibrary;
      if (layer === "library") inLibrary ??= site;
      if (layer === "seam") inSeam ??= site;
    }
  }
  return inSeam ?? inLibrary;
}

/** For a base class's constructor: a site in the class that is being constructed. */
export function classSite(): Site | undefined {
  const sites = callSites(2 * NEAREST_FRAMES, classSite);
  const end = sites.findIndex((site) => !site.isConstructor());
  return sites.at(Math.max(end, 0) - 1);
}

/** Node has the maps of what a loader compiled. A map from `tsc` lies beside its file. */
const sourceMapOf = memoised((script): SourceMap | undefined => {
  const beside = `${toPath(script)}.map`;
  const loaded = findSourceMap(script);
  if (loaded !== undefined || !existsSync(beside)) return loaded;
  try {
    return new SourceMap(JSON.parse(readFileSync(beside, "utf8")) as SourceMapPayload);
  } catch {
    return undefined;
  }
});

/** With the file's absolute path. */
export function locationOf(site: Site): SourceLocation {
  const script = site.getFileName() ?? "";
  const [file, line] = [toPath(script), site.getLineNumber() ?? 1];
  const entry = sourceMapOf(script)?.findEntry(line - 1, (site.getColumnNumber() ?? 1) - 1);
  if (entry !== undefined && "originalLine" in entry) {
    const source = path.resolve(path.dirname(file), toPath(entry.originalSource));
    return { file: source, line: entry.originalLine + 1 };
  }
  // A test runner keeps its maps to itself, and applies them as it formats a stack.
  const stack: unknown = stackFormatter()?.(new Error(), [site]);
  return { file, line: frames({ stack: String(stack) }).at(0)?.line ?? line };
}

const projectOf: (folder: string) => string | undefined = memoised((folder) => {
  if (existsSync(path.join(folder, "package.json"))) return folder;
  return path.dirname(folder) === folder ? undefined : projectOf(path.dirname(folder));
});

export const nameInProject = memoised((file) => {
  const folder = path.dirname(file);
  return path.relative(projectOf(folder) ?? folder, file).replaceAll(path.sep, "/");
});

const sourcesByPosition = memoised(() => new Map<number, SourceLocation>());

/** The site's source, with the file named from the nearest folder that has a package.json. */
export function sourceOf(site: Site): SourceLocation {
  const [known, position] = [sourcesByPosition(site.getFileName() ?? ""), site.getPosition()];
  let source = known.get(position);
  if (source === undefined) {
    const { file, line } = locationOf(site);
    source = { file: nameInProject(file), line };
    known.set(position, source);
  }
  return source;
}
