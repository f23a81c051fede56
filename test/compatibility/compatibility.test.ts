import { cpSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import * as product from "../../index.js";
import { alewife } from "../cli/alewife.js";
import { scratchFolder } from "../scratch.js";
import { exportedTypes, userTypeErrors } from "./exports.js";
import { blockInterface, BLOCKS, type Interface, MACHINES, userInterfaces } from "./ports.js";
import { recorded, releaseFile, SWEEP } from "./release.js";
import { byHand, elaborateBlocks } from "./user-parameters.js";

const { checkConfig, emitVerilog, loadConfig, runProgram } = product;

const missing = (wanted: string[], present: string[]) =>
  wanted.filter((each) => !present.includes(each));

describe("exports", () => {
  const { values, types } = recorded("exports.json");

  test("every value is still exported", () => {
    expect(missing(values, Object.keys(product))).toEqual([]);
  });

  test("every type is still exported, with its members", () => {
    const flat = (all: Record<string, string[]>) =>
      Object.entries(all).flatMap(([name, members]) => [
        name,
        ...members.map((member) => `${name}.${member}`),
      ]);
    expect(missing(flat(types), flat(exportedTypes()))).toEqual([]);
  });

  test("a user's TypeScript still type-checks", () => {
    expect(userTypeErrors()).toEqual([]);
  });
});

describe("ports", () => {
  const { types } = recorded("exports.json");
  const { machines, interfaces } = recorded("ports.json");

  test.for(Object.entries(MACHINES))("of the blocks of the machine '%s'", async ([name, load]) => {
    const machine = await load();
    for (const block of BLOCKS) {
      const then: Interface = interfaces[machines[name][block]];
      const now = blockInterface(block, machine, types[block]);
      // A new output does no harm, but a user's design would leave a new input undriven.
      const added = missing(now.ports, then.ports).filter((port) => !port.startsWith("output"));
      const lost = [...missing(then.ports, now.ports), ...missing(then.fields, now.fields)];
      expect({ block, top: now.top, added, lost }).toEqual({
        block,
        top: then.top,
        added: [],
        lost: [],
      });
    }
  });

  test("each block keeps its module's name inside the machine", () => {
    const design = product.elaborate(product.Machine, checkConfig({}));
    const { files } = emitVerilog(design, { prefix: "alewife_" });
    const names = BLOCKS.map((block) => `alewife_${interfaces[machines.default[block]].top}.v`);
    expect(missing(names, [...files.keys()])).toEqual([]);
  });

  test("of a user's design", () => {
    expect(userInterfaces()).toEqual(recorded("user-design.json"));
  });
});

describe("parameters", () => {
  test.for(Object.entries<object>(recorded("parameters.json")))(
    "%s gives those that it gave",
    async ([name, parameters]) => {
      expect(await loadConfig({ file: releaseFile("configs", name) })).toMatchObject(parameters);
    },
  );

  test("built by hand, they give the machine that the same config gives", () => {
    const verilog = (machine: product.MachineParameters) =>
      elaborateBlocks(machine).map((design) => emitVerilog(design).files);
    expect(verilog(byHand)).toEqual(verilog(checkConfig(byHand)));
  });
});

describe("a sweep's folder", () => {
  const stored = recorded("sweep/results.json");
  const lines = (file: string) => readFileSync(file, "utf8").trim().split("\n");

  async function sweep(...flags: string[]) {
    const folder = scratchFolder();
    for (const name of ["work.c", "sweep"])
      cpSync(releaseFile(name), path.join(folder, name), { recursive: true });
    const { exitCode, stderr } = await alewife(folder, [...SWEEP, ...flags]);
    expect(exitCode, String(stderr)).toBe(0);
    const inside = (name: string) => path.join(folder, "sweep", name);
    // Each point keeps its identity, whatever keys a config has gained.
    expect(readdirSync(inside("points"))).toEqual(readdirSync(releaseFile("sweep", "points")));
    const [columns, storedColumns] = [inside("results.csv"), releaseFile("sweep/results.csv")].map(
      (file) => lines(file)[0].split(","),
    );
    expect(missing(storedColumns, columns)).toEqual([]);
    return JSON.parse(readFileSync(inside("results.json"), "utf8")).points;
  }

  test("merges with all its results", async () => {
    const results = stored.points.map(({ message, ...result }: any) => result);
    expect(await sweep("--merge")).toMatchObject(results);
  });

  test("resumes", async () => {
    const results = stored.points.map(({ values, outcome, output }: any) => ({
      values,
      outcome,
      output,
    }));
    expect(await sweep()).toMatchObject(results);
  });
});

describe("a program that uses registers and encodings by number", () => {
  test.for([
    ["compiled afresh", ["encodings.c", "names.c"]],
    ["as the release linked it", ["encodings.elf"]],
  ] as const)("runs %s", async ([, files]) => {
    const { status, stdout, diagnostics } = await runProgram({
      files: files.map((name) => releaseFile(name)),
      parameters: checkConfig({}),
      maxCycles: 500_000,
    });
    expect(stdout.toString() + diagnostics).toBe("all as released\n");
    expect(status).toBe(0);
  });
});
