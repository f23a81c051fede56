/** The compiler. `require` loads it in a fraction of the time that `import` takes to scan it. */

import { createRequire } from "node:module";
import type TypeScript from "typescript";

export const ts = createRequire(import.meta.url)("typescript") as typeof TypeScript;
