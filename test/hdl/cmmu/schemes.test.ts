import { expect, test } from "vitest";
import { fullMap } from "../../../hdl/cmmu/directory/schemes/full-map.js";
import { limitedEvict } from "../../../hdl/cmmu/directory/schemes/limited-evict.js";
import { checkConfig, Cmmu, directoryScheme, elaborate } from "../../../index.js";

test.for([
  [{ name: "full-map" }, 'there is a directory scheme named "full-map" already'],
  [{ name: "Mine" }, "use lower-case letters"],
  [{ name: "a,b" }, "use lower-case letters"],
  [{ name: undefined }, "a scheme's name is undefined"],
  [{ format: undefined }, "has no format"],
  [{ reads: undefined }, "does not say which keys it reads"],
  [{ reads: ["ways"] }, 'any of ["pointers","region"]'],
  [{ reads: ["pointers"], leastPointers: 17 }, "leastPointers is the number 17"],
  [{ leastPointers: 1 }, "leastPointers is the number 1"],
] as const)("a scheme with %j is refused", ([fields, message]) => {
  expect(() => directoryScheme({ ...fullMap, name: "mine", ...fields } as any)).toThrow(message);
  expect(() => checkConfig({ directory: { scheme: "mine" } })).toThrow('is "mine". Allowed');
});

test("a scheme's own refusals are reported as any others are", () => {
  directoryScheme({
    ...fullMap,
    name: "even",
    neverSparse: "it is shy",
    refusals: ({ nodes }) => (nodes % 2 === 0 ? [] : [{ key: "nodes", problem: "odd" }]),
  });
  const directory = { scheme: "even", sparse: { entries: 8 } };
  expect(() => checkConfig({ nodes: 3, directory }, () => "here")).toThrow(
    /here: nodes is odd\nhere: .* even cannot be sparse: it is shy/,
  );
  expect(checkConfig({ nodes: 2, directory: { scheme: "even" } }).directory.scheme).toBe("even");
});

test("a format that can overflow must be able to make room", () => {
  directoryScheme({
    ...limitedEvict,
    name: "stuck",
    format: (size) => ({ ...limitedEvict.format(size), displace: undefined }),
  });
  const machine = checkConfig({ directory: { scheme: "stuck" } });
  expect(() => elaborate(Cmmu, machine)).toThrow("give its format a displace function");
});

test.for([
  ["partial", (size: any) => ({ ...fullMap.format(size), pop: undefined }), "has no pop"],
  ["void", () => undefined, "has no Sharers, add, coversOthers, pop"],
] as const)("a %s format is told what it lacks", ([name, format, message]) => {
  directoryScheme({ ...fullMap, name, format } as any);
  const machine = checkConfig({ directory: { scheme: name } });
  expect(() => elaborate(Cmmu, machine)).toThrow(`the scheme "${name}" ${message}`);
});

test("parameters built by hand cannot name an unknown scheme", () => {
  const machine = checkConfig({});
  const directory = { ...machine.directory, scheme: "snoopy" };
  expect(() => elaborate(Cmmu, { ...machine, directory })).toThrow(
    /"snoopy"[^]*use one of limitless/,
  );
});
