import { LuDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import { afterEach, describe, expect, test, vi } from "vitest";
import { atOnce } from "../../src/linalg/slices.js";
import { Arena } from "../../src/linalg/arena.js";
import { SparseMatrix } from "../../src/linalg/sparse-matrix.js";
import { SparseVector } from "../../src/linalg/sparse-vector.js";
import { NONE } from "../../src/lu/elimination.js";
import { SparseLU } from "../../src/lu/lu.js";
import { Reach } from "../../src/lu/substitution.js";
import { coordinates, expectNear, maxNorm } from "../support/dense.js";
import { draws, forSeeds, times } from "../support/random.js";

const unit = (n, r, value = 1) => times(n, (i) => (i === r ? value : 0));

/** A column with an entry in row r, and about `others` more. */
function randomColumn(draw, n, r, others) {
  return times(n, (i) => (i === r || draw.chance(others / n) ? draw.nonzero() : 0));
}

function randomColumns(draw, n, others) {
  return draw.shuffled(times(n, (r) => randomColumn(draw, n, r, others)));
}

/** The factors, and the dense columns that they claim to stand for. */
function factorize(columns, pivoting, maxUpdates = 50) {
  const n = columns.length;
  const { rows: owner, cols: index, values } = coordinates(columns);
  const start = Int32Array.from(times(n + 1, (j) => owner.filter((k) => k < j).length));
  const matrix = new SparseMatrix(n, n, start, Int32Array.from(index), Float64Array.from(values));
  // With so poor a guess at the capacity, all storage has to grow.
  const lu = new SparseLU(n, 1, maxUpdates, new Arena());
  const order = Int32Array.from(columns.keys());
  const rules = { pivoting, factorTolerance: 4, densityTolerance: 0.6 };
  const rank = atOnce(lu.factorize(matrix, order, { ...rules, singularityTolerance: 1e-10 }));
  const basis = Array.from(order, (j, r) => (j === NONE ? unit(n, r, -1) : columns[j]));
  return { lu, rank, order: [...order], basis };
}

function sparse(values) {
  const vector = new SparseVector(values.length, new Arena());
  values.forEach((value, i) => value !== 0 && vector.add(i, value));
  return vector;
}

/** Solves with B and Bᵀ, for a full and a unit right-hand side, and compares with dense LU. */
function expectSolves(draw, lu, basis) {
  const n = basis.length;
  const transposed = new Matrix(basis);
  for (const [method, matrix] of [
    ["solve", transposed.transpose()],
    ["solveTransposed", transposed],
  ]) {
    const oracle = new LuDecomposition(matrix);
    for (const b of [draw.vector(n), unit(n, draw.integer(0, n - 1))]) {
      const x = sparse(b);
      lu[method](x);
      expectNear(x.values, oracle.solve(Matrix.columnVector(b)).to1DArray(), 1e-8);
      const listed = new Set(x.index.subarray(0, x.count));
      expect(listed.size).toBe(x.count);
      expect(x.values.every((value, i) => value === 0 || listed.has(i))).toBe(true);
    }
  }
}

/** Offers a column in the place of the one that `choose` picks, as a simplex step does. */
function exchange(lu, column, choose, error = 0) {
  const x = sparse(column);
  lu.solve(x, true);
  const r = choose(x);
  lu.solveTransposed(sparse(unit(lu.size, r)), true);
  return { r, accepted: lu.replace(r, x.values[r] * (1 + error), 4) };
}

afterEach(() => vi.restoreAllMocks());

describe.each(["partial", "rook", "complete"])("%s pivoting", (pivoting) => {
  describe.each([
    { n: 1, others: 0, seeds: 2 },
    { n: 6, others: 2, seeds: 30 },
    { n: 15, others: 15, seeds: 5 },
    { n: 35, others: 3, seeds: 8 },
    { n: 90, others: 1.2, seeds: 3 },
    { n: 90, others: 4, seeds: 2 },
  ])("order $n, with $others more entries in a column", ({ n, others, seeds }) => {
    test("solves agree with dense LU, before and after updates", () => {
      forSeeds(seeds, (draw) => {
        const { lu, rank, order, basis } = factorize(randomColumns(draw, n, others), pivoting);
        expect([rank, new Set(order).size]).toEqual([n, n]);
        expectSolves(draw, lu, basis);
        for (let update = 1; update <= 30; update++) {
          const column = randomColumn(draw, n, draw.integer(0, n - 1), others);
          const { r, accepted } = exchange(lu, column, (x) => x.largest());
          expect(accepted).toBe(true);
          basis[r] = column;
          if (update === 1 || update === 30) expectSolves(draw, lu, basis);
        }
      });
    });

    test("a singular matrix shows its rank, and is completed with slacks", () => {
      forSeeds(seeds, (draw) => {
        const columns = randomColumns(draw, n, others);
        for (let k = draw.integer(1, 4); k > 0; k--) {
          const j = draw.integer(0, n - 1);
          const [a, b] = [columns[(j + 1) % n], columns[(j + 2) % n]];
          const [p, q] = n < 3 ? [0, 0] : [draw.integer(-1, 1), draw.pick([0, 0.3])];
          columns[j] = a.map((value, i) => p * value + q * b[i]);
        }
        const { lu, rank, order, basis } = factorize(columns, pivoting);
        const { diagonal } = new SingularValueDecomposition(columns, {
          computeLeftSingularVectors: false,
          computeRightSingularVectors: false,
        });
        expect(rank).toBe(diagonal.filter((value) => value > 1e-11).length);
        expect(order.filter((j) => j === NONE)).toHaveLength(n - rank);
        expectSolves(draw, lu, basis);
      });
    });
  });

  test("a large matrix goes through Markowitz and dense elimination, with bounded multipliers", () => {
    const { factorizer } = factorize(randomColumns(draws(1), 90, 4), pivoting).lu;
    const { values, count } = factorizer.record.lower;
    expect(factorizer.denseOrder).toBeGreaterThan(0);
    expect(factorizer.denseOrder).toBeLessThan(factorizer.nucleusOrder / 2);
    expect(maxNorm(values.subarray(0, count))).toBeLessThanOrEqual(4);
  });

  test("an arrow matrix does not fill in", () => {
    const arrow = times(60, (j) => times(60, (i) => (i === j ? 4 : i * j === 0 ? 0.1 : 0)));
    expect(factorize(arrow, pivoting).lu.nonzeros).toBeLessThanOrEqual(2 * 59 + 6);
  });
});

test("only sparse right-hand sides take the hypersparse path", () => {
  const draw = draws(1);
  const { lu } = factorize(randomColumns(draw, 90, 1.2), "partial");
  const search = vi.spyOn(Reach.prototype, "search");
  lu.solve(sparse(draw.vector(90)));
  expect(search).not.toHaveBeenCalled();
  lu.solve(sparse(unit(90, 5)));
  expect(search).toHaveBeenCalled();
});

test.each([
  ["a pivot that disagrees", { maxUpdates: 9, error: 1e-3 }],
  ["no room", { maxUpdates: 0, error: 0 }],
])("an update with %s is refused, and changes nothing", (_, { maxUpdates, error }) => {
  const draw = draws(2);
  const { lu, basis } = factorize(randomColumns(draw, 8, 3), "partial", maxUpdates);
  expect(exchange(lu, draw.vector(8), (x) => x.largest(), error).accepted).toBe(false);
  expectSolves(draw, lu, basis);
});

test("an update that would repeat a column is refused", () => {
  const { lu, basis } = factorize([unit(3, 0), [1, 2, 0], [1, 1, 4]], "partial");
  expect(exchange(lu, basis[1], () => 2).accepted).toBe(false);
});
