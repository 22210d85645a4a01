import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { FullMemoryBfgs } from "../../src/hessian/full-memory.js";
import { LimitedMemoryBfgs } from "../../src/hessian/limited-memory.js";
import { Arena } from "../../src/linalg/arena.js";
import { dot, expectNear, product } from "../support/dense.js";
import { forSeeds, times } from "../support/random.js";

/** A step and a change in gradient with yᵀs > 0, which need not fit any one matrix. */
function randomPair(draw, n) {
  const s = Float64Array.from(times(n, draw.nonzero));
  return [s, s.map((value) => value * draw.real(0.2, 5))];
}

function multiply(hessian, v) {
  const result = new Float64Array(hessian.size).fill(NaN);
  hessian.multiply(Float64Array.from(v), result);
  return [...result];
}

const entries = (hessian) =>
  Matrix.eye(hessian.size)
    .to2DArray()
    .flatMap((unit) => multiply(hessian, unit));

/** H⁺ = H − Hs sᵀH / sᵀHs + y yᵀ / yᵀs for each pair in turn, from H = θI. */
function explicitBfgs(n, theta, pairs) {
  const outer = (v) => Matrix.columnVector([...v]).mmul(Matrix.rowVector([...v]));
  const H = typeof theta === "number" ? Matrix.eye(n, n, theta) : Matrix.diag([...theta]);
  for (const [s, y] of pairs) {
    const Hs = product(H, s);
    H.sub(outer(Hs).div(dot(s, Hs))).add(outer(y).div(dot(y, s)));
  }
  return H.to1DArray();
}

describe.each([
  ["full memory", (n) => new FullMemoryBfgs(n, new Arena())],
  ["limited memory", (n) => new LimitedMemoryBfgs(n, 4, new Arena())],
])("%s", (_, create) => {
  test("every update meets the secant equation and stays positive definite", () => {
    forSeeds(30, (draw) => {
      const n = draw.integer(1, 12);
      const hessian = create(n);
      for (let k = 0; k < 12; k++) {
        const [s, y] = randomPair(draw, n);
        hessian.update(s, y);
        expectNear(multiply(hessian, s), y, 1e-10);
        const v = draw.vector(n);
        expect(dot(v, multiply(hessian, v))).toBeGreaterThan(0);
      }
      expect(hessian.updates).toBe(12);
    });
  });

  test("the secant equation holds along one line, as the curvature vanishes", () => {
    const hessian = create(3);
    const s = Float64Array.of(1, -2, 3);
    for (let k = 0; k < 10; k++) {
      const curvature = 0.01 ** k;
      hessian.update(
        s,
        s.map((value) => curvature * value),
      );
      expectNear(
        multiply(hessian, s),
        s.map((value) => curvature * value),
        1e-10,
      );
    }
  });

  test("shrink scales the matrix if it says so, and reset forgets it", () => {
    forSeeds(5, (draw) => {
      const hessian = create(5);
      for (let k = 0; k < 6; k++) hessian.update(...randomPair(draw, 5));
      const before = entries(hessian);
      const factor = hessian.shrink(0.25) ? 0.25 : 1;
      expectNear(
        entries(hessian),
        before.map((value) => factor * value),
        1e-12,
      );
      const v = Float64Array.of(1, -2, 3, 0, 5);
      const product = new Float64Array(5);
      hessian.multiply(v, product);
      hessian.solve(product);
      expectNear(product, v, 1e-9);
      hessian.reset(7);
      expectNear(entries(hessian), explicitBfgs(5, 7, []), 1e-15);
      expect(hessian.updates).toBe(0);
    });
  });
});

test("full memory is explicit BFGS over all pairs", () => {
  forSeeds(20, (draw) => {
    const n = draw.integer(1, 10);
    const hessian = new FullMemoryBfgs(n, new Arena());
    const pairs = times(12, () => randomPair(draw, n));
    hessian.reset(2.5);
    for (const [s, y] of pairs) hessian.update(s, y);
    expectNear(entries(hessian), explicitBfgs(n, 2.5, pairs), 1e-11);
  });
});

test("limited memory is explicit BFGS over the latest pairs, from its diagonal", () => {
  forSeeds(20, (draw) => {
    const [n, memory] = [draw.integer(2, 10), draw.integer(1, 6)];
    const hessian = new LimitedMemoryBfgs(n, memory, new Arena());
    const pairs = times(10, () => randomPair(draw, n));
    pairs.forEach(([s, y], k) => {
      hessian.update(s, y);
      const latest = pairs.slice(0, k + 1).slice(-memory);
      expectNear(entries(hessian), explicitBfgs(n, hessian.sparseForm.diagonal, latest), 1e-10);
    });
  });
});
