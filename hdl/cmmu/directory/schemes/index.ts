/** The directory schemes that a config can name: ours, and those that a user's files add. */

import { MAX_POINTERS } from "../../../defs/directory.js";
import type { Needs } from "../../../defs/parameters.js";
import { fail } from "../../../lang/builder.js";
import type { Origin } from "../../../lang/diagnostics.js";
import { describeJavaScript } from "../../../lang/value.js";
import { associative } from "./associative.js";
import { coarseVector } from "./coarse-vector.js";
import type { SharerFormat } from "./format.js";
import { fullMap } from "./full-map.js";
import { limitedBroadcast } from "./limited-broadcast.js";
import { limitedEvict } from "./limited-evict.js";
import { limitless } from "./limitless.js";
import { type DirectoryScheme, SCHEME_KEYS, type SchemeKey } from "./scheme.js";
import { superset } from "./superset.js";

const schemes: DirectoryScheme[] = [
  limitless,
  fullMap,
  limitedEvict,
  limitedBroadcast,
  coarseVector,
  superset,
  associative,
];

const BUILT_IN = new Set(schemes);

/** A config's names are read in lower case, and a sweep splits them at commas. */
const NAME = /^[a-z][a-z0-9_-]*$/;

const FORMAT_MEMBERS = ["Sharers", "add", "coversOthers", "pop"] as const;

type Fault = readonly [message: string, fix: string];

/** A user's file may be JavaScript, and is in any case loaded without a check of its types. */
function faultOf(given: Partial<DirectoryScheme> | undefined): Fault | undefined {
  const { name, reads, format, leastPointers = 0 } = given ?? {};
  if (typeof name !== "string" || !NAME.test(name)) {
    return [
      `a scheme's name is ${describeJavaScript(name)}`,
      "use lower-case letters, digits, hyphens and underscores, and start with a letter",
    ];
  }
  if (schemes.some((scheme) => scheme.name === name))
    return [`there is a directory scheme named "${name}" already`, "give yours another name"];
  if (typeof format !== "function")
    return [`the scheme "${name}" has no format`, "add format: ({ nodes }) => …"];
  if (!(reads instanceof Array) || !reads.every((key) => SCHEME_KEYS.includes(key))) {
    return [
      `the scheme "${name}" does not say which keys it reads`,
      `give reads a list of any of ${JSON.stringify(SCHEME_KEYS)}`,
    ];
  }
  const most = reads.includes("pointers") ? MAX_POINTERS : 0;
  if (Number.isInteger(leastPointers) && leastPointers >= 0 && leastPointers <= most)
    return undefined;
  return [
    `leastPointers is ${describeJavaScript(leastPointers)}`,
    `use a whole number from 0 to ${MAX_POINTERS}, in a scheme that reads "pointers"`,
  ];
}

/** Adds a scheme, which `directory.scheme` may name from then on. */
export function directoryScheme<Reads extends SchemeKey = never>(
  scheme: DirectoryScheme<Reads>,
): DirectoryScheme<Reads> {
  const fault = faultOf(scheme);
  if (fault) {
    const [message, fix] = fault;
    const origin: Origin = {};
    Error.captureStackTrace(origin, directoryScheme);
    fail({ code: "bad-argument", message, fix, origin });
  }
  schemes.push(scheme);
  return scheme;
}

export function directorySchemes(): readonly DirectoryScheme[] {
  return [...schemes];
}

export function isBuiltIn(scheme: DirectoryScheme): boolean {
  return BUILT_IN.has(scheme);
}

export function schemeOf({ directory }: Needs<"directory.scheme">): DirectoryScheme {
  return (
    schemes.find(({ name }) => name === directory.scheme) ??
    fail({
      code: "bad-argument",
      message: `directory.scheme is ${describeJavaScript(directory.scheme)}`,
      fix: `use one of ${schemes.map(({ name }) => name).join(", ")}, or first import the file that adds it`,
    })
  );
}

function missingMembers(format: Partial<SharerFormat> | undefined): string[] {
  return FORMAT_MEMBERS.filter((member) => format?.[member] === undefined);
}

export function sharerFormat(machine: Needs<"nodes" | "directory">): SharerFormat {
  const scheme = schemeOf(machine);
  const keys = Object.fromEntries(scheme.reads.map((key) => [key, machine.directory[key]]));
  const format = scheme.format({ ...(keys as Record<SchemeKey, number>), nodes: machine.nodes });
  const missing = missingMembers(format);
  if (missing.length === 0) return format;
  return fail({
    code: "bad-argument",
    message: `the format of the scheme "${scheme.name}" has no ${missing.join(", ")}`,
    fix: `make format return an object with ${FORMAT_MEMBERS.join(", ")}`,
  });
}
