import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa, type Options } from "execa";

const TSX = pathToFileURL(path.resolve("node_modules/tsx/dist/loader.mjs")).href;
const MAIN = path.resolve("cli/main.ts");

/** Runs the command from its source. The result is also the running process. */
export function alewife(cwd: string, args: string[], options: Pick<Options, "env"> = {}) {
  return execa(process.execPath, ["--import", TSX, MAIN, ...args], {
    cwd,
    reject: false,
    stripFinalNewline: false,
    stdin: "ignore",
    ...options,
  });
}

export const COUNTER = `
import { Bool, Module, UInt, when } from "alewife-hdl";

export class UpCounter extends Module<{ width: number }> {
  readonly enable = this.input(Bool);
  readonly count = this.output(UInt(this.params.width));
  private readonly value = this.reg(UInt(this.params.width), 0);

  protected build(): void {
    when(this.enable, () => this.value.set(this.value.add(1)));
    this.count.set(this.value);
  }
}
`;

export const COUNTER_BENCHES = `
import { bench, instance } from "alewife-hdl";
import { UpCounter } from "./counter.js";

function counts(name: string, expected: number) {
  return bench(name, (t) => {
    const { enable, count } = instance(UpCounter, { width: 4 });
    t.set(enable, 1);
    t.tick(3);
    t.expect(count, expected, "<a & b>");
  });
}

export const right = counts("right", 3);
export default [counts("wrong", 4), counts("unfit", 99)];
`;
