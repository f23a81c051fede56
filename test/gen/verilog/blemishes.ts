/** What a reviewer would object to in our Verilog, found in its text. */

const LITERAL = String.raw`\d+'[bdh][\da-f]+|[A-Z][A-Z\d_]*`;
const TEMPORARY = String.raw`\w+_t\d+`;
const DEFINED = String.raw`^ *(?:assign|wire(?: +\[\d+:0\])?) +`;

const RULES: Record<string, RegExp> = {
  "an empty branch": /^.*\bbegin\n *end\b/gm,
  // A linter asks for `default: ;` where a case leaves values out.
  "an empty case": /^ *(?!default: ;)\S.*: ;$/gm,
  // `case (1'b1)` is the form of a long chain of conditions.
  "a constant test": new RegExp(
    String.raw`^.*\b(?:if|casez?(?! \(1'b1)) \((?:${LITERAL})\)(?: begin)?$`,
    "gm",
  ),
  // A word of a memory, which is declared as `name[0:…]`, is none.
  "a temporary that is an alias": new RegExp(
    String.raw`${DEFINED}${TEMPORARY} = (\w+)(?:\[[\d:]+\])?;$(?<!\b\1\[0:[^]*)`,
    "gm",
  ),
  "a process without its line": /^(?! *\/\/ Source: .+:\d+$).*\n *(?:always |initial begin).*/gm,
  "a process that cites a seam, not its module":
    /\/\/ Source: (hdl\/defs\/.+):\d+$(?<!Source: \1\n[^]*)/gm,
  "an assertion without its line": /"ASSERTION FAILED(?![^;]*\n *".+:\d+"\);).*/g,
};

function constantWires(text: string) {
  const found = text.matchAll(new RegExp(String.raw`${DEFINED}(\w+) = (?:${LITERAL});$`, "gm"));
  const isPort = (name: string) => new RegExp(String.raw`^ *output .* ${name},?$`, "m").test(text);
  return [...found].filter(([, name]) => !isPort(name)).map(([line]) => line);
}

/** A temporary can have the name of one signal. If several are set to it, that is the first. */
function renamedTemporaries(text: string) {
  const found = text.matchAll(new RegExp(String.raw`^ *assign \w+ = ${TEMPORARY};$`, "gm"));
  return [...found].map(([line]) => line);
}

export function blemishes(files: ReadonlyMap<string, string>): string[] {
  return [...files].flatMap(([name, whole]) => {
    if (!name.endsWith(".v") || !whole.includes("`default_nettype none")) return [];
    // The text of a message is no code.
    const text = whole.replace(/"(?:[^"\\\n]|\\.)*"/g, (string) => string.replaceAll(";", ","));
    const found: [string, readonly string[]][] = [
      ...Object.entries(RULES).map(([what, rule]): [string, string[]] => [
        what,
        text.match(rule) ?? [],
      ]),
      ["a constant wire", constantWires(text)],
      ["an alias of a temporary", renamedTemporaries(text)],
      ["no source file", /^.*\n\/\/ Source: .+\.ts\n/.test(text) ? [] : [""]],
      ["a hash in its name", name.match(/_(?=[a-f]*\d)[\da-f]{6}\.v$/) ?? []],
    ];
    return found.flatMap(([what, lines]) => lines.map((line) => `${name}: ${what}: ${line}`));
  });
}
