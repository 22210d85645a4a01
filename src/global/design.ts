import type { Random } from "../linalg/random.js";
import { DRAWS, LARGEST_COMPARED } from "./tuning.js";

export function distance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += (a[j] - b[j]) * (a[j] - b[j]);
  return Math.sqrt(sum);
}

/**
 * Points that fill the unit cube: of several Latin hypercubes, the one whose closest pair is
 * furthest apart.
 */
export function spaceFillingDesign(
  count: number,
  dimension: number,
  random: Random,
): Float64Array[] {
  if (count > LARGEST_COMPARED) return latinHypercube(count, dimension, random);
  let best: Float64Array[] = [];
  for (let draw = 0, widest = -1; draw < DRAWS; draw++) {
    const points = latinHypercube(count, dimension, random);
    let closest = Infinity;
    for (let a = 0; a < count && closest > widest; a++) {
      for (let b = 0; b < a; b++) closest = Math.min(closest, distance(points[a], points[b]));
    }
    if (closest > widest) [best, widest] = [points, closest];
  }
  return best;
}

export function corners(dimension: number): Float64Array[] {
  return Array.from({ length: 2 ** dimension }, (_, k) =>
    new Float64Array(dimension).map((_, j) => (k >> j) & 1),
  );
}

function latinHypercube(count: number, dimension: number, random: Random): Float64Array[] {
  const points = Array.from({ length: count }, () => new Float64Array(dimension));
  for (let j = 0; j < dimension; j++) {
    for (let k = 0; k < count; k++) {
      const other = Math.floor(random.next() * (k + 1));
      points[k][j] = points[other][j];
      points[other][j] = (k + 0.25 + 0.5 * random.next()) / count;
    }
  }
  return points;
}
