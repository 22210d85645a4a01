import { defineConfig } from "tsup";

// Each entry is one unsplit file, so that esbuild inlines every `const enum` member in the kernels.
// For the same kernels, tsconfig.json compiles class fields to plain assignments.
const common = { target: "es2022", splitting: false } as const;

export default defineConfig([
  {
    ...common,
    entry: { index: "src/index.ts" },
    format: ["esm", "cjs"],
    dts: true,
  },
  {
    ...common,
    entry: { sqp: "src/cli/main.ts" },
    format: "esm",
  },
]);
