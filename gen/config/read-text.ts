/** Reads a config file's text, however an editor saved it. */

import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { errorReason } from "../system/errors.js";
import { ConfigError } from "./problems.js";

const MAX_BYTES = 2 ** 20;

/** A config opens with ASCII, so the place of the first zero bytes marks UTF-16 as a BOM does. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) {
    return new TextDecoder("utf-16be").decode(bytes);
  }
  // Every key and value is ASCII, so a legacy code page can only garble comments.
  return new TextDecoder().decode(bytes);
}

export async function readText(file: string): Promise<string> {
  // The file may be a pipe or a device, whose size is only known by reading it.
  const bytes = await buffer(createReadStream(file, { end: MAX_BYTES })).catch((error: unknown) => {
    throw new ConfigError([`${file}: cannot read the config: ${errorReason(error)}`]);
  });
  if (bytes.length > MAX_BYTES) {
    throw new ConfigError([`${file}: the config is too large. Allowed: at most 1 MiB`]);
  }
  const text = decode(bytes);
  if (text.includes("\0")) {
    throw new ConfigError([
      `${file}:1: this is not text. Allowed: YAML or JSON in UTF-8 or UTF-16`,
    ]);
  }
  return text
    .replaceAll("\ufeff", "")
    .replace(
      /(\r+)(\n?)/g,
      (_, returns: string, feed: string) => feed || "\n".repeat(returns.length),
    )
    .replaceAll("\u00a0", " ");
}
