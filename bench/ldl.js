// The speed of the sparse LDLᵀ and of its solves, in the WebAssembly module and in plain JavaScript.
import { performance } from "node:perf_hooks";
import { build } from "esbuild";

const THRESHOLD = 1e-8;
const MILLISECONDS_EACH = 500;

/** Bundles the factorization, which the package does not export. */
async function load() {
  const files = ["ldl/ldl", "ldl/symbolic", "linalg/slices"];
  const { outputFiles } = await build({
    stdin: {
      contents: files.map((file) => `export * from "./src/${file}.js";`).join("\n"),
      resolveDir: ".",
    },
    bundle: true,
    write: false,
    format: "esm",
    logLevel: "silent",
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

const { analyse, atOnce, orderByDegree, SparseLdl } = await load();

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

/** The KKT matrix of a path with one state and one control at each step. Its fronts are tiny. */
function chain(steps) {
  const entries = [];
  for (let k = 0; k < 3 * steps; k += 3) {
    entries.push([k + 2, k, 1], [k + 2, k + 1, -0.1]);
    if (k > 0) entries.push([k + 2, k - 3, -0.9]);
  }
  return { diagonal: Array(steps).fill([1, 0.01, -1e-8]).flat(), entries };
}

/** A tridiagonal matrix, bordered by rows that hold every variable. */
function bordered(size, denseRows) {
  const { diagonal, entries } = grid(size, 1);
  for (let i = 0; i < denseRows; i++) {
    for (let j = 0; j < size; j++) entries.push([size + i, j, Math.cos((i + 1) * j)]);
  }
  return {
    diagonal: [...diagonal.map((value) => value + 1), ...Array(denseRows).fill(0)],
    entries,
  };
}

function fastest(run) {
  let best = Infinity;
  for (
    let k = 0, begun = performance.now();
    k < 2 || performance.now() - begun < MILLISECONDS_EACH;
    k++
  ) {
    const start = performance.now();
    run();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

function analysisOf({ diagonal, entries }) {
  const [rows, cols] = [0, 1].map((part) => Int32Array.from(entries, (entry) => entry[part]));
  return atOnce(analyse(atOnce(orderByDegree(diagonal.length, rows, cols))));
}

/** The milliseconds for a factorization and for a solve. */
function measure({ diagonal, entries }, analysis, usesModule) {
  const { size, place, slot } = analysis;
  const ldl = new SparseLdl(analysis, usesModule);
  diagonal.forEach((value, i) => (ldl.diagonal[place[i]] = value));
  entries.forEach(([, , value], e) => (ldl.values[slot[e]] = value));
  let runs = 0;
  const factorize = fastest(() => {
    // The factors of an unchanged matrix would be kept.
    ldl.diagonal[place[0]] = diagonal[0] + (++runs % 2);
    atOnce(ldl.factorize(THRESHOLD));
  });
  if (ldl.usesModule !== usesModule) throw new Error("The WebAssembly module cannot run here.");
  const b = new Float64Array(size);
  return { factorize, solve: fastest(() => ldl.solve(b.fill(1))) };
}

const matrices = {
  "grid 300²": grid(300, 2),
  "grid 30³": grid(30, 3),
  "KKT, 150² states": poissonControl(150),
  "chain, 30,000 steps": chain(30_000),
  "50,000 with 5 dense rows": bordered(50_000, 5),
};
const rounded = (value) => Number(value.toPrecision(2));
const table = {};
for (const [name, matrix] of Object.entries(matrices)) {
  const analysis = analysisOf(matrix);
  const [module, plain] = [true, false].map((flag) => measure(matrix, analysis, flag));
  table[name] = {
    "factor, ms": rounded(module.factorize),
    "GFlop/s": rounded((2 * analysis.work) / module.factorize / 1e6),
    "plain factor, ms": rounded(plain.factorize),
    "solve, ms": rounded(module.solve),
    "plain solve, ms": rounded(plain.solve),
  };
}
console.table(table);
