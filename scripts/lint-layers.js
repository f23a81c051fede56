/** An ESLint rule that keeps imports pointing down the architecture. */

import path from "node:path";

/** From the top down. Folders that share a row may not import each other. */
const LAYERS = [
  ["scripts"],
  ["index.ts", "index.js"],
  ["cli"],
  ["host"],
  ["tb"],
  ["gen/fpga"],
  ["gen/firmware"],
  ["gen/config", "gen/lint"],
  ["gen/system", "gen/verilog"],
  ["hdl/machine"],
  [
    "hdl/sparcle",
    "hdl/cmmu",
    "hdl/ucu",
    "hdl/guards",
    "hdl/router",
    "hdl/devices",
    "hdl/memory",
    "hdl/bridge",
  ],
  ["hdl/defs"],
  ["hdl/lib"],
  ["hdl/lang"],
];

/** Code generation is pure TypeScript. */
const WITHOUT_PACKAGES = /^(hdl\/|gen\/verilog$)/;

const OWN_NAME = /^alewife-hdl(\/|$)/;

const ROOT = path.dirname(import.meta.dirname);

/**
 * @param {string} file
 * @returns {{ folder: string, row: number } | undefined}
 */
function layerOf(file) {
  const relative = `${path.relative(ROOT, file).replaceAll(path.sep, "/")}/`;
  for (const [row, folders] of LAYERS.entries()) {
    const folder = folders.find((name) => relative.startsWith(`${name}/`));
    if (folder !== undefined) return { folder, row };
  }
  return undefined;
}

/**
 * @param {string} file
 * @param {string} specifier
 * @returns {string | undefined}
 */
function objection(file, specifier) {
  const from = layerOf(file);
  if (from === undefined) return "This file is in no layer: see scripts/lint-layers.js.";
  if (OWN_NAME.test(specifier) || path.isAbsolute(specifier))
    return "Import our own files by a relative path, so that their layer shows.";
  if (!specifier.startsWith(".")) {
    const allowed = specifier.startsWith("node:") || !WITHOUT_PACKAGES.test(from.folder);
    return allowed ? undefined : `${from.folder} may not import an npm package.`;
  }
  const to = layerOf(path.resolve(path.dirname(file), specifier));
  if (to !== undefined && (to.folder === from.folder || to.row > from.row)) return undefined;
  return `${from.folder} may not import ${to?.folder ?? specifier}: imports point down the layers.`;
}

/** @type {import("eslint").Rule.RuleModule} */
export const layers = {
  meta: { type: "problem", schema: [] },
  create(context) {
    /** @param {import("eslint").Rule.Node} node */
    function check(node) {
      const source = "source" in node ? node.source : undefined;
      if (source?.type !== "Literal" || typeof source.value !== "string") return;
      const message = objection(context.filename, source.value);
      if (message !== undefined) context.report({ node: source, message });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
      TSImportType: check,
    };
  },
};
