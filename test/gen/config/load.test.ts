import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { format } from "prettier";
import { afterAll, describe, expect, test } from "vitest";
import { findConfig, loadConfig } from "../../../gen/config/load.js";
import { ConfigError } from "../../../gen/config/problems.js";
import { jsonSchema } from "../../../gen/config/schema.js";
import { configTemplate } from "../../../gen/config/template.js";
import { DEFAULT_PARAMETERS } from "../../../hdl/defs/parameters.js";

const scratch = mkdtempSync(path.join(tmpdir(), "alewife config "));
afterAll(() => rmSync(scratch, { recursive: true }));

function load(name: string, content: string | Buffer, ...set: string[]) {
  const file = path.join(scratch, name);
  writeFileSync(file, content);
  return loadConfig({ file, set });
}

async function refusal(name: string, content: string | Buffer, ...set: string[]) {
  const error = await load(name, content, ...set).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConfigError);
  return error.message.replaceAll(scratch + path.sep, "");
}

const YAML = "# café\nnodes: 6\ndirectory:\n  scheme: full-map\n";
const EXPECTED = {
  ...DEFAULT_PARAMETERS,
  nodes: 6,
  directory: { ...DEFAULT_PARAMETERS.directory, scheme: "full-map" },
};

describe("accepts", () => {
  test.each<[string, string, string | Buffer]>([
    ["a clean file", "a.yaml", YAML],
    ["a byte-order mark", "a.yaml", `\ufeff${YAML}`],
    ["UTF-16LE", "a.yaml", Buffer.from(`\ufeff${YAML}`, "utf16le")],
    ["UTF-16BE", "a.yaml", Buffer.from(`\ufeff${YAML}`, "utf16le").swap16()],
    ["UTF-16LE without a mark", "a.yaml", Buffer.from(YAML, "utf16le")],
    ["UTF-16BE without a mark", "a.yaml", Buffer.from(YAML, "utf16le").swap16()],
    ["Latin-1", "a.yaml", Buffer.from(YAML, "latin1")],
    ["CRLF", "a.yml", YAML.replaceAll("\n", "\r\n")],
    ["CR", "a.yml", YAML.replaceAll("\n", "\r")],
    ["document markers", "a.yaml", `---\n${YAML}---\n`],
    ["a quoted number and any case", "a.YAML", `nodes: "6"\ndirectory: {scheme: Full-MAP}`],
    ["an empty section and a version", "a.yaml", `version: 1\ncpu:\n${YAML}`],
    ["an alias", "a.yaml", `cache: {dataKiB: &size 16, instructionKiB: *size}\n${YAML}`],
    ["loose JSON", "a.Json", `// a\n{"nodes": "6", /* b */ "directory": {"scheme": "full-map",},}`],
    [
      "JSON by its look",
      "a",
      `{\t"$schema": "x", "nodes": 6, // a\n"directory": {"scheme": "full-map"}}`,
    ],
  ])("%s", async (_, name, content) => {
    expect(await load(name, content)).toEqual(EXPECTED);
  });

  test.each([
    ["a.yaml", ""],
    ["a.json", ""],
    ["a.yaml", "# nothing\n"],
    ["a.json", "\ufeff // nothing\n"],
  ])("%s holding %j as the defaults", async (name, content) => {
    expect(await load(name, content)).toEqual(DEFAULT_PARAMETERS);
  });

  test("settings over a file, the last winning", async () => {
    const set = ["nodes=2", "directory.scheme=FULL-MAP", "nodes=6", "ucu.enabled=TRUE"];
    expect(await load("a.yaml", "nodes: 9999", ...set)).toEqual(EXPECTED);
    expect(await loadConfig({ set })).toEqual(EXPECTED);
  });

  test.each(["yaml", "json"] as const)("its own %s template", async (kind) => {
    const parameters = await loadConfig({ set: ["nodes=6", "directory.scheme=full-map"] });
    expect(await load(`a.${kind}`, configTemplate(parameters, "s.json", kind))).toEqual(EXPECTED);
  });

  test.each(readdirSync("configs").filter((name) => name.endsWith(".yaml")))("%s", async (name) => {
    expect((await loadConfig({ file: `configs/${name}` })).nodes).toBeGreaterThan(0);
  });
});

describe("refuses", () => {
  const bomb = ["a0: &a0 [x, x, x, x, x, x, x, x, x]"];
  for (let i = 1; i < 12; i++)
    bomb.push(
      `a${i}: &a${i} [${Array(9)
        .fill(`*a${i - 1}`)
        .join()}]`,
    );

  test.each([
    ["\nnodes: 513", "a.yaml:2: nodes is 513. Allowed: a whole number from 1 to 512"],
    ["nodes: 2.5", "a.yaml:1: nodes is 2.5. Allowed"],
    ["nodes: .inf", "nodes is Infinity"],
    ["nodes: true", "nodes is true"],
    ["nodes:", "nodes is empty"],
    ["nodes: [4]", "nodes is a list"],
    [
      "cache:\n  dataKiB: 24",
      "a.yaml:2: cache.dataKiB is 24. Allowed: a power of two from 1 to 256",
    ],
    ["cpu: 4", "a.yaml:1: cpu is 4. Allowed: the keys contexts, windows"],
    ["# a\n- 1", "a.yaml:2: the config is a list"],
    ["cpu:\n  context: 2", 'a.yaml:2: unknown key "cpu.context". Did you mean cpu.contexts?'],
    ["ndoes: 2", "Did you mean nodes?"],
    ["windows: 8", "Did you mean cpu.windows?"],
    ["cache: {data_kib: 8}", "Did you mean cache.dataKiB?"],
    ["cpu.windows: 8", "written as one key inside the other"],
    ["__proto__: {nodes: 2}", 'a.yaml:1: unknown key "__proto__"'],
    ["nodes: 2\nnodes: 2", 'a.yaml:2: duplicate key "nodes", first at a.yaml:1'],
    ["version: 2", "version is 2. Allowed: 1"],
    ["directory: {scheme: Superset, pointers: 1}", "is 1, so superset has no room for its pattern"],
    ["directory: {sparse: {entries: 64}}", "entries is 64, but limitless cannot be sparse"],
    ["directory: {scheme: full-map, sparse: {entries: 2}}", "from one set of 4 ways to the 65536"],
    ["{directory: {scheme: associative}, cache: {dataKiB: 2}}", "at most 256 times cache.dataKiB"],
    ["directory: {sparse: {way: 2}}", "Did you mean directory.sparse.ways?"],
    ["directory: {scheme: snoopy}", 'directory.scheme is "snoopy". Allowed: limitless, full-map'],
    ["ucu: {enabled: maybe}", 'ucu.enabled is "maybe". Allowed: true or false'],
    ["cmmu:\n  transactionBuffers: 5", "a.yaml:2: cmmu.transactionBuffers is 5, too few when cpu"],
    [
      "directory: {scheme: limited-evict, pointers: 0}",
      "directory.pointers is 0, so limited-evict",
    ],
    ["nodes: 2\n---\nnodes: 3", "a.yaml:2: a second YAML document"],
    ["cpu:\n\twindows: 8", "a.yaml:2: not valid YAML"],
    ["nodes:8", 'a.yaml:1: a space is missing after the colon. Write "nodes: 8"'],
    [
      "cpu:\n  contexts:2\n  windows: 4",
      'a.yaml:2: a space is missing after the colon. Write "con',
    ],
    ["```yaml\nnodes: 2\n```", "a.yaml:1: this line is a Markdown fence"],
    ["{nodes:8}", "a space is missing"],
    ["# a\nnodes = 8", 'a.yaml:2: YAML has no =. Write "nodes: 8"'],
    ["nodes: *n", "a.yaml:1: this alias names no anchor"],
    ["cpu: &c {windows: *c}", 'a.yaml:1: "cpu" expands to too many values'],
    [bomb.join("\n"), 'a.yaml:4: "a3" expands to too many values'],
  ])("%j", async (content, message) => {
    expect(await refusal("a.yaml", content)).toContain(message);
  });

  test("every fault at once", async () => {
    expect((await refusal("a.yaml", "nodes: 0\ncpu: {windows: 2}\nx: 1")).split("\n")).toHaveLength(
      3,
    );
  });

  test("bad JSON, by line", async () => {
    expect(await refusal("a.json", '{"nodes": 2,\n"nodes": 3}')).toContain(
      "a.json:2: duplicate key",
    );
    expect(await refusal("a.json", '{"nodes": 2\n"cpu": {}}')).toContain(
      "a.json:2: not valid JSON: comma expected at",
    );
  });

  test.each(["a.json", "a.yaml"])("endless nesting in %s", async (name) => {
    expect(await refusal(name, "[".repeat(20_000))).toContain(`${name}:1: nested too deeply`);
  });

  test("endless indentation", async () => {
    const text = Array.from({ length: 1400 }, (_, depth) => `${" ".repeat(depth)}a:`).join("\n");
    expect(await refusal("a.yaml", text)).toMatch(/^a.yaml:\d+: nested too deeply/);
  });

  // A search that started afresh at each line would take many minutes.
  test.each(["\r", "\n"])("a fault after half a million of %j, by line", async (ending) => {
    expect(await refusal("a.yaml", `${ending.repeat(500_000)}#\nnodes: 0`)).toContain(":500002: ");
  });

  test("a file that is too large, binary or absent", async () => {
    expect(await load("a.yaml", "#".repeat(2 ** 20))).toEqual(DEFAULT_PARAMETERS);
    expect(await refusal("a.yaml", "#".repeat(2 ** 20 + 1))).toContain("at most 1 MiB");
    expect(await refusal("a.yaml", "\x7fELF\0\0")).toContain("not text");
    await expect(loadConfig({ file: "absent.yaml" })).rejects.toThrow("no such file");
    await expect(loadConfig({ file: scratch })).rejects.toThrow("directory");
  });

  test.each([
    ["nodes", '--set "nodes": expected key=value'],
    ["nodes=", '--set "nodes=": nodes is empty'],
    ["cpu.window=3", '--set "cpu.window=3": unknown key "cpu.window". Did you mean cpu.windows?'],
    ["nodes.x=3", "nodes is not a group of keys at a.yaml:1"],
    ["__proto__.nodes=3", 'unknown key "__proto__"'],
  ])("--set %s", async (setting, message) => {
    expect(await refusal("a.yaml", "nodes: 2", setting)).toContain(message);
  });
});

test("finds a folder's config, and refuses to guess between two", async () => {
  const folder = path.join(scratch, "project");
  mkdirSync(folder);
  expect(await findConfig(folder)).toBeUndefined();
  writeFileSync(path.join(folder, "alewife.config.YML"), "");
  expect(await findConfig(folder)).toBe("alewife.config.YML");
  writeFileSync(path.join(folder, "alewife.config.json"), "");
  await expect(findConfig(folder)).rejects.toThrow("choose with --config");
});

// `npx vitest run test/gen/config --update` rewrites these two files.
test("the shipped schema and default config are current", async () => {
  const schema = await format(JSON.stringify(jsonSchema()), { parser: "json", printWidth: 100 });
  await expect(schema).toMatchFileSnapshot("../../../configs/config.schema.json");
  const defaults = configTemplate(DEFAULT_PARAMETERS, "config.schema.json", "yaml");
  await expect(defaults).toMatchFileSnapshot("../../../configs/default.yaml");
});
