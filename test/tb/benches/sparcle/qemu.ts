import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";

export function toBytes(words) {
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, index) => bytes.writeUInt32BE(word, 4 * index));
  return bytes;
}

export function toWords(bytes) {
  return Array.from({ length: bytes.length / 4 }, (_, index) => bytes.readUInt32BE(4 * index));
}

/** Boots a LEON3 board from these words, and returns those that reach its serial port. */
export async function runQemu(words) {
  const directory = await mkdtemp(join(tmpdir(), "sparcle-"));
  try {
    await writeFile(join(directory, "rom"), toBytes(words));
    const options =
      "-M leon3_generic -singlestep -display none -monitor none -bios rom -serial file:out";
    await execa("qemu-system-sparc", options.split(" "), {
      cwd: directory,
      timeout: 60_000,
    });
    return toWords(await readFile(join(directory, "out")));
  } finally {
    await rm(directory, { recursive: true });
  }
}
