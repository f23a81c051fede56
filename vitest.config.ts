import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const MINUTE = 60_000;

// `npm run test:full` passes `--mode full`, which adds the long suites.
export default defineConfig(({ mode }) => ({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: mode === "full" ? [] : ["**/*.full.test.ts"],
    maxWorkers: availableParallelism(),
    // These only end a hang: a test may have to build a simulator on a busy machine first.
    testTimeout: (mode === "full" ? 120 : 10) * MINUTE,
    hookTimeout: 10 * MINUTE,
  },
}));
