import { defineConfig } from "vitest/config";

// These tests use the built package, and need Chromium and redis-server on the PATH. Those of Pyomo
// are skipped without it, except in CI.
export default defineConfig({
  test: { include: ["integration/**/*.test.ts"], testTimeout: 180_000, hookTimeout: 180_000 },
});
