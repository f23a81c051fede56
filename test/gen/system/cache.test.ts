import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { cached } from "../../../gen/system/cache.js";
import { runTool } from "../../../gen/system/tools.js";
import { scratchFolder } from "../../scratch.js";

const fill = async (directory: string) => writeFileSync(path.join(directory, "result"), "made");

test("builds each entry once, however many ask at once", async () => {
  const cacheDir = scratchFolder();
  const build = vi.fn(fill);
  const ask = (...inputs: string[]) => cached({ kind: "k", inputs, cacheDir }, build);
  const entries = await Promise.all([ask("a", "b"), ask("a", "b"), ask("ab")]);
  expect(entries[0]).toBe(entries[1]);
  expect(build).toHaveBeenCalledTimes(2);
});

test.for<[string, (file: string) => void]>([
  ["cut short", (file) => truncateSync(file, 2)],
  ["changed, at the same size", (file) => writeFileSync(file, "mode")],
  ["gone", (file) => rmSync(file)],
  ["no longer executable", (file) => chmodSync(file, 0o644)],
  ["without its seal", (file) => writeFileSync(path.join(file, "../.seal.json"), "")],
])("builds an entry again if a file is %s", async ([, damage]) => {
  const request = { kind: "k", inputs: [], cacheDir: scratchFolder() };
  const build = vi.fn(async (directory: string) =>
    writeFileSync(path.join(directory, "model"), "made", { mode: 0o755 }),
  );
  const model = path.join(await cached(request, build), "model");
  damage(model);
  await Promise.all([cached(request, build), cached(request, build)]);
  expect(build).toHaveBeenCalledTimes(2);
  expect(readFileSync(model, "utf8")).toBe("made");
});

test("a failed build leaves nothing", async () => {
  const cacheDir = scratchFolder();
  const failing = (directory: string) =>
    fill(directory).then(() => Promise.reject(new Error("no")));
  await expect(cached({ kind: "k", inputs: [], cacheDir }, failing)).rejects.toThrow("no");
  expect(readdirSync(path.join(cacheDir, "v1/k"))).toEqual([]);
});

test("drops entries that have long been unused", async () => {
  const cacheDir = scratchFolder();
  const ask = (input: string) => cached({ kind: "k", inputs: [input], cacheDir }, fill);
  const entries = [await ask("unused"), await ask("used")];
  for (const entry of entries) utimesSync(entry, 0, 0);
  await ask("used");
  await ask("new");
  expect(entries.map((entry) => existsSync(entry))).toEqual([false, true]);
});

test("says what to do about a cache that cannot be written", async () => {
  const cacheDir = path.join(scratchFolder({ file: "" }), "file");
  await expect(cached({ kind: "k", inputs: [], cacheDir }, fill)).rejects.toThrow("ALEWIFE_CACHE");
});

test("an abort stops a tool's children too", async () => {
  const cwd = scratchFolder();
  const controller = new AbortController();
  const shell = { command: "sh", purpose: "test", debianPackage: "dash" };
  // The child keeps the output pipe open, so the run can end only when the child has.
  const script = "sleep 9999 & echo started > marker; wait";
  const run = runTool(shell, ["-c", script], { cwd, signal: controller.signal });
  await vi.waitFor(() => readFileSync(path.join(cwd, "marker")), { timeout: 60_000 });
  controller.abort(new Error("stop"));
  await expect(run).rejects.toThrow("stop");
});
