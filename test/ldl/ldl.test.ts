import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test, vi } from "vitest";
import { Kernel } from "../../src/ldl/kernel.js";
import { SparseLdl } from "../../src/ldl/ldl.js";
import { analyse as analysisOf, orderByDegree } from "../../src/ldl/symbolic.js";
import { atOnce } from "../../src/linalg/slices.js";
import { expectNear, maxNorm, product } from "../support/dense.js";
import { draws, forSeeds, times } from "../support/random.js";

const analyse = (size, entries) =>
  atOnce(
    analysisOf(
      atOnce(
        orderByDegree(
          size,
          Int32Array.from(entries, ([i]) => i),
          Int32Array.from(entries, ([, j]) => j),
        ),
      ),
    ),
  );

/** Factorizes a dense symmetric matrix, less the rows that are out. */
function factorized(K, { threshold = 0.1, isOut = [], kernel } = {}) {
  const entries = K.flatMap((row, i) => row.slice(0, i).map((value, j) => [i, j, value])).filter(
    (entry) => entry[2] !== 0,
  );
  const ldl = new SparseLdl(analyse(K.length, entries), kernel);
  const { place, slot } = ldl.analysis;
  K.forEach((row, i) => (ldl.diagonal[place[i]] = isOut[i] ? Infinity : row[i]));
  entries.forEach(([, , value], e) => (ldl.values[slot[e]] = value));
  const inertia = { ...atOnce(ldl.factorize(threshold)) };
  function solve(b, accuracy = 1e-15) {
    const x = new Float64Array(b.length);
    b.forEach((value, i) => (x[place[i]] = value));
    ldl.solveAccurately(x, accuracy);
    return times(b.length, (i) => x[place[i]]);
  }
  return { inertia, solve };
}

function inertiaOf(K) {
  const values = new EigenvalueDecomposition(new Matrix(K), { assumeSymmetric: true })
    .realEigenvalues;
  const count = (test) => values.filter(test).length;
  const zero = 1e-11 * maxNorm(values);
  return {
    positive: count((v) => v > zero),
    negative: count((v) => v < -zero),
    zero: count((v) => Math.abs(v) <= zero),
  };
}

function symmetric(size, entry) {
  const K = times(size, () => times(size, () => 0));
  for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) K[i][j] = K[j][i] = entry(i, j);
  return K;
}

const SHAPES = {
  indefinite: (draw, size, density) =>
    symmetric(size, (i, j) => (i === j || draw.chance(density) ? draw.nonzero() : 0)),
  "zero-diagonal": (draw, size, density) =>
    symmetric(size, (i, j) => (i !== j && draw.chance(density) ? draw.nonzero() : 0)),
  KKT(draw, size, density) {
    const n = Math.ceil(0.6 * size);
    return symmetric(size, (i, j) =>
      j < n && draw.chance(i === j ? 0.7 : density) ? draw.nonzero() : 0,
    );
  },
  "singular, with repeated rows"(draw, size, density) {
    const K = SHAPES.KKT(draw, size, density);
    const source = times(size, (i) => (draw.chance(0.2) ? draw.integer(0, size - 1) : i));
    return symmetric(size, (i, j) => K[source[i]][source[j]]);
  },
};

describe.each(Object.keys(SHAPES))("on %s matrices", (shape) => {
  test("the inertia is that of the eigenvalues, and consistent systems are solved", () => {
    forSeeds(60, (draw) => {
      const size = draw.integer(1, 90);
      const K = SHAPES[shape](draw, size, draw.pick([0.03, 0.1, 0.6]));
      const { inertia, solve } = factorized(K);
      expect(inertia).toEqual(inertiaOf(K));
      const b = product(new Matrix(K), draw.vector(size));
      expectNear(product(new Matrix(K), solve(b)), b, 1e-11);
    });
  });
});

test("positive diagonals do not hide a negative eigenvalue", () => {
  expect(
    factorized([
      [1, 2],
      [2, 1],
    ]).inertia,
  ).toEqual({ positive: 1, negative: 1, zero: 0 });
});

test("rows with an infinite diagonal are left out", () => {
  forSeeds(30, (draw) => {
    const size = draw.integer(2, 50);
    const K = SHAPES.indefinite(draw, size, 0.2);
    const isOut = times(size, (i) => i > 0 && draw.chance(0.3));
    const kept = (list) => list.filter((_, i) => !isOut[i]);
    const { inertia, solve } = factorized(K, { isOut });
    expect(inertia).toEqual(inertiaOf(kept(K).map(kept)));
    const x = times(size, (i) => (isOut[i] ? 0 : draw.real()));
    expectNear(solve(product(new Matrix(K), x)), x, 1e-9);
  });
});

test("refinement makes up for pivots that were allowed to be tiny", () => {
  const draw = draws(1);
  const K = symmetric(40, (i, j) => (i === j ? 1e-7 : 1) * draw.nonzero());
  const { solve } = factorized(K, { threshold: 1e-9 });
  const x = draw.vector(40);
  const error = (accuracy) =>
    maxNorm(solve(product(new Matrix(K), x), accuracy).map((value, i) => value - x[i]));
  expect(error(Infinity)).toBeGreaterThan(1e-11);
  expect(error(1e-15)).toBeLessThan(1e-12);
});

describe("the kernel", () => {
  function solutionWith(kernel, seed) {
    const draw = draws(seed);
    const size = 60 + 7 * seed;
    return factorized(SHAPES.KKT(draw, size, 0.3), { kernel }).solve(draw.vector(size), Infinity);
  }

  test("gives the same bits with SIMD as without", () => {
    const [simd, plain] = [new Kernel(true), new Kernel(false)];
    for (let seed = 1; seed < 12; seed++)
      expect(solutionWith(simd, seed)).toEqual(solutionWith(plain, seed));
    expect([simd.usesSimd, plain.usesSimd]).toEqual([true, false]);
  });

  test("does without WebAssembly where that is missing", () => {
    const expected = solutionWith(new Kernel(true), 1);
    vi.stubGlobal("WebAssembly", undefined);
    const kernel = new Kernel(true);
    const solution = solutionWith(kernel, 1);
    vi.unstubAllGlobals();
    expect([solution, kernel.usesSimd]).toEqual([expected, false]);
  });
});

describe("the ordering", () => {
  const grid = (side, dimensions) =>
    times(side ** dimensions, (k) =>
      times(dimensions, (d) => side ** d)
        .filter((stride) => Math.floor(k / stride) % side > 0)
        .map((stride) => [k, k - stride]),
    ).flat();

  test("makes no fill in a tree", () => {
    expect(
      analyse(
        500,
        times(499, (k) => [k + 1, k >> 3]),
      ).work,
    ).toBe(499);
  });

  test("takes far less work than a band on a square, and on a cube", () => {
    expect(analyse(60 ** 2, grid(60, 2)).work).toBeLessThan(60 ** 4 / 2 / 4);
    expect(analyse(24 ** 3, grid(24, 3)).work).toBeLessThan(24 ** 7 / 2 / 8);
  });
});
