import { join } from "node:path";
import { defineConfig, type Options } from "tsup";
import { internalNames } from "./scripts/internal-names.js";

// Each entry is one unsplit file, so that esbuild inlines every `const enum` member in the kernels.
// For the same kernels, tsconfig.json compiles class fields to plain assignments.
const common = {
  target: "es2022",
  splitting: false,
  external: [/load-matrix\.cjs$/],
} satisfies Options;

let shortened: object | undefined;

export default defineConfig([
  {
    ...common,
    entry: { index: "src/index.ts" },
    format: ["esm", "cjs"],
    dts: true,
  },
  {
    ...common,
    entry: { browser: "src/index.ts" },
    format: ["esm", "cjs"],
    platform: "browser",
    esbuildOptions: (options) => void Object.assign(options, (shortened ??= internalNames())),
    esbuildPlugins: [
      {
        name: "browser-platform",
        setup: (build) =>
          build.onResolve({ filter: /^\.\/platform\.js$/ }, ({ resolveDir }) => ({
            path: join(resolveDir, "platform-browser.ts"),
          })),
      },
    ],
  },
  { entry: { "load-matrix": "src/api/load-matrix.cjs" }, format: "cjs" },
  {
    ...common,
    entry: { sqp: "src/cli/main.ts" },
    format: "esm",
  },
]);
