#!/usr/bin/env node
/**
 * Starts the `alewife` command. An install from git that may run no scripts has compiled nothing, and
 * then the TypeScript runs as it is.
 */

import { existsSync } from "node:fs";
import { URL } from "node:url";

const compiled = new URL("../dist/cli/main.js", import.meta.url);
if (existsSync(compiled)) {
  await import(compiled.href);
} else {
  (await import("tsx/esm/api")).register();
  await import(new URL("main.ts", import.meta.url).href);
}
