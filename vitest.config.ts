import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  // Examples import the package by name, and the tests run them against the source.
  resolve: { alias: { "sparse-sqp": fileURLToPath(new URL("src/index.ts", import.meta.url)) } },
  test: {
    include: ["test/**/*.test.{ts,js}"],
    testTimeout: 60_000,
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: "100%",
    // Loading and compiling the source for each file would take nearly half of the time. So a test
    // must put back any global that it changes.
    isolate: false,
  },
});
