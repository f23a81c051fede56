/** Names a design's modules. The variants of a class are told apart by parameters, or by role. */

import type { Definition } from "../../hdl/lang/netlist.js";
import { snakeCase } from "../../hdl/lang/names.js";
import { Namespace } from "./names.js";

/** The definitions that have one text, and so become one module. */
export interface Variant {
  readonly definitions: readonly Definition[];
  readonly uses: readonly Use[];
}

/** An instance of a variant. */
export interface Use {
  readonly name: string;
  readonly parent: Variant;
}

const LONGEST_READABLE_SUFFIX = 32;
/** A module that plays more roles than this is named after the first. */
const MOST_ROLES = 2;

/** The parameters themselves, if they are few and plain. */
function parameterSuffix(parameters: Definition["parameters"]): string | undefined {
  if (!parameters.every(([, value]) => /^("\w+"|\w+)$/.test(value) && value !== "object")) {
    return undefined;
  }
  const words = parameters.map(
    ([key, value]) =>
      snakeCase(key) + (/^\d/.test(value) ? "" : "_") + value.replace(/\W/g, "").toLowerCase(),
  );
  const readable = words.join("_").replace(/^_/, "");
  return readable !== "" && readable.length <= LONGEST_READABLE_SUFFIX ? readable : undefined;
}

function className({ definitions }: Variant): string {
  return definitions[0].name;
}

/** What an instance's name adds to its class's: `request` for a `request_channel`. */
function roleOf(variant: Variant, { name }: Use): string {
  const known = className(variant).split("_");
  const words = name.split("_").filter((word) => !known.includes(word));
  return words.join("_");
}

/** The parameters whose values tell some of the variants apart. */
function varyingKeys(variants: readonly Variant[]): Set<string> {
  const first = new Map(variants.at(0)?.definitions[0].parameters);
  const all = variants.flatMap(({ definitions }) => definitions[0].parameters);
  return new Set(all.flatMap(([key, value]) => (first.get(key) === value ? [] : key)));
}

/** The names that a variant would like, best first. `nameOf` knows its parents. */
function wishes(
  variant: Variant,
  varying: ReadonlySet<string>,
  nameOf: (parent: Variant) => string,
): string[] {
  const named = (roles: readonly string[]): string => {
    const distinct = [...new Set(roles)];
    const listed = distinct.length > MOST_ROLES ? distinct.slice(0, 1) : distinct;
    return [className(variant), listed.join("_and_")].join("_");
  };
  const roles = variant.uses.map((use) => roleOf(variant, use));
  const placed = variant.uses.map(({ parent }, i) =>
    [nameOf(parent), roles[i]].filter((word) => word !== "").join("_"),
  );
  const byParameters = (isListed: (key: string) => boolean): string[] =>
    variant.definitions
      .flatMap(
        ({ parameters }) => parameterSuffix(parameters.filter(([key]) => isListed(key))) ?? [],
      )
      .sort()
      .slice(0, 1)
      .map((suffix) => named([suffix]));
  return [
    ...byParameters(() => true),
    ...(roles.every((role) => /[a-z]/.test(role)) ? [named(roles)] : []),
    ...byParameters((key) => varying.has(key)),
    named(placed),
  ];
}

/** `variants` lists each after those that it instantiates, so the top is last. The `settled` ones have their names already. */
export function nameModules(
  variants: readonly Variant[],
  prefix: string,
  taken: readonly string[],
  settled: ReadonlyMap<Variant, string>,
): Map<Variant, string> {
  const namespace = new Namespace();
  for (const name of taken) namespace.tryClaim(name);
  const classes = new Map<string, Variant[]>();
  for (const variant of variants.toReversed()) {
    if (settled.has(variant)) continue;
    const name = className(variant);
    if (classes.get(name)?.push(variant) === undefined) classes.set(name, [variant]);
  }

  const names = new Map(settled);
  for (const [name, [first, ...others]] of classes) {
    if (others.length === 0 || first === variants.at(-1)) {
      names.set(first, namespace.claim(prefix + name));
    }
  }
  const shortName = (variant: Variant): string =>
    names.get(variant)?.slice(prefix.length) ?? className(variant);
  for (const siblings of classes.values()) {
    const open = siblings.filter((variant) => !names.has(variant)).reverse();
    const varying = varyingKeys(open);
    const wished = open.map((variant) => wishes(variant, varying, shortName));
    const rivals = new Map<string, number>();
    for (const name of wished.flatMap((list) => [...new Set(list)]))
      rivals.set(name, (rivals.get(name) ?? 0) + 1);
    wished.forEach((list, i) => {
      const name = list.find((each) => rivals.get(each) === 1) ?? list[list.length - 1];
      names.set(open[i], namespace.claim(prefix + name));
    });
  }
  return names;
}
