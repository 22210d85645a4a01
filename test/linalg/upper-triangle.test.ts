import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { Arena } from "../../src/linalg/arena.js";
import { UpperTriangle } from "../../src/linalg/upper-triangle.js";
import { expectNear, product } from "../support/dense.js";
import { forSeeds, times } from "../support/random.js";

/** A factor and its dense twin. It starts with no room to spare, so it has to grow. */
function randomFactor(draw) {
  const n = draw.integer(2, 12);
  const R = new UpperTriangle(1, new Arena());
  const dense = Matrix.zeros(n, n);
  for (let j = 0; j < n; j++) {
    const column = [...draw.vector(j), 3 * draw.nonzero()];
    column.forEach((value, i) => dense.set(i, j, value));
    R.appendColumn(Float64Array.from(column), column[j]);
  }
  return { n, R, dense };
}

function expectSameGram(R, expected) {
  const columns = times(R.size, () => new Float64Array(R.size));
  columns.forEach((column, j) => R.readColumn(j, column));
  const gram = (matrix) => matrix.transpose().mmul(matrix).to1DArray();
  expectNear(gram(new Matrix(columns).transpose()), gram(expected), 1e-13);
}

test("products and solves agree with the dense matrix", () => {
  forSeeds(30, (draw) => {
    const { n, R, dense } = randomFactor(draw);
    const x = Float64Array.from(draw.vector(n));
    const y = new Float64Array(n).fill(NaN);
    R.multiply(x, y);
    expectNear(y, product(dense, x), 1e-14);
    R.solve(y);
    expectNear(y, x, 1e-12);
    R.multiplyTransposed(x, y);
    expectNear(y, product(dense.transpose(), x), 1e-14);
    R.solveTransposed(y);
    expectNear(y, x, 1e-12);

    const length = draw.integer(0, n);
    R.multiplyGram(x.fill(0, length).fill(0, 0, draw.integer(0, length)), y);
    expectNear(y, product(dense.transpose().mmul(dense), x), 1e-13);
  });
});

test("any sequence of updates keeps RᵀR", () => {
  forSeeds(40, (draw) => {
    const { R, dense } = randomFactor(draw);
    // R is only known up to rotations, so a rank-one term is stated as R (I + w vᵀ).
    for (let step = 0; step < 20; step++) {
      const n = R.size;
      const kind = draw.pick(["delete", "rank one", "append", "scale"]);
      if (kind === "delete" && n > 1) {
        const j = draw.integer(0, n - 1);
        R.deleteColumn(j);
        dense.removeColumn(j);
      } else if (kind === "append") {
        const w = Float64Array.from(draw.vector(n));
        const column = new Float64Array(n);
        R.multiply(w, column);
        R.appendColumn(column, 2);
        dense.addColumn(product(dense, w)).addRow([...times(n, () => 0), 2]);
      } else if (kind === "scale") {
        R.scale(0.7);
        dense.mul(0.7);
      } else {
        const last = draw.integer(0, n - 1);
        const w = Float64Array.from(draw.vector(n)).fill(0, last + 1);
        const [u, v] = [new Float64Array(n), draw.vector(n)];
        R.multiply(w, u);
        R.addRankOne(u, last, Float64Array.from(v));
        dense.add(Matrix.columnVector(product(dense, w)).mmul(Matrix.rowVector(v)));
      }
      expectSameGram(R, dense);
    }
  });
});

test("the condition estimate is exact for a diagonal factor", () => {
  const R = new UpperTriangle(3, new Arena());
  R.setIdentity(3, 2);
  R.setDiagonal(1, -20);
  expect(R.condition()).toBe(100);
});
