import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { fill } from "../../linalg/vector.js";
import { DAMPING, EXTREME_CURVATURE, MAX_PASSES } from "../tuning.js";

export function powerOfTwo(value: number): number {
  if (value === 1) return 1;
  const exponent = Math.round(Math.log2(value));
  if (Math.abs(exponent) > 30) return 2 ** exponent;
  return exponent < 0 ? 1 / (1 << -exponent) : 1 << exponent;
}

/**
 * Fourer's geometric scaling of the first n columns of (A −I): sets `scales` so that the entries
 * aᵢⱼ · scales[j] / scales[n + i] are near 1. Passes go on while each cuts the worst ratio within a
 * column to `tolerance` times what it was. The first `pinned` columns keep the scale 1.
 */
export function geometricScales(
  { rows: m, start, index, values }: SparseMatrix,
  n: number,
  pinned: number,
  tolerance: number,
  scales: Float64Array,
): void {
  const smallest = new Float64Array(m);
  const largest = new Float64Array(m);
  const measureRows = (): void => {
    smallest.fill(Infinity);
    largest.fill(0);
    for (let j = 0; j < n; j++) {
      for (let k = start[j]; k < start[j + 1]; k++) {
        const size = Math.abs(values[k]) * scales[j];
        const i = index[k];
        if (size > largest[i]) largest[i] = size;
        if (size < smallest[i] && size > 0) smallest[i] = size;
      }
    }
  };

  fill(n + m, 1, scales);
  for (let pass = 0, previous = Infinity; pass < MAX_PASSES; pass++) {
    measureRows();
    for (let i = 0; i < m; i++) scales[n + i] = middle(smallest[i], largest[i]);
    let worst = 1;
    for (let j = pinned; j < n; j++) {
      let low = Infinity;
      let high = 0;
      for (let k = start[j]; k < start[j + 1]; k++) {
        const size = Math.abs(values[k]) / scales[n + index[k]];
        if (size > high) high = size;
        if (size < low && size > 0) low = size;
      }
      scales[j] = 1 / middle(low, high);
      worst = Math.max(worst, high / low);
    }
    if (worst >= tolerance * previous) break;
    previous = worst;
  }

  // End with a largest entry near 1 in each row, so that one tolerance suits them all.
  for (let j = 0; j < n; j++) scales[j] = powerOfTwo(scales[j]);
  measureRows();
  for (let i = 0; i < m; i++) scales[n + i] = largest[i] > 0 ? powerOfTwo(largest[i]) : 1;
}

function middle(smallest: number, largest: number): number {
  return largest > 0 ? Math.sqrt(Math.max(smallest, DAMPING * largest) * largest) : 1;
}

/**
 * The extra step of `Scale option 2`. Where bounds keep variables or rows away from zero, the
 * solution is at least that large, so all scales grow together to bring it near 1.
 */
export function scaleForBounds(
  lower: Float64Array,
  upper: Float64Array,
  scales: Float64Array,
): void {
  let logSum = 0;
  let count = 0;
  for (let j = 0; j < scales.length; j++) {
    const distance = Math.max(lower[j], -upper[j]) / scales[j];
    if (!(distance > 0)) continue;
    logSum += Math.log(distance);
    count++;
  }
  if (logSum <= 0) return;
  const factor = powerOfTwo(Math.exp(logSum / count));
  for (let j = 0; j < scales.length; j++) scales[j] *= factor;
}

/**
 * Each block of variables and rows that (A −I) does not tie to the others can take one more factor and
 * keep its entries. Where Q's diagonal is extreme in a block, that factor brings it near 1.
 */
export function scaleBlocksByCurvature(
  matrix: SparseMatrix,
  Q: SparseMatrix,
  scales: Float64Array,
): void {
  const { cols: size, start, index } = matrix;
  const n = size - matrix.rows;
  const parent = Int32Array.from(scales, (_, j) => j);
  const rootOf = (j: number): number => {
    while (parent[j] !== j) j = parent[j] = parent[parent[j]];
    return j;
  };
  for (let j = 0; j < n; j++) {
    for (let k = start[j]; k < start[j + 1]; k++) parent[rootOf(j)] = rootOf(n + index[k]);
  }
  const curvature = new Float64Array(size);
  for (let j = 0; j < Q.cols; j++) {
    for (let k = Q.start[j]; k < Q.start[j + 1]; k++) {
      const entry = Q.index[k] === j ? Math.abs(Q.values[k]) * scales[j] ** 2 : 0;
      curvature[rootOf(j)] = Math.max(curvature[rootOf(j)], entry);
    }
  }
  for (let j = 0; j < size; j++) {
    const entry = curvature[rootOf(j)];
    if (entry > EXTREME_CURVATURE || (entry > 0 && entry < 1 / EXTREME_CURVATURE))
      scales[j] *= powerOfTwo(1 / Math.sqrt(entry));
  }
}
