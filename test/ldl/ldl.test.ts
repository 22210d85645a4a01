import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { afterEach, describe, expect, test, vi } from "vitest";
import { SparseLdl } from "../../src/ldl/ldl.js";
import { analyse as analysisOf, orderByDegree } from "../../src/ldl/symbolic.js";
import { atOnce } from "../../src/linalg/slices.js";
import { expectNear, maxNorm, product } from "../support/dense.js";
import { draws, forSeeds, times } from "../support/random.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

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
function factorized(K, { threshold = 0.1, isOut = [], mayUseModule } = {}) {
  const entries = K.flatMap((row, i) => row.slice(0, i).map((value, j) => [i, j, value])).filter(
    (entry) => entry[2] !== 0,
  );
  const ldl = new SparseLdl(analyse(K.length, entries), mayUseModule);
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
  return { ldl, inertia, solve };
}

function inertiaOf(K) {
  const values = new EigenvalueDecomposition(new Matrix(K), { assumeSymmetric: true })
    .realEigenvalues;
  const count = (test) => values.filter(test).length;
  const zero = 1e-11 * maxNorm(values);
  return {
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

describe.each([
  ["the module", true],
  ["the plain kernel", false],
])("with %s", (_, mayUseModule) => {
  function factorizedHere(K, settings = {}) {
    const factors = factorized(K, { ...settings, mayUseModule });
    expect(factors.ldl.usesModule).toBe(mayUseModule);
    return factors;
  }

  function expectFactorsOf(K, { inertia, solve }, draw) {
    expect(inertia).toEqual(inertiaOf(K));
    const b = product(new Matrix(K), draw.vector(K.length));
    expectNear(product(new Matrix(K), solve(b)), b, 1e-11);
  }

  test.each(Object.keys(SHAPES))(
    "on %s matrices, the inertia is that of the eigenvalues, and consistent systems are solved",
    (shape) => {
      forSeeds(30, (draw) => {
        const K = SHAPES[shape](draw, draw.integer(1, 90), draw.pick([0.03, 0.1, 0.6]));
        expectFactorsOf(K, factorizedHere(K), draw);
      });
    },
  );

  test("positive diagonals do not hide a negative eigenvalue", () => {
    const K = symmetric(2, (i, j) => (i === j ? 1 : 2));
    expect(factorizedHere(K).inertia).toEqual({ negative: 1, zero: 0 });
  });

  test("rows with an infinite diagonal are left out", () => {
    forSeeds(30, (draw) => {
      const size = draw.integer(2, 50);
      const K = SHAPES.indefinite(draw, size, 0.2);
      const isOut = times(size, (i) => i > 0 && draw.chance(0.3));
      const kept = (list) => list.filter((_, i) => !isOut[i]);
      const { inertia, solve } = factorizedHere(K, { isOut });
      expect(inertia).toEqual(inertiaOf(kept(K).map(kept)));
      const x = times(size, (i) => (isOut[i] ? 0 : draw.real()));
      expectNear(solve(product(new Matrix(K), x)), x, 1e-9);
    });
  });

  test("refinement makes up for pivots that were allowed to be tiny", () => {
    const draw = draws(1);
    const K = symmetric(40, (i, j) => (i === j ? 1e-7 : 1) * draw.nonzero());
    const { solve } = factorizedHere(K, { threshold: 1e-9 });
    const x = draw.vector(40);
    const error = (accuracy) =>
      maxNorm(solve(product(new Matrix(K), x), accuracy).map((value, i) => value - x[i]));
    expect(error(Infinity)).toBeGreaterThan(1e-11);
    expect(error(1e-15)).toBeLessThan(1e-12);
  });

  test("the factors are kept until an entry or the threshold changes", () => {
    const draw = draws(2);
    const K = SHAPES.indefinite(draw, 20, 1);
    const { ldl, solve } = factorizedHere(K);
    const { place, slot } = ldl.analysis;
    const starts = vi.spyOn(ldl, "start");
    function expectStarts(count, threshold) {
      starts.mockClear();
      expectFactorsOf(K, { inertia: atOnce(ldl.factorize(threshold)), solve }, draw);
      expect(starts).toHaveBeenCalledTimes(count);
    }

    expectStarts(0, 0.1);
    ldl.diagonal[place[3]] = K[3][3] = -50;
    expectStarts(1, 0.1);
    ldl.values[slot[0]] = K[1][0] = K[0][1] = 7;
    expectStarts(1, 0.1);
    expectStarts(1, 0.01);
    expectStarts(0, 0.01);
  });

  test("the factors are kept when only a row that is out changes", () => {
    const { ldl, inertia } = factorizedHere(SHAPES.indefinite(draws(3), 20, 1), { isOut: [true] });
    const starts = vi.spyOn(ldl, "start");
    ldl.values[ldl.analysis.slot[0]] = 7;
    expect(atOnce(ldl.factorize(0.1))).toEqual(inertia);
    expect(starts).not.toHaveBeenCalled();
  });

  test("delayed pivots get more room", () => {
    // Each diagonal is tiny beside the last row, so that every pivot waits for the root.
    const size = 200;
    const draw = draws(4);
    const K = symmetric(size, (i, j) => (i === size - 1 ? 1 : i === j ? 1e-4 : 0) * draw.nonzero());
    const setUps = vi.spyOn(SparseLdl.prototype, "setUp");
    const factors = factorizedHere(K);
    expect(setUps.mock.calls.length).toBeGreaterThan(1);
    expectFactorsOf(K, factors, draw);
  });
});

describe("the module", () => {
  function solution(mayUseModule, seed) {
    const draw = draws(seed);
    const size = 60 + 7 * seed;
    const { ldl, solve } = factorized(SHAPES.KKT(draw, size, 0.3), { mayUseModule });
    return { usesModule: ldl.usesModule, x: solve(draw.vector(size), Infinity) };
  }

  test("gives the same bits as the plain kernel", () => {
    for (let seed = 1; seed < 12; seed++) {
      const plain = solution(false, seed);
      expect(plain.usesModule).toBe(false);
      expect(solution(true, seed)).toEqual({ usesModule: true, x: plain.x });
    }
  });

  test("is by default for large factors alone", () => {
    const usesModule = (size) => factorized(SHAPES.indefinite(draws(1), size, 1)).ldl.usesModule;
    expect([usesModule(10), usesModule(50)]).toEqual([false, true]);
  });

  test("gives way to the plain kernel where WebAssembly is missing", () => {
    const { x } = solution(true, 1);
    vi.stubGlobal("WebAssembly", undefined);
    expect(solution(true, 1)).toEqual({ usesModule: false, x });
  });

  test("gives way for as long as its memory is refused, and no longer", () => {
    const { x } = solution(true, 1);
    function Memory() {
      throw new RangeError("out of memory");
    }
    const { Module, Instance } = WebAssembly;
    vi.stubGlobal("WebAssembly", { Module, Instance, Memory });
    expect(solution(true, 1)).toEqual({ usesModule: false, x });
    vi.unstubAllGlobals();
    expect(solution(true, 1)).toEqual({ usesModule: true, x });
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

test.each([false, true])(
  "a banded Hessian of zeros under a few long rows grows no dense root (module: %s)",
  (mayUseModule) => {
    const [n, m] = [400, 3];
    const band = times(n - 1, (j) => [j + 1, j, 0]);
    const rows = times(m, (i) => times(n, (j) => [n + i, j, 2 + Math.sin((i + 1) * j)]));
    const entries = [...band, ...rows.flat()];
    const ldl = new SparseLdl(analyse(n + m, entries), mayUseModule);
    entries.forEach(([, , value], e) => (ldl.values[ldl.analysis.slot[e]] = value));
    expect(atOnce(ldl.factorize(0.1))).toEqual({ negative: m, zero: n - m });
    expect(ldl.usesModule).toBe(mayUseModule);
    // A root that held every delayed column would have n²/2 entries.
    expect(ldl.nonzeros).toBeLessThan((n * n) / 10);
  },
);

test.each([false, true])("the pivot order is reused while it is stable (module: %s)", (module) => {
  const ldl = new SparseLdl(
    analyse(3, [
      [1, 0],
      [2, 0],
      [2, 1],
    ]),
    module,
  );
  ldl.values.fill(1);
  function firstPivot(...diagonal) {
    ldl.diagonal.set(diagonal);
    atOnce(ldl.factorize(0.1));
    const x = Float64Array.from(diagonal, (entry) => entry + 2);
    ldl.solve(x);
    expectNear([...x], [1, 1, 1], 1e-12);
    return ldl.pivotOrder[0];
  }
  expect(ldl.usesModule).toBe(module);
  expect(firstPivot(0, 50, 5)).toBe(1);
  // A search from the start would now take column 0.
  expect(firstPivot(5, 50, 5)).toBe(1);
  expect(firstPivot(50, 0, 50)).not.toBe(1);
});
