/** A config as it was written: its value, and the place of each key. */

import { ConfigError, quote } from "./problems.js";
import { type Fail, parseTree, type Tree } from "./syntax.js";

/** Far more than a config needs, and far less than an alias bomb or a cycle of aliases makes. */
const MAX_VALUES = 1000;

type Group = Record<string, unknown>;

/** Has no prototype, so that `__proto__` is a key like any other. */
function emptyGroup(): Group {
  return Object.create(null) as Group;
}

function isGroup(value: unknown): value is Group {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function countBelow(rising: readonly number[], limit: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class ConfigDocument {
  value: unknown = null;
  private readonly places = new Map<string, string>();

  static parse(file: string, text: string): ConfigDocument {
    const document = new ConfigDocument();
    const breaks = Array.from(text.matchAll(/\n/g), ({ index }) => index);
    const place = (offset: number): string => `${file}:${countBelow(breaks, offset) + 1}`;
    const fail: Fail = (offset, problem) => {
      throw new ConfigError([`${place(offset)}: ${problem}`]);
    };
    let count = 0;

    function expand(tree: Tree, path: readonly string[], topOffset?: number): unknown {
      if (tree.kind === "value") return tree.value;
      const group = emptyGroup();
      for (const { name, offset, tree: child } of tree.entries) {
        const inner = [...path, name];
        if (++count > MAX_VALUES) {
          const problem = `${quote(inner[0])} expands to too many values, counting its aliases`;
          fail(topOffset ?? offset, `${problem}. Allowed: ${MAX_VALUES} in the whole config`);
        }
        if (name in group) {
          const first = document.locate(inner) ?? file;
          fail(offset, `duplicate key ${quote(inner.join("."))}, first at ${first}. Allowed: one`);
        }
        document.record(inner, place(offset));
        group[name] = expand(child(), inner, topOffset ?? offset);
      }
      return tree.kind === "list" ? Object.values(group) : group;
    }

    document.record([], place(Math.max(0, text.search(/^[ \t]*[^\s#]/m))));
    document.value = expand(parseTree(file, text, fail), []);
    return document;
  }

  readonly locate = (path: readonly string[]): string | undefined =>
    this.places.get(JSON.stringify(path));

  /** Applies one `key.path=value` of the command line. */
  override(setting: string): void {
    const place = `--set ${quote(setting)}`;
    const match = /^([^=]+)=(.*)$/s.exec(setting);
    if (!match) throw new ConfigError([`${place}: expected key=value, such as cpu.contexts=2`]);
    const path = match[1].trim().split(".");

    let parent: unknown = (this.value ??= emptyGroup());
    for (const [index, name] of path.entries()) {
      if (!isGroup(parent)) {
        const above = index === 0 ? "the config" : path.slice(0, index).join(".");
        const where = this.locate(path.slice(0, index)) ?? "";
        throw new ConfigError([`${place}: ${above} is not a group of keys at ${where}`]);
      }
      const last = index === path.length - 1;
      if (last || (parent[name] ?? null) === null) {
        parent[name] = last ? match[2] : emptyGroup();
        this.record(path.slice(0, index + 1), place);
      }
      parent = parent[name];
    }
  }

  private record(path: readonly string[], place: string): void {
    this.places.set(JSON.stringify(path), place);
  }
}
