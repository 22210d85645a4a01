import { DenseLu } from "./dense-lu.js";
import { dot, scale } from "./vector.js";

/** A vertex that would shorten the point by less than this part is not taken in. */
const ACCURACY = 1e-12;

/** The weights that give the point of least length in the convex hull of a few vectors (Wolfe, 1976). */
export function leastInHull(vectors: readonly Float64Array[]): Float64Array {
  const gram = vectors.map((a) => vectors.map((b) => dot(a.length, a, b)));
  const weights = new Float64Array(vectors.length);
  const along = (k: number): number => gram[k].reduce((sum, g, l) => sum + g * weights[l], 0);
  let corral = [0];
  weights[0] = 1;
  for (let round = 0; round < 10 * vectors.length; round++) {
    const squared = weights.reduce((sum, w, k) => sum + w * along(k), 0);
    const entering = [...weights.keys()].reduce((best, k) => (along(k) < along(best) ? k : best));
    if (
      corral.includes(entering) ||
      along(entering) >= squared - ACCURACY * gram[entering][entering]
    )
      break;
    corral.push(entering);
    for (let step = 0; step < 1;) {
      const target = leastInAffineHull(corral.map((k) => corral.map((l) => gram[k][l])));
      if (!target.every(Number.isFinite)) return weights;
      const stepTo = (k: number, at: number): number =>
        target[at] < 0 ? weights[k] / (weights[k] - target[at]) : 1;
      const steps = corral.map(stepTo);
      step = Math.min(...steps);
      corral.forEach(
        (k, at) =>
          (weights[k] =
            step < 1 && steps[at] === step ? 0 : weights[k] + step * (target[at] - weights[k])),
      );
      corral = corral.filter((k) => weights[k] > 0);
    }
  }
  return weights;
}

/** Those weights are proportional to (G + c·eeᵀ)⁻¹e for any c > 0, which keeps the matrix regular. */
function leastInAffineHull(gram: readonly (readonly number[])[]): Float64Array {
  const size = gram.length;
  const lu = new DenseLu(size);
  lu.values.set(gram.flat().map((entry) => entry + gram[0][0]));
  lu.factorize(size);
  const weights = new Float64Array(size).fill(1);
  lu.solve(weights);
  scale(size, 1 / weights.reduce((sum, w) => sum + w), weights);
  return weights;
}
