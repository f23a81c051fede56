/** Looks for slips in a user's file and in all of theirs that it imports. */

import type { Diagnostic } from "../../hdl/lang/index.js";
import { isDesignFile, programOf } from "./program.js";
import { Signals } from "./signals.js";
import { findSlips } from "./slips.js";

export function analyse(file: string, read: (file: string) => string | undefined): Diagnostic[] {
  const program = programOf(file, read);
  const isChecked = (name: string): boolean => name === file || isDesignFile(name);
  const signals = new Signals(program, isChecked);
  // The loader reports a syntax error, and what surrounds one means nothing.
  const sources = program
    .getSourceFiles()
    .filter((each) => isChecked(each.fileName))
    .filter((each) => program.getSyntacticDiagnostics(each).length === 0);
  return sources.flatMap((source) =>
    findSlips(source, signals).map(({ node, ...problem }) => {
      const line = source.getLineAndCharacterOfPosition(node.getStart()).line + 1;
      return { ...problem, path: "", location: { file: source.fileName, line } };
    }),
  );
}
