import { expect, test } from "vitest";
import {
  Enum,
  lookup,
  Module,
  pattern,
  print,
  text,
  UInt,
  instance,
} from "../../../hdl/lang/index.js";
import { bench, liveBench, runBench } from "../../../index.js";

const Opcode = Enum("Opcode", { load: 0b0011, store: 0b0010, jump: 0b1100 }, 5);

class Decoder extends Module {
  readonly bits = this.input(UInt(5));
  readonly opcode = this.output(Opcode);
  readonly length = this.output(UInt(2));
  readonly kind = this.output(UInt(2));

  protected build(): void {
    const opcode = Opcode.fromBits(this.bits);
    this.opcode.set(opcode);
    this.length.set(
      lookup(
        opcode,
        UInt(2),
        [
          ["load", 1],
          ["store", 2],
          ["jump", 3],
        ],
        0,
      ),
    );
    // The pattern matches four codes, but only two members.
    this.kind.set(lookup(opcode, UInt(2), [[pattern("000??"), 1]], 2));
    print(text`${opcode}`);
  }
}

const icarus = { simulator: "icarus", waves: false } as const;

test("members have the codes that they were given, and other codes take otherwise", async () => {
  const decodes = bench("decodes", (t) => {
    const { bits, length, kind } = instance(Decoder);
    for (const row of [
      [3, 1, 1],
      [2, 2, 1],
      [12, 3, 2],
      [7, 0, 2],
    ]) {
      t.set(bits, row[0]);
      t.expect(length, row[1]);
      t.expect(kind, row[2]);
      t.tick();
    }
  });
  const { lines } = await runBench(decodes, icarus);
  expect(lines.slice(0, 4)).toEqual(["load", "store", "jump", "?"]);
});

test("a failure gives a code that is no member's", async () => {
  const wrong = bench("wrong", (t) => {
    const { bits, opcode } = instance(Decoder);
    t.set(bits, 7);
    t.expect(opcode, "jump");
  });
  await expect(runBench(wrong, icarus)).rejects.toThrow("is ? (0x07), expected jump (0x0c)");
});

test("a live bench reads a member by its code", async () => {
  const reads = liveBench("reads", Decoder, undefined, async (t, dut) => {
    t.set(dut.bits, 12);
    expect(await t.get(dut.opcode)).toBe("jump");
  });
  await runBench(reads, icarus);
});

test.for([
  [() => Enum("E", { a: 1, b: 1 }), /'a' and 'b' both have the code 1/],
  [() => Enum("E", { a: -1 }), /code of E's 'a' is -1/],
  [() => Enum("E", { a: 8 }, 3), /width of E/],
  [() => Enum("E", {}), /needs a name and a list/],
  [() => Enum("E", { a: 0, b: 2 }).of(Enum("E", { a: 2, b: 0 }).of("a")), /a = 2/],
] as const)("a wrong enum is refused %#", ([make, message]) => expect(make).toThrow(message));
