import { clamp } from "../../linalg/vector.js";

/** From here on, the asymptotic series below are good to the last place. */
const ASYMPTOTIC = 12;
/** The Bernoulli numbers B₂ to B₁₄. */
const BERNOULLI = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6];

export const TWO_OVER_ROOT_PI = 1.1283791670955126;

/**
 * By the series whose terms are all positive (Abramowitz and Stegun, 7.1.6). Past 6 it is 1 to the
 * last place.
 */
export function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = x;
  for (let k = 3, term = x; Math.abs(term) > 1e-17 * Math.abs(sum); k += 2)
    sum += term *= (2 * x * x) / k;
  return clamp(TWO_OVER_ROOT_PI * Math.exp(-x * x) * sum, -1, 1);
}

/** ln |Γ(x)|, by reflection, the recurrence and Stirling's series. Its derivatives below go the same way. */
export function lgamma(x: number): number {
  if (x <= 0) return Math.log(Math.PI / Math.abs(Math.sin(angle(x)))) - lgamma(1 - x);
  if (x === 1 || x === 2) return 0;
  let product = 1;
  for (; x < ASYMPTOTIC; x++) product *= x;
  const tail = x * series(x, (k) => 1 / (k * (k - 1)));
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + tail - Math.log(product);
}

export function digamma(x: number): number {
  if (x <= 0) return digamma(1 - x) - Math.PI / Math.tan(angle(x));
  let sum = 0;
  for (; x < ASYMPTOTIC; x++) sum -= 1 / x;
  return sum + Math.log(x) - 0.5 / x - series(x, (k) => 1 / k);
}

export function trigamma(x: number): number {
  if (x <= 0) return (Math.PI / Math.sin(angle(x))) ** 2 - trigamma(1 - x);
  let sum = 0;
  for (; x < ASYMPTOTIC; x++) sum += 1 / (x * x);
  return sum + (1 + 0.5 / x + series(x, () => 1)) / x;
}

/** πx, less whole multiples of π, which would round. */
function angle(x: number): number {
  return Math.PI * (x - Math.round(x));
}

/** Σ weight(k) Bₖ / xᵏ over the even k. */
function series(x: number, weight: (k: number) => number): number {
  let sum = 0;
  for (let i = BERNOULLI.length - 1; i >= 0; i--)
    sum = (sum + BERNOULLI[i] * weight(2 * i + 2)) / (x * x);
  return sum;
}
