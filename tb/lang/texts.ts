/** The source lines and labels that a script's failures print, as a ROM of text. */

import {
  type Bool,
  indexWidth,
  type Memory,
  mux,
  type Printable,
  type UInt,
} from "../../hdl/lang/index.js";
import { characters } from "../../hdl/lang/simulation.js";
import { depthFor, type Images } from "./images.js";
import type { Script } from "./script.js";

const LEAST_BYTES = 128;
/** Verilator prints no wider value. */
const MOST_BYTES = 1024;

function* textsOf({ steps, children }: Script): Generator<string> {
  for (const { expectations, ending } of steps) {
    for (const { subject } of expectations.values()) yield subject;
    if (ending.kind !== "wait") continue;
    yield ending.place;
    if (ending.item !== undefined) yield ending.item.purpose;
  }
  for (const child of children) yield* textsOf(child);
}

function shortened(text: string): Buffer {
  const bytes = Buffer.from(text);
  if (bytes.length <= MOST_BYTES) return bytes;
  return Buffer.concat([bytes.subarray(0, MOST_BYTES - 3), Buffer.from("...")]);
}

export class Texts {
  /** That of a text's number. */
  readonly width: number;
  /** Number 0 stands for no text. */
  private readonly numbers = new Map([["", 0]]);
  private readonly rom: Memory<UInt>;

  constructor(script: Script, images: Images) {
    const { numbers } = this;
    for (const text of textsOf(script)) if (!numbers.has(text)) numbers.set(text, numbers.size);
    const texts = [...numbers.keys()].map(shortened);
    const longest = texts.reduce((most, { length }) => Math.max(most, length), LEAST_BYTES);
    const words = texts.map((bytes) => BigInt(`0x0${bytes.toString("hex")}`));
    this.rom = images.rom("texts", 8 * 2 ** indexWidth(longest), depthFor(words.length), words);
    this.width = indexWidth(this.rom.depth);
  }

  numberOf(text: string): number {
    return this.numbers.get(text) ?? 0;
  }

  /** The text of a number. A simulator copies the word at each change, so only while it is `needed`. */
  read(number: UInt, needed: Bool): Printable {
    return characters(this.rom.read(mux(needed, number, 0)));
  }
}
