/** Where in a bench's source a statement stands, and how its misuse is reported. */

import { siteText } from "../../gen/verilog/index.js";
import { currentBatch } from "../../hdl/lang/batch.js";
import { activeBuilder, builderFor, describe, fail, instancePath } from "../../hdl/lang/builder.js";
import {
  ALL_FRAMES,
  captureOrigin,
  locate,
  type SourceLocation,
} from "../../hdl/lang/diagnostics.js";
import { ElaborationError } from "../../hdl/lang/index.js";
import type { Expression } from "../../hdl/lang/netlist.js";
import { currentSite } from "../../hdl/lang/sites.js";

const located = new Map<string, SourceLocation | undefined>();

/** Tells call stacks apart without reading source maps, which a script would do at every step. */
function stackKey(): string {
  const format = Object.getOwnPropertyDescriptor(Error, "prepareStackTrace");
  Error.prepareStackTrace = (_error, frames) =>
    frames.map((frame) => `${frame.getFileName() ?? ""}:${frame.getPosition()}`).join();
  const key = captureOrigin().stack ?? "";
  if (format) Object.defineProperty(Error, "prepareStackTrace", format);
  else Reflect.deleteProperty(Error, "prepareStackTrace");
  return key;
}

export function caller(): SourceLocation | undefined {
  if (currentBatch() !== undefined) return undefined;
  const key = stackKey();
  if (!located.has(key)) located.set(key, locate(captureOrigin(ALL_FRAMES)));
  return located.get(key);
}

/** The caller's file and line. It goes into the Verilog, so it is not an absolute path. */
export function callerText(): string {
  return siteText(currentSite(3));
}

/** A script's hardware is built after its function has returned, too late to tell the line. */
export function expectOwned(expression: Expression): void {
  if (expression.kind === "constant" || expression.owner === builderFor("a bench").definition) {
    return;
  }
  fail({
    code: "foreign-signal",
    message: `${describe(expression)} belongs to ${instancePath(expression.owner)}, and a bench sees only its ports`,
    fix: "pass it through a port, or assert on it inside the module",
  });
}

export function misuse(message: string, fix: string, location = caller()): never {
  const where = instancePath(activeBuilder()?.definition);
  throw new ElaborationError([{ code: "bad-bench", message, fix, path: where, location }]);
}
