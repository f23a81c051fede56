/** Tunes V8 for a command that runs much code, and little of it for long. */

import { setFlagsFromString } from "node:v8";

/** By default, the optimising compiler takes more time in `generate` than it saves. */
export function optimiseSparingly(): void {
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
  // Later versions have a cheaper compiler before that one, and complain of this flag.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=600000");
}
