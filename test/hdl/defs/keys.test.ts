import { expect, test } from "vitest";
import {
  flag,
  listKeys,
  optional,
  whole,
  withoutOptionalDefaults,
} from "../../../hdl/defs/keys.js";
import { KEYS, setting } from "../../../hdl/defs/parameters.js";
import { recorded } from "../../compatibility/release.js";

const LATER = {
  cpu: {
    fpu: optional(flag({ default: false, meaning: "A key in an old group" })),
    contexts: whole(1, 8, { default: 4, meaning: "An old key" }),
  },
  io: { node: optional(whole(0, 8, { default: 0, meaning: "A key in a new group" })) },
};

test("parameters that lack later keys take their defaults, and keep their text", () => {
  const complete = { cpu: { fpu: false, contexts: 4 }, io: { node: 0 } };
  expect(setting({}, "cache.lineBytes")).toBe(16);
  expect(setting({ cache: { lineBytes: 64 } }, "cache.lineBytes")).toBe(64);
  expect(JSON.stringify(withoutOptionalDefaults(LATER, complete))).toBe('{"cpu":{"contexts":4}}');
});

test("a later key that is not at its default stays", () => {
  const given = { cpu: { contexts: 2, fpu: true }, io: { node: 3 } };
  expect(withoutOptionalDefaults(LATER, given)).toEqual(given);
});

test("exactly the keys that release 0.1.0 lacked are optional", () => {
  const paths = (values: object, prefix = ""): string[] =>
    Object.entries(values).flatMap(([name, value]) =>
      typeof value === "object" ? paths(value, `${prefix}${name}.`) : [prefix + name],
    );
  const required = listKeys(KEYS).filter(([, key]) => !key.optional);
  expect(required.map(([path]) => path)).toEqual(
    paths(recorded("parameters.json")["default.yaml"]),
  );
});
