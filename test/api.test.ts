import { readFileSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";

test("docs/api.md is up to date; if the change is meant, run `npm run api`", async () => {
  const { stdout } = await execa("tsx", ["scripts/api-report.ts"], { preferLocal: true });
  expect(stdout).toBe(readFileSync("docs/api.md", "utf8").trimEnd());
  // The netlist and the builder are free to change.
  expect(stdout).not.toMatch(/\b(Expression|Definition|Builder)\b/);
});
