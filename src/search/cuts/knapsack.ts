import { LEAST_FRACTION, MOST_DIVISORS } from "../tuning.js";

export interface Knapsack {
  readonly a: number[];
  /** The values to be cut off, and the upper bounds. */
  readonly z: number[];
  readonly u: number[];
  b: number;
  /** The value of s, and the squared length of its coefficients. It is zero if there is no s. */
  readonly s: number;
  readonly sNorm: number;
}

/** Σ coefficients[k] · zₖ − weight · s ≤ limit, and its violation over its length. */
export interface KnapsackCut {
  readonly coefficients: number[];
  readonly weight: number;
  readonly limit: number;
  readonly efficacy: number;
}

/** Marchand and Wolsey's complemented mixed-integer rounding. With the divisor 1, a row of the tableau gives Gomory's cut. */
export function roundingCut(row: Knapsack): KnapsackCut | undefined {
  const { a, z, u } = row;
  const inside = [...a.keys()].filter(
    (k) => z[k] > 1e-6 && z[k] < u[k] - 1e-6 && Math.abs(a[k]) > 1e-6,
  );
  if (inside.length === 0) return undefined;
  let best = { divisor: 1, efficacy: 0 };
  const attempt = (divisor: number): boolean => {
    const efficacy = round(row, divisor);
    const isBetter = efficacy > best.efficacy + 1e-9;
    if (isBetter) best = { divisor, efficacy };
    return isBetter;
  };
  for (const divisor of [...new Set([1, ...inside.map((k) => Math.abs(a[k]))])].slice(
    0,
    MOST_DIVISORS,
  ))
    attempt(divisor);
  if (best.efficacy === 0) return undefined;
  for (const divisor of [2, 4, 8].map((part) => best.divisor / part)) attempt(divisor);
  const complemented = inside.slice(0, 2 * MOST_DIVISORS).filter((k) => {
    if (u[k] === Infinity) return false;
    complement(row, k);
    return attempt(best.divisor) || complement(row, k);
  });
  const coefficients: number[] = [];
  round(row, best.divisor, coefficients);
  const scaled = row.b / best.divisor;
  const weight = 1 / (best.divisor * (1 - scaled + Math.floor(scaled)));
  const cut = { a: coefficients, z: [], u, b: Math.floor(scaled) };
  for (const k of complemented) for (const own of [row, cut]) complement(own, k);
  return { coefficients, weight, limit: cut.b, efficacy: best.efficacy };
}

/** A minimal cover of binaries, lifted by Balas's rule. */
export function coverCut(given: Knapsack): KnapsackCut | undefined {
  if (given.sNorm > 0 || given.u.some((bound) => bound !== 1)) return undefined;
  const row = { ...given, a: [...given.a], z: [...given.z] };
  const { a, z, u } = row;
  const complemented = [...a.keys()].filter((k) => a[k] < 0 && !complement(row, k));
  const capacity = row.b + 1e-6 * (1 + Math.abs(row.b));
  const cover: number[] = [];
  let weight = 0;
  for (const k of [...a.keys()]
    .filter((own) => z[own] > 1e-6)
    .sort((i, j) => (1 - z[i]) / a[i] - (1 - z[j]) / a[j])) {
    if (weight > capacity) break;
    weight += a[cover[cover.push(k) - 1]];
  }
  if (!(weight > capacity && capacity > 0)) return undefined;
  const minimal = cover
    .sort((i, j) => z[i] - z[j] || a[i] - a[j])
    .filter((k) => {
      const isNeeded = weight - a[k] <= capacity;
      if (!isNeeded) weight -= a[k];
      return isNeeded;
    });
  let sum = 0;
  const sums = minimal
    .map((k) => a[k])
    .sort((p, q) => q - p)
    .map((size) => (sum += size));
  const coefficients = a.map((size) => countUpTo(sums, size + 1e-9));
  for (const k of minimal) coefficients[k] = 1;
  const cut = { a: coefficients, z: [], u, b: minimal.length - 1 };
  const excess = coefficients.reduce((total, c, k) => total + c * z[k], -cut.b);
  const efficacy = excess / Math.sqrt(coefficients.reduce((total, c) => total + c * c, 0));
  for (const k of complemented) complement(cut, k);
  return efficacy > 0 ? { coefficients, weight: 0, limit: cut.b, efficacy } : undefined;
}

/** How many of some ascending values are at most `limit`. A cover may be as long as its row. */
function countUpTo(ascending: readonly number[], limit: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Puts uₖ − zₖ in place of zₖ. */
function complement(row: Pick<Knapsack, "a" | "z" | "u" | "b">, k: number): false {
  const { a, z, u } = row;
  row.b -= a[k] * u[k];
  a[k] = -a[k];
  if (k < z.length) z[k] = u[k] - z[k];
  return false;
}

/** The efficacy of the rounding of the row over a divisor. */
function round({ a, z, b, s, sNorm }: Knapsack, divisor: number, coefficients?: number[]): number {
  const limit = Math.floor(b / divisor);
  const fraction = b / divisor - limit;
  if (fraction < LEAST_FRACTION || fraction > 1 - LEAST_FRACTION || Math.abs(limit) > 1e7) return 0;
  const weight = 1 / (divisor * (1 - fraction));
  let excess = -limit - weight * s;
  let norm = weight * weight * sNorm;
  for (let k = 0; k < a.length; k++) {
    const scaled = a[k] / divisor;
    const whole = Math.floor(scaled + 1e-10);
    const coefficient = whole + Math.max(0, scaled - whole - fraction) / (1 - fraction);
    excess += coefficient * z[k];
    if (z[k] > 1e-9) norm += coefficient * coefficient;
    coefficients?.push(coefficient);
  }
  return excess / Math.sqrt(norm) || 0;
}
