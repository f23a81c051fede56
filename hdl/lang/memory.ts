/** Memories, written so that synthesis maps them to block or distributed RAM. */

import { condition, indexWidth, UInt } from "./bits.js";
import type { Bool } from "./bits.js";
import { builderFor, checkOwned, fail, report } from "./builder.js";
import { declare } from "./declarations.js";
import type { Initial } from "./declarations.js";
import { captureOrigin } from "./diagnostics.js";
import { binary, concat, TRUE } from "./expression.js";
import { guardCondition } from "./guards.js";
import { MAX_WIDTH } from "./netlist.js";
import type { Definition, Expression, MemoryBlock, ReadDuringWrite } from "./netlist.js";
import { currentSite } from "./sites.js";
import { snakeCase } from "./names.js";
import { expectInteger, expectName, expectOneWay, expectValue, pack } from "./value.js";
import type { Like, Type, Value } from "./value.js";

const MAX_DEPTH = 2 ** 28;
const MAX_BITS = 2 ** 36;

export interface MemoryOptions<V extends Value> {
  /** Cycles from address to data: 1 for block RAM, 0 for distributed RAM. */
  readonly latency: 0 | 1;
  /**
   * What a read of latency 1 gives for a word that is written at the same clock edge. With
   * "dontCare" it costs no logic, and a simulator gives a wrong word so that misuse shows.
   */
  readonly readDuringWrite?: ReadDuringWrite;
  /** The first words at power-up. The rest are zero, so `[]` clears it. Reset leaves it alone. */
  readonly contents?: readonly Initial<V>[];
}

/** Each call of `read` or `write` adds a port. */
export class Memory<V extends Value> {
  /** @internal */
  readonly block: MemoryBlock;
  /** @internal */
  readonly type: Type<V>;
  private readonly owner: Definition;

  /** @internal */
  constructor(
    type: Type<V>,
    readonly depth: number,
    options: MemoryOptions<V> | undefined,
  ) {
    this.type = type;
    const { latency, readDuringWrite = "old", contents, ...unknown } = options ?? {};
    for (const name of Object.keys(unknown)) {
      report({
        code: "bad-memory",
        message: `a memory has no option '${name}'`,
        fix: "use latency, readDuringWrite or contents",
      });
    }
    if ((latency !== 0 && latency !== 1) || !["old", "new", "dontCare"].includes(readDuringWrite)) {
      fail({
        code: "bad-memory",
        message: "a memory needs a latency of 0 or 1, and a known read-during-write policy",
        fix: 'pass options such as { latency: 1, readDuringWrite: "old" }; or "new", or "dontCare"',
      });
    }
    expectInteger(depth, "the memory's depth", Math.max(1, contents?.length ?? 0), MAX_DEPTH);
    const { width } = expectOneWay(type, "a memory");
    expectInteger(width, "the width of a memory's word", 0, MAX_WIDTH);
    expectInteger(width * depth, "the memory's size in bits", 0, MAX_BITS);
    this.owner = builderFor("memory").definition;
    this.block = {
      name: undefined,
      origin: captureOrigin(),
      site: currentSite(),
      width,
      depth,
      latency,
      readDuringWrite,
      contents: contents?.map((word) => this.constantWord(word)),
      reads: [],
      writes: [],
      preload: undefined,
    };
    if (type.width > 0) this.owner.memories.push(this.block);
  }

  named(name: string): this {
    this.block.name = snakeCase(expectName(name));
    return this;
  }

  /** The word at `address`. With latency 1, the result holds while `enable` is low. */
  read(address: UInt, enable?: Bool): V {
    const data = declare(UInt(this.type.width), "memoryData").bits;
    const enabled = enable === undefined ? TRUE : condition(enable, "read");
    checkOwned(enabled);
    if (enable !== undefined && this.block.latency === 0) {
      report({
        code: "bad-memory",
        message: "a read of latency 0 cannot have an enable",
        fix: "leave the enable out, or give the memory a latency of 1",
      });
    }
    if (data.kind === "signal") {
      const { domain } = builderFor("read");
      this.block.reads.push({ domain, address: this.address(address), enable: enabled, data });
    }
    const word = this.type.unpack(data);
    if (data.kind === "signal") data.declaration.value = word;
    return word;
  }

  /**
   * Writes at the clock edge, under the conditions in force. A `mask` divides the word into one
   * lane for each of its bits. Of two writes to one word, the later wins.
   */
  write(address: UInt, data: Like<V>, mask?: UInt): void {
    const builder = builderFor("write");
    const { guard, domain } = builder;
    builder.statements++;
    const enable = guardCondition(guard);
    const lanes = mask === undefined ? [TRUE] : expectValue(mask, "write").toBools().map(pack);
    if (this.type.width % lanes.length !== 0) {
      report({
        code: "bad-memory",
        message: `a mask of ${lanes.length} bits does not divide a word of ${this.type.width}`,
        fix: "give the mask one bit for each of equally wide lanes",
      });
    }
    const word = concat(this.type.coerce(data));
    checkOwned(word);
    lanes.forEach(checkOwned);
    this.block.writes.push({
      domain,
      address: this.address(address),
      data: word,
      enables: lanes.map((lane) => binary("and", enable, lane)),
    });
  }

  /**
   * In simulation, loads a `$readmemh` file during reset. With `+name=PATH` it loads PATH. If there
   * is an `index`, it loads PATH followed by the index and `.hex`, if that file exists.
   */
  preload(name: string, index?: UInt): void {
    const bits = index === undefined ? undefined : pack(expectValue(index, "preload"));
    if (bits !== undefined) checkOwned(bits);
    this.block.preload = { plusarg: name, index: bits, domain: builderFor("preload").domain };
  }

  private address(address: UInt): Expression {
    if (builderFor("a memory").definition !== this.owner) {
      report({
        code: "foreign-signal",
        message: "this memory belongs to another module",
        fix: "reach it through that module's ports",
      });
    }
    const [expression] = UInt(indexWidth(this.depth)).coerce(address);
    checkOwned(expression);
    return expression;
  }

  private constantWord(word: Initial<V>): bigint {
    const bits = pack(this.type.of(word));
    if (bits.kind === "constant") return bits.value;
    report({
      code: "not-constant",
      message: "a memory's contents must be constants",
      fix: "use literals, and store other values with write",
    });
    return 0n;
  }
}

/** A memory of `depth` words. */
export function memory<V extends Value>(
  type: Type<V>,
  depth: number,
  options: NoInfer<MemoryOptions<V>>,
): Memory<V> {
  return new Memory(type, depth, options);
}

/** A memory that holds `contents` and is as deep as that. */
export function rom<V extends Value>(
  type: Type<V>,
  contents: readonly NoInfer<Initial<V>>[],
  { latency }: { readonly latency: 0 | 1 },
): Pick<Memory<V>, "read" | "depth"> {
  return new Memory(type, contents.length, { latency, contents });
}
