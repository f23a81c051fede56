import { describe, expect, test } from "vitest";
import { programFile, runOnHost, runAlone } from "./qemu.js";

describe("agrees with the host's C library and arithmetic", () => {
  test.each([
    ["integers.c", "-O2"],
    // These two call helpers for what -O2 does in line.
    ["integers.c", "-Os"],
    ["integers.c", "-mcpu=v7"],
    ["floats.c", "-O1"],
    ["formats.c", "-O1"],
    ["strings.c", "-O1"],
  ])("%s %s", async (name, flag) => {
    const cflags = ["-w", "-fno-builtin"];
    const expected = await runOnHost(programFile(name), cflags);
    const actual = await runAlone(programFile(name), [...cflags, flag]);
    expect(expected.stdout.split("\n").length).toBeGreaterThan(15);
    expect(actual.stdout.split("\n")).toEqual(expected.stdout.split("\n"));
    expect(actual).toMatchObject({ stderr: expected.stderr, status: 0 });
  });
});

test("elementary functions are within 3 ulps of the host's", async () => {
  const file = programFile("elementary.c");
  const cflags = ["-fno-builtin"];
  const expected = (await runOnHost(file, cflags)).stdout.trim().split("\n");
  const actual = (await runAlone(file, cflags)).stdout.trim().split("\n");
  expect(expected.length).toBeGreaterThan(20_000);
  expect(actual.length).toBe(expected.length);

  // The host's own error is up to 2 ulps. Ours grows beyond half of one only for huge powers.
  const far = actual.filter((line, index) => {
    const [name, , , ours] = line.split(" ");
    const distance = BigInt(ours) - BigInt(expected[index].split(" ")[3]);
    const allowed = name === "exact" ? 0n : 3n;
    return distance > allowed || distance < -allowed;
  });
  expect(far).toEqual([]);
});

test("the heap keeps blocks apart and gives all its space back", async () => {
  const result = await runAlone(programFile("heap.c"), ["-fno-builtin"]);
  expect(result).toEqual({ stdout: "ok\n", stderr: "", status: 0 });
});

test("a program may define the library's names itself", async () => {
  const result = await runAlone(programFile("overrides.c"), ["-fno-builtin"]);
  expect(result).toEqual({ stdout: "own <bc>", stderr: "", status: 1 });
});
