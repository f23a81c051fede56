/** The keys as a zod schema, which checks a config and yields the JSON Schema. */

import { z } from "zod";
import {
  type Complete,
  isKey,
  type Key,
  type KeyGroup,
  type KeyRange,
} from "../../hdl/defs/keys.js";
import { allowedValues, describeKey, FILE_KEYS } from "./keys.js";

const NUMBER = /^(\+?\d+(\.0*)?|0x[0-9a-f]+)$/;
const TRUTH = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off"].map((word) => [word, false] as const),
]);

/** Any value may also be given as text, in any letter case. */
function fromText(key: Key, given: string): unknown {
  const text = given.trim().toLowerCase();
  if (typeof key.default === "boolean") return TRUTH.get(text) ?? text;
  return typeof key.default === "number" && NUMBER.test(text) ? Number(text) : text;
}

function typeOf(range: KeyRange): z.ZodType {
  switch (range.kind) {
    case "whole":
      return z.int().min(range.least).max(range.most);
    case "flag":
      return z.boolean();
    case "scheme":
      // A user's scheme may be loaded after this schema is made.
      return z
        .string()
        .refine((name) => allowedValues(range).includes(name))
        .meta({ enum: allowedValues(range) });
    default:
      return z.literal(allowedValues(range));
  }
}

function keySchema(path: string, key: Key): z.ZodType {
  const convert = (value: unknown): unknown => {
    if (value === undefined) return key.default;
    return typeof value === "string" ? fromText(key, value) : value;
  };
  const notes = { description: describeKey(path, key), default: key.default };
  return z.preprocess(convert, typeOf(key.range).meta(notes));
}

/** A group that is absent or empty takes its defaults. */
function groupSchema(group: KeyGroup, prefix: string, extra: z.ZodRawShape = {}): z.ZodType {
  const entries = Object.entries(group).map(([name, entry]): [string, z.ZodType] => [
    name,
    isKey(entry) ? keySchema(prefix + name, entry) : groupSchema(entry, `${prefix}${name}.`),
  ]);
  const shape = { ...extra, ...Object.fromEntries(entries) };
  return z.preprocess((value) => value ?? {}, z.strictObject(shape));
}

export const configSchema = groupSchema(FILE_KEYS, "", {
  $schema: z.string().optional().meta({ description: "For editors; it changes nothing" }),
}) as z.ZodType<Complete<typeof FILE_KEYS> & { $schema?: string }>;

export function jsonSchema(): object {
  const schema = z.toJSONSchema(configSchema, {
    target: "draft-7",
    override: ({ jsonSchema: part }) => {
      delete part.required;
    },
  });
  return { title: "alewife-hdl machine", ...schema };
}
