/** Whether Yosys is to read a file as Verilog-2005 or as SystemVerilog. */

import { isKeyword } from "./names.js";
import { GENERATED_LINE } from "./text.js";

const COMMENTS_AND_STRINGS = /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"/g;
const DECLARED = /(?:\b(?:input|output|inout|reg|wire|integer)|\])\s*\b(\w+)\s*[,;)=]/g;
/** These may follow a bracket or a type without being a name. */
const NOT_NAMES = ["break", "continue", "return", "signed", "unsigned"];

/**
 * Ours is Verilog-2005. Anyone else's is read as SystemVerilog, which includes it, unless it
 * declares a name such as `do` or `bit` that SystemVerilog has since reserved.
 */
function readsAsSystemVerilog(text: string): boolean {
  if (text.startsWith(GENERATED_LINE)) return false;
  const declared = text.replace(COMMENTS_AND_STRINGS, " ").matchAll(DECLARED);
  return ![...declared].some(([, name]) => isKeyword(name) && !NOT_NAMES.includes(name));
}

/** Yosys's command, for a file at `path` that holds `text`. */
export function readVerilogCommand(path: string, text: string): string {
  return `read_verilog ${readsAsSystemVerilog(text) ? "-sv " : ""}${path}`;
}
