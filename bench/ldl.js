// The speed of the sparse LDLᵀ, with each kernel, beside that of the first release.
import { execFileSync } from "node:child_process";
import { performance } from "node:perf_hooks";
import { posix } from "node:path";
import { build } from "esbuild";

const FIRST_RELEASE = "3ffbe4e";
const THRESHOLD = 1e-8;

/** Bundles the factorization from the working tree, or from a commit. */
async function load(commit) {
  const fromGit = {
    name: "git",
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ path, importer, namespace }) => ({
        path: posix.join(
          namespace === "git" ? posix.dirname(importer) : "",
          path.replace(/js$/, "ts"),
        ),
        namespace: "git",
      }));
      bundler.onLoad({ filter: /./, namespace: "git" }, ({ path }) => ({
        contents: execFileSync("git", ["show", `${commit}:${path}`], { stdio: "pipe" }),
        loader: "ts",
      }));
    },
  };
  const files = ["ldl", "symbolic", ...(commit ? [] : ["kernel"])];
  const { outputFiles } = await build({
    stdin: {
      contents: files.map((file) => `export * from "./src/ldl/${file}.js";`).join("\n"),
      resolveDir: ".",
    },
    bundle: true,
    write: false,
    format: "esm",
    logLevel: "silent",
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    plugins: commit ? [fromGit] : [],
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

/** The Laplacian on a grid with `side` points along each of its axes. */
function grid(side, dimensions) {
  const size = side ** dimensions;
  const entries = [];
  for (let i = 0; i < size; i++) {
    for (let stride = 1; stride < size; stride *= side) {
      if (Math.floor(i / stride) % side > 0) entries.push([i, i - stride, -1]);
    }
  }
  return { diagonal: Array(size).fill(2 * dimensions), entries };
}

/** The regularized KKT matrix of controlling Poisson's equation: states, controls and multipliers. */
function poissonControl(side) {
  const { diagonal, entries } = grid(side, 2);
  const size = diagonal.length;
  const row = (i) => 2 * size + i;
  return {
    diagonal: [1, 0.01, -1e-8].flatMap((value) => Array(size).fill(value)),
    entries: [
      ...entries.flatMap(([i, j, value]) => [
        [row(i), j, value],
        [row(j), i, value],
      ]),
      ...diagonal.flatMap((value, i) => [
        [row(i), i, value],
        [row(i), size + i, -1],
      ]),
    ],
  };
}

function fastest(run) {
  let best = Infinity;
  for (let k = 0, begun = performance.now(); k < 2 || performance.now() - begun < 1500; k++) {
    const start = performance.now();
    run();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

function measure({ Analysis, SparseLdl }, { diagonal, entries }, kernel) {
  const [rows, cols] = [0, 1].map((part) => Int32Array.from(entries, (entry) => entry[part]));
  const analysis = new Analysis(diagonal.length, rows, cols);
  const ldl = new SparseLdl(analysis, kernel);
  diagonal.forEach((value, i) => (ldl.diagonal[analysis.place[i]] = value));
  entries.forEach(([, , value], e) => (ldl.values[analysis.slot[e]] = value));
  const ms = fastest(() => ldl.factorize(THRESHOLD));
  return { ms, rate: (2 * analysis.work) / ms / 1e6 };
}

const present = await load();
const released = await load(FIRST_RELEASE).catch(() =>
  console.log("The first release is not in this clone."),
);
const matrices = {
  "grid 300²": grid(300, 2),
  "grid 30³": grid(30, 3),
  "KKT, 150² states": poissonControl(150),
};
const rounded = (value) => value && Number(value.toPrecision(2));
const table = {};
for (const [name, matrix] of Object.entries(matrices)) {
  const [simd, plain] = [true, false].map((flag) =>
    measure(present, matrix, new present.Kernel(flag)),
  );
  const old = released && measure(released, matrix);
  table[name] = {
    "SIMD, GFlop/s": rounded(simd.rate),
    "plain, GFlop/s": rounded(plain.rate),
    "released, GFlop/s": rounded(old?.rate),
    "released time / SIMD": rounded(old && old.ms / simd.ms),
  };
}
console.table(table);
