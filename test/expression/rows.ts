import { expect } from "vitest";

/** F = f + A x and its dense Jacobian, as the solver puts them together. */
export function rowsAt({ n, nF, A, G: pattern, evaluate }, point) {
  const x = Float64Array.from(point);
  const f = new Float64Array(nF);
  const G = new Float64Array(pattern?.rows.length ?? 0).fill(NaN);
  evaluate?.({ x, f, G, needF: true, needG: true });
  const F = Array.from(f);
  const J = F.map(() => Array(n).fill(0));
  G.forEach((value, k) => (J[pattern.rows[k]][pattern.cols[k]] += value));
  A.values.forEach((value, k) => {
    F[A.rows[k]] += value * x[A.cols[k]];
    J[A.rows[k]][A.cols[k]] += value;
  });
  return { F, J };
}

export function expectDerivativesToMatchDifferences(problem, x) {
  const h = 1e-6;
  const { J } = rowsAt(problem, x);
  x.forEach((_, j) => {
    const ahead = rowsAt(problem, x.with(j, x[j] + h)).F;
    const behind = rowsAt(problem, x.with(j, x[j] - h)).F;
    J.forEach((row, i) => {
      const error = Math.abs((ahead[i] - behind[i]) / (2 * h) - row[j]);
      expect(error).toBeLessThan(1e-7 * (1 + Math.abs(row[j])));
    });
  });
}

/** The dense Hessian of the sum of the rows. */
export function hessianAt({ n, nF, G, H, evaluate }, point) {
  const hessian = {
    weights: new Float64Array(nF).fill(1),
    values: new Float64Array(H.rows.length),
  };
  const buffers = { f: new Float64Array(nF), G: new Float64Array(G.rows.length) };
  evaluate({ x: Float64Array.from(point), ...buffers, needF: true, needG: true, hessian });
  const dense = Array.from({ length: n }, () => Array(n).fill(0));
  hessian.values.forEach(
    (value, e) => (dense[H.rows[e]][H.cols[e]] = dense[H.cols[e]][H.rows[e]] = value),
  );
  return dense;
}

export function expectHessianToMatchDifferences(problem, x) {
  const h = 1e-5;
  const gradientAt = (point) => {
    const { J } = rowsAt(problem, point);
    return x.map((_, j) => J.reduce((sum, row) => sum + row[j], 0));
  };
  hessianAt(problem, x).forEach((row, j) => {
    const [ahead, behind] = [h, -h].map((step) => gradientAt(x.with(j, x[j] + step)));
    row.forEach((value, i) => {
      const error = Math.abs((ahead[i] - behind[i]) / (2 * h) - value);
      expect(error).toBeLessThan(1e-4 * (1 + Math.abs(value)));
    });
  });
}
