import { DefiniteFactor } from "../ldl/selected-inverse.js";
import { analyse, orderByDegree } from "../ldl/symbolic.js";
import { Arena } from "../linalg/arena.js";
import { HEARTBEAT, SLICE, type Sliced } from "../linalg/slices.js";
import { RowCopy, type SparseMatrix } from "../linalg/sparse-matrix.js";
import type { Spread } from "./spread.js";
import {
  HELD_BY_ROWS,
  HOLDING_WEIGHT,
  MOST_PRODUCTS,
  MOST_WORK,
  PRODUCT_COST,
  WEAK_PIVOT,
} from "./tuning.js";

/**
 * (JᵀWJ)⁻¹ by the normal equations. `weights` are zero but for the residuals. The active rows are held by a
 * large weight w, and again by 2w: the error goes as 1/w, so extrapolation removes it, and the determinant as
 * w to the rank of those rows. Nothing if the factors would be too large.
 */
export function* sparseSpread(
  jacobian: SparseMatrix,
  weights: Float64Array,
  isHeld: (j: number) => boolean,
  wantsMatrix: boolean,
): Sliced<(Spread & { readonly isSingular: boolean }) | undefined> {
  const { rows: m } = jacobian;
  const n = jacobian.cols - m;
  const units = new Float64Array(n).map((_, j) => {
    let sum = 0;
    for (let k = jacobian.start[j]; k < jacobian.start[j + 1]; k++)
      sum += weights[jacobian.index[k]] * jacobian.values[k] ** 2;
    return isHeld(j) ? 0 : 1 / Math.sqrt(sum || 1);
  });
  const { start, index, values } = new RowCopy(jacobian, new Arena());
  const counted = [...weights.keys()].filter((i) => weights[i] > 0 || isHeld(n + i));
  if (counted.reduce((sum, i) => sum + (start[i + 1] - start[i]) ** 2 / 2, 0) > MOST_PRODUCTS)
    return undefined;

  const diagonal = units.map((unit) => +(unit === 0));
  const holdingDiagonal = new Float64Array(n);
  const [rows, cols, products, holdingProducts]: number[][] = [[], [], [], []];
  let hasActive = false;
  let paused = 0;
  for (const i of counted) {
    if (PRODUCT_COST * (products.length - paused) > SLICE) {
      paused = products.length;
      yield HEARTBEAT;
    }
    const end = start[i + 1] - 1;
    let norm = 0;
    for (let k = start[i]; k < end; k++) norm += (values[k] *= units[index[k]]) ** 2;
    const isActive = isHeld(n + i) && norm > 0;
    const weight = isActive ? HOLDING_WEIGHT / norm : weights[i];
    hasActive ||= isActive;
    for (let a = start[i]; a < end; a++) {
      (isActive ? holdingDiagonal : diagonal)[index[a]] += weight * values[a] ** 2;
      for (let b = start[i]; b < a && values[a] !== 0; b++) {
        rows.push(index[a]);
        cols.push(index[b]);
        if (isActive) holdingProducts.push(products.length);
        products.push(weight * values[a] * values[b]);
      }
    }
  }
  const analysis = yield* analyse(
    yield* orderByDegree(n, new Int32Array(rows), new Int32Array(cols)),
  );
  if (analysis.work > MOST_WORK) return undefined;
  const { place, slot } = analysis;
  const least = WEAK_PIVOT * (hasActive ? HOLDING_WEIGHT : 1);
  function* invert(times: number): Sliced<[DefiniteFactor, Float64Array]> {
    const [entries, pivots] = [new Float64Array(products.length), new Float64Array(n)];
    products.forEach((product, e) => (entries[slot[e]] = product));
    for (const e of holdingProducts) entries[slot[e]] *= times;
    diagonal.forEach((entry, j) => (pivots[place[j]] = entry + times * holdingDiagonal[j]));
    const factor = new DefiniteFactor(analysis, entries, pivots);
    yield* factor.factorize(least);
    return [factor, yield* factor.inverseDiagonal()];
  }
  const [factor, inverse] = yield* invert(1);
  const [tighter, tighterInverse] = hasActive ? yield* invert(2) : [factor, inverse];
  const isSingular = factor.weakPivots + tighter.weakPivots > 0;
  const variances = units.map((unit, j) => {
    const [first, second] = [inverse[place[j]], tighterInverse[place[j]]];
    if (isSingular && Math.max(first, second) * least > 1e-4) return Infinity;
    const limit = 2 * second - first;
    return limit > HELD_BY_ROWS * first ? limit * unit * unit : 0;
  });
  const wholeMatrix = (): Spread["entry"] => {
    const [first, second] = [factor.inverse(), tighter.inverse()];
    return (i, j) => {
      const k = n * place[i] + place[j];
      return variances[i] && variances[j] ? (2 * second[k] - first[k]) * units[i] * units[j] : 0;
    };
  };
  const rank = Math.round(tighter.log2Determinant - factor.log2Determinant);
  const directions = Math.max(0, units.filter(Boolean).length - rank);
  return {
    variances,
    entry: wantsMatrix ? wholeMatrix() : undefined,
    directions,
    isSingular,
  };
}
