/** What a program puts in each memory, and the same as `$readmemh` files. */

import path from "node:path";
import fs from "fs-extra";
import { sliceBase, WORD_BYTES } from "../../hdl/defs/address-map.js";
import { type MachineParameters, setting } from "../../hdl/defs/parameters.js";
import { checkFit, homeOf, type Program, type Segment } from "./program.js";

const FORMAT = "// alewife-hdl memory image, version 1";
const SHARED_IMAGE = /^shared-\d+\.hex$/;

function imageOf(segments: readonly Segment[], base: number): Buffer {
  const end = Math.max(0, ...segments.map(({ address, data }) => address - base + data.length));
  const memory = Buffer.alloc(Math.ceil(end / WORD_BYTES) * WORD_BYTES);
  for (const { address, data } of segments) memory.set(data, address - base);
  return memory;
}

/**
 * The whole words at the start of each memory, by home; private memory's home is undefined. A
 * shared slice that holds only zeros is left out.
 */
export function memoryImages(program: Program): Map<number | undefined, Buffer> {
  const loaded = program.segments.filter(({ data }) => data.some((byte) => byte !== 0));
  const homes = new Set([undefined, ...loaded.map(({ address }) => homeOf(address))]);
  return new Map(
    [...homes].map((home) => {
      const segments = loaded.filter(({ address }) => homeOf(address) === home);
      return [home, imageOf(segments, home === undefined ? 0 : sliceBase(home))];
    }),
  );
}

/** One line a row. Memory is zero at power-up, so lines of zeros are left out. */
function imageText(memory: Buffer, lineBytes: number): string {
  const rows = [FORMAT];
  let next: number | undefined;
  for (let index = 0; index * lineBytes < memory.length; index++) {
    const line = memory.subarray(index * lineBytes, (index + 1) * lineBytes);
    if (line.every((byte) => byte === 0)) continue;
    if (index !== next) rows.push(`@${index.toString(16)}`);
    rows.push(line.toString("hex").padEnd(2 * lineBytes, "0"));
    next = index + 1;
  }
  return `${rows.join("\n")}\n`;
}

/** A simulator would load an earlier program's shared data along with this one's. */
async function removeSharedImages(dir: string): Promise<void> {
  for (const name of await fs.readdir(dir)) {
    if (!SHARED_IMAGE.test(name)) continue;
    const file = path.join(dir, name);
    if ((await fs.readFile(file, "latin1")).startsWith(FORMAT)) await fs.remove(file);
  }
}

/**
 * Writes `private.hex`, which every node loads, and `shared-<node>.hex` for each home that has
 * data other than zeros. Returns the names of the files.
 */
export async function writeImages(
  program: Program,
  parameters: MachineParameters,
  dir: string,
): Promise<string[]> {
  checkFit(program, parameters);
  await fs.ensureDir(dir);
  await removeSharedImages(dir);
  const names: string[] = [];
  for (const [home, image] of memoryImages(program)) {
    const name = home === undefined ? "private.hex" : `shared-${String(home)}.hex`;
    await fs.writeFile(
      path.join(dir, name),
      imageText(image, setting(parameters, "cache.lineBytes")),
    );
    names.push(name);
  }
  return names;
}
