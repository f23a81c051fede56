/** How a config key is described, and the types and values that follow from a group of keys. */

export type KeyValue = string | number | boolean;

/** The values that a key allows. Those of a `scheme` are the directory schemes that are loaded. */
export type KeyRange =
  | { readonly kind: "whole" | "powerOfTwo"; readonly least: number; readonly most: number }
  | { readonly kind: "oneOf"; readonly values: readonly (string | number)[] }
  | { readonly kind: "flag" | "scheme" };

export interface KeyNotes<V extends KeyValue = KeyValue> {
  readonly default: V;
  readonly meaning: string;
  /** The key is ignored unless this other key `is` that value, or without one, is not 0 or false. */
  readonly onlyWith?: { readonly key: string; readonly is?: KeyValue };
  /** The key is ignored unless the directory scheme says that it reads it. */
  readonly forScheme?: true;
}

export interface Key<V extends KeyValue = KeyValue> extends KeyNotes<V> {
  readonly range: KeyRange;
  readonly optional?: true;
}

export interface OptionalKey<V extends KeyValue = KeyValue> extends Key<V> {
  readonly optional: true;
}

export interface KeyGroup {
  readonly [name: string]: Key | KeyGroup;
}

export function whole(least: number, most: number, notes: KeyNotes<number>): Key<number> {
  return { range: { kind: "whole", least, most }, ...notes };
}

/** A `least` of 0 allows 0 too. */
export function powerOfTwo(least: number, most: number, notes: KeyNotes<number>): Key<number> {
  return { range: { kind: "powerOfTwo", least, most }, ...notes };
}

export function oneOf<const V extends string | number>(
  values: readonly V[],
  notes: KeyNotes<NoInfer<V>>,
): Key<V> {
  return { range: { kind: "oneOf", values }, ...notes };
}

export function flag(notes: KeyNotes<boolean>): Key<boolean> {
  return { range: { kind: "flag" }, ...notes };
}

export function schemeName(notes: KeyNotes<string>): Key<string> {
  return { range: { kind: "scheme" }, ...notes };
}

/**
 * Marks a key that release 0.1.0 did not have. Parameters that a program builds by hand may lack it,
 * so its default must give the machine that they always gave.
 */
export function optional<V extends KeyValue>(key: Key<V>): OptionalKey<V> {
  return { ...key, optional: true };
}

/** A value for every key. */
export type Complete<T> = T extends Key<infer V> ? V : { readonly [N in keyof T]: Complete<T[N]> };

/** A group is optional if all its keys are. */
type IsOptional<T> = T extends Key
  ? T extends OptionalKey
    ? true
    : false
  : { [N in keyof T]: IsOptional<T[N]> }[keyof T];
type OptionalNames<T> = { [N in keyof T]: IsOptional<T[N]> extends true ? N : never }[keyof T];

/** A value for every key but the optional ones. */
export type Supplied<T> =
  T extends Key<infer V>
    ? V
    : { readonly [N in Exclude<keyof T, OptionalNames<T>>]: Supplied<T[N]> } & {
        readonly [N in OptionalNames<T>]?: Supplied<T[N]>;
      };

/** The dotted path of each key and each group. */
export type KeyPath<T> = T extends Key
  ? never
  : { [N in keyof T & string]: N | `${N}.${KeyPath<T[N]>}` }[keyof T & string];

type Head<P> = P extends `${infer N}.${string}` ? N : P;
type Under<P, N extends string> = P extends `${N}.${infer Rest}` ? Rest : never;

type Picked<T, P> = {
  readonly [N in keyof T & Head<P> & string]: N extends P ? T[N] : Picked<T[N], Under<P, N>>;
};

/** Values for only the keys and groups at the paths `P`. */
export type Subset<T, P> = Supplied<Picked<T, P>>;

/** The type of the value at a path. */
export type ValueAt<T, P> = P extends keyof T
  ? Complete<T[P]>
  : P extends `${infer N extends keyof T & string}.${infer Rest}`
    ? ValueAt<T[N], Rest>
    : never;

export function isKey(entry: Key | KeyGroup): entry is Key {
  return typeof entry.meaning === "string";
}

/** Each key, by its dotted path. */
export function listKeys(group: KeyGroup, prefix = ""): [string, Key][] {
  return Object.entries(group).flatMap(([name, entry]): [string, Key][] =>
    isKey(entry) ? [[prefix + name, entry]] : listKeys(entry, `${prefix}${name}.`),
  );
}

/** The value at a path, if there is one. */
export function valueAt(values: unknown, path: string | readonly string[]): unknown {
  const child = (group: unknown, name: string): unknown =>
    (group as Record<string, unknown> | undefined)?.[name];
  return (typeof path === "string" ? path.split(".") : path).reduce(child, values);
}

/** Values in the shape and order of `group`. Those that are undefined, and empty groups, are left out. */
export function mapKeys(
  group: KeyGroup,
  valueOf: (key: Key, path: string) => unknown,
  prefix = "",
): object | undefined {
  const entries = Object.entries(group)
    .map(([name, entry]) => {
      const path = prefix + name;
      return [
        name,
        isKey(entry) ? valueOf(entry, path) : mapKeys(entry, valueOf, `${path}.`),
      ] as const;
    })
    .filter(([, value]) => value !== undefined);
  return entries.length === 0 ? undefined : Object.fromEntries(entries);
}

export function defaultsOf<T extends KeyGroup>(group: T): Complete<T> {
  return mapKeys(group, (key) => key.default) as Complete<T>;
}

/** Its text is the same in every release, so it serves to name a machine in a file. */
export function withoutOptionalDefaults<T extends KeyGroup>(
  group: T,
  given: Supplied<T>,
): Supplied<T> {
  return mapKeys(group, (key, path) => {
    const value = valueAt(given, path);
    return key.optional && value === key.default ? undefined : value;
  }) as Supplied<T>;
}
