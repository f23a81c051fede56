import path from "node:path";
import { execa } from "execa";
import fs from "fs-extra";
import { expect, test } from "vitest";
import { withScratchDirectory } from "../../../../gen/system/files.js";
import { assemble } from "../../../../hdl/sparcle/isa/assembler.js";
import { disassemble } from "../../../../hdl/sparcle/isa/disassembler.js";
import { place } from "../../../../hdl/sparcle/isa/encoding.js";
import { INSTRUCTIONS } from "../../../../hdl/sparcle/isa/instructions.js";
import { Choices } from "../../../../tb/benches/sparcle/programs/choices.js";
import { toWords } from "../../../tb/benches/sparcle/qemu.js";

/** Random instructions as text. Transfers are left out, as their text is an absolute address. */
function samples(rows) {
  const random = new Choices(1);
  return rows.flatMap(({ op, code, syntax }) =>
    Array.from({ length: 8 }, () => {
      const opcode = place("op", op) | place(op === 0 ? "op2" : "op3", code);
      const unused = place("op", -1) | place(op === 0 ? "op2" : "op3", -1);
      const registersOnly = syntax.includes("{asi}") ? place("i", 1) : 0;
      return disassemble(((random.word() & ~unused & ~registersOnly) | opcode) >>> 0, 0);
    }),
  );
}

const PLAIN = INSTRUCTIONS.filter(
  ({ syntax, behaviour }) => !/near|far|opaque/.test(syntax) && behaviour.needs === "nothing",
);

test("the assembler reads back what the disassembler writes", () => {
  const lines = samples(PLAIN);
  expect(assemble(lines.join("\n")).words.map((word) => disassemble(word, 0))).toEqual(lines);
});

test("the GNU assembler reads the disassembly of V8 as ours does", async () => {
  // GNU refuses trap numbers that are out of range, and knows ancillary registers of V9's.
  const lines = samples(PLAIN.filter(({ behaviour }) => !behaviour.extension)).filter(
    (line) => !/^t(?!add|sub).*[ -]\d+$|%asr/.test(line),
  );
  const gnu = await withScratchDirectory(async (cwd) => {
    await fs.writeFile(path.join(cwd, "a.s"), `${lines.join("\n")}\n`);
    await execa("sparc64-linux-gnu-as", ["-32", "-Aleon", "a.s", "-o", "a.o"], { cwd });
    await execa("sparc64-linux-gnu-objcopy", ["-O", "binary", "a.o", "a.bin"], { cwd });
    return toWords(await fs.readFile(path.join(cwd, "a.bin")));
  });
  expect(gnu.map((word) => disassemble(word, 0))).toEqual(lines);
  expect(assemble(lines.join("\n")).words).toEqual(gnu);
});

test.for([
  [0x12bffffe, "bne 0xf8"],
  [0x30800003, "ba,a 0x10c"],
  [0x40000010, "call 0x140"],
  [0x81f00000, "nextf %g0, %g0, %g0"],
  [0xd3523ffc, "ldt [%o0 + -4], %o1"],
  [0x81680000, ".word 0x81680000"],
])("%i at 0x100 is `%s`", ([word, text]) => {
  expect(disassemble(word, 0x100)).toBe(text);
});
