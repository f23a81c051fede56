/**
 * Module hooks that give a user's files the running copy of this library, whether or not they have
 * one installed. The language keeps the module being built in a variable, so two copies cannot mix.
 */

import type { InitializeHook, ResolveHook } from "node:module";

let library: string;

export const initialize: InitializeHook<string> = (url) => {
  library = url;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const resolved = await next(specifier === "alewife-hdl" ? library : specifier, context);
  // Outside a `"type": "module"` package, TypeScript would become CommonJS and bypass these hooks.
  return /^file:[^?]*\.ts($|\?)/.test(resolved.url) ? { ...resolved, format: "module" } : resolved;
};
