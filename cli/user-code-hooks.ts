/**
 * Module hooks that give a user's files the running copy of this library, whether or not they have
 * one installed. The language keeps the module being built in a variable, so two copies cannot mix.
 */

import { readFile } from "node:fs/promises";
import type { InitializeHook, ResolveHook } from "node:module";

let library: string;

export const initialize: InitializeHook<string> = (url) => {
  library = url;
};

async function isModuleSource(url: string): Promise<boolean> {
  if (/\.c?ts$/.test(url)) return true;
  if (!url.endsWith(".js") || url.includes("/node_modules/")) return false;
  return /^(import|export)[ {*]/m.test(await readFile(new URL(url), "utf8"));
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const resolved = await next(specifier === "alewife-hdl" ? library : specifier, context);
  if (resolved.format !== "commonjs" || !resolved.url.startsWith("file:")) return resolved;
  // Outside a `"type": "module"` package, the file would become CommonJS and bypass these hooks.
  // tsx marks the URL of such a file with a query, which would make it a second copy.
  const url = resolved.url.replace(/(\?|%3Ftsx-).*/, "");
  return (await isModuleSource(url)) ? { ...resolved, url, format: "module" } : resolved;
};
