// Student's distribution, for the intervals of a fit.

/** Past this many degrees of freedom, the normal quantile and one correction are right to 1e-9. */
const NEARLY_NORMAL = 1e6;
const MOST_TERMS = 10_000;

/** The t for which |T| ≤ t has the probability `level`. Infinite freedom gives the normal's. */
export function studentQuantile(level: number, freedom: number): number {
  if (!(freedom > 0)) return NaN;
  if (freedom < NEARLY_NORMAL) return invert((t) => studentTails(t, freedom), 1 - level);
  const z = invert(normalTails, 1 - level);
  return z + (z ** 3 + z) / (4 * freedom);
}

/** Where a function that falls from 1 at 0 has this value, by bisection. */
function invert(tails: (t: number) => number, probability: number): number {
  let [low, high] = [0, 1];
  while (tails(high) > probability) [low, high] = [high, 2 * high];
  for (let k = 0; k < 60; k++) {
    const middle = (low + high) / 2;
    if (tails(middle) > probability) low = middle;
    else high = middle;
  }
  return high;
}

/** P(|T| > t), which is the incomplete beta function I(ν / (ν + t²); ν/2, 1/2). */
function studentTails(t: number, freedom: number): number {
  const a = freedom / 2;
  const [x, y] = [freedom / (freedom + t * t), (t * t) / (freedom + t * t)];
  const front = Math.exp(-a * Math.log1p((t * t) / freedom)) * Math.sqrt(y / Math.PI) * halfStep(a);
  // The fraction converges quickly only on one side of the mean.
  return x < (a + 1) / (a + 2.5)
    ? (front * betaFraction(x, a, 0.5)) / a
    : 1 - 2 * front * betaFraction(y, 0.5, a);
}

/** Γ(a + ½) / Γ(a), by its asymptotic series once the recurrence has made a large. */
function halfStep(a: number): number {
  if (a < 50) return (halfStep(a + 1) * a) / (a + 0.5);
  return Math.sqrt(a) * Math.exp(-1 / (8 * a) + 1 / (192 * a ** 3) - 1 / (640 * a ** 5));
}

/** The continued fraction of the incomplete beta function, by Lentz's method. */
function betaFraction(x: number, a: number, b: number): number {
  let [value, c, d] = [1, 1, 0];
  for (let k = 1; k < MOST_TERMS; k++) {
    const m = k >> 1;
    const term = (x * (k % 2 ? -(a + m) * (a + b + m) : m * (b - m))) / ((a + k - 1) * (a + k));
    d = 1 / (1 + term * d);
    c = 1 + term / c;
    value *= c * d;
    if (k % 2 && Math.abs(c * d - 1) < 1e-15) break;
  }
  return 1 / value;
}

/** P(|Z| > z): a series near the middle, and Laplace's fraction where the series would cancel. */
function normalTails(z: number): number {
  const twiceDensity = Math.sqrt(2 / Math.PI) * Math.exp((-z * z) / 2);
  let nested = 0;
  if (z > 2) {
    for (let k = 200; k > 0; k--) nested = k / (z + nested);
    return twiceDensity / (z + nested);
  }
  for (let k = 61; k > 1; k -= 2) nested = ((1 + nested) * z * z) / k;
  return 1 - twiceDensity * z * (1 + nested);
}
