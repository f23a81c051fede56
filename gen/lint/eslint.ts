/** `alewife-hdl/eslint`: the checks that the commands make of a design's source, for ESLint. */

import type { Linter, Rule } from "eslint";
import type { Program } from "typescript";
import { parser } from "typescript-eslint";
import { isDesignFile, programOf } from "./program.js";
import { Signals } from "./signals.js";
import { findSlips } from "./slips.js";
import { ts } from "./typescript.js";

/** The parser's own program saves time, if it is of our compiler and keeps track of `undefined`. */
function programFor({ sourceCode, physicalFilename: file }: Rule.RuleContext): Program {
  const { program } = (sourceCode.parserServices ?? {}) as { program?: Program | null };
  const { strict = false, strictNullChecks = strict } = program?.getCompilerOptions() ?? {};
  const ours = ts.createSourceFile("", "", ts.ScriptTarget.Latest).constructor;
  if (program && strictNullChecks && program.getSourceFile(file) instanceof ours) return program;
  const isLinted = (name: string): boolean => ts.sys.resolvePath(name) === file;
  return programOf(file, (name) => (isLinted(name) ? sourceCode.text : ts.sys.readFile(name)));
}

const noSlips: Rule.RuleModule = {
  meta: {
    type: "problem",
    docs: { description: "Disallow JavaScript that gives other hardware than it seems to" },
    schema: [],
    messages: { slip: "{{message}}. Fix: {{fix}}" },
  },
  create: (context) => ({
    Program() {
      const program = programFor(context);
      const file = program.getSourceFile(context.physicalFilename);
      if (file === undefined) return;
      for (const { node, message, fix } of findSlips(file, new Signals(program, isDesignFile))) {
        const [start, end] = [node.getStart(), node.getEnd()].map((index) =>
          context.sourceCode.getLocFromIndex(index),
        );
        context.report({ loc: { start, end }, messageId: "slip", data: { message, fix } });
      }
    },
  }),
};

const config: Linter.Config[] = [
  {
    name: "alewife-hdl",
    files: ["**/*.{ts,mts,cts,js,mjs}"],
    plugins: { "alewife-hdl": { rules: { "no-slips": noSlips } } },
    rules: { "alewife-hdl/no-slips": "error" },
  },
  { name: "alewife-hdl/parser", files: ["**/*.{ts,mts,cts}"], languageOptions: { parser } },
];

export default config;
