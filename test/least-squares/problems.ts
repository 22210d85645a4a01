import type { Residuals } from "../../src/index.js";

export const range = (n, f) => Array.from({ length: n }, (_, i) => f(i));
/** Repeatable noise between −1 and 1. */
export const jitter = (i) => Math.sin(7.3 * (i + 1) ** 2);

export const TIMES = range(30, (i) => 0.15 * i);
export const READINGS = TIMES.map((t, i) => 4 * Math.exp(-0.9 * t) + 1 + 0.03 * jitter(i));

export function decay(readings = READINGS) {
  return {
    residuals: ([a, k, c]) => TIMES.map((t, i) => a * Math.exp(-k * t) + c - readings[i]),
    x0: [1, 2, 0],
  };
}

export const decayJacobian = ([a, k]) =>
  TIMES.map((t) => [Math.exp(-k * t), -a * t * Math.exp(-k * t), 1]);

/** From Moré, Garbow and Hillstrom's collection, with the least sums that they give. */
export const CLASSICS: Record<string, Residuals & { least: number }> = {
  "Brown and Dennis": {
    residuals: ([a, b, c, d]) =>
      range(20, (i) => (i + 1) / 5).map(
        (t) => (a + t * b - Math.exp(t)) ** 2 + (c + d * Math.sin(t) - Math.cos(t)) ** 2,
      ),
    x0: [25, 5, -5, -1],
    least: 85822.2,
  },
  "Jennrich and Sampson": {
    residuals: ([a, b]) =>
      range(10, (i) => 4 + 2 * i - Math.exp((i + 1) * a) - Math.exp((i + 1) * b)),
    x0: [0.3, 0.4],
    least: 124.362,
  },
  "Freudenstein and Roth": {
    residuals: ([a, b]) => [a - 13 + ((5 - b) * b - 2) * b, a - 29 + ((b + 1) * b - 14) * b],
    x0: [0.5, -2],
    least: 48.9842,
  },
  "Powell's singular function": {
    residuals: ([a, b, c, d]) => [
      a + 10 * b,
      5 ** 0.5 * (c - d),
      (b - 2 * c) ** 2,
      10 ** 0.5 * (a - d) ** 2,
    ],
    x0: [3, -1, 0, 1],
    least: 0,
  },
  "Brown's badly scaled function": {
    residuals: ([a, b]) => [a - 1e6, b - 2e-6, a * b - 2],
    x0: [1, 1],
    least: 0,
  },
  "Powell's badly scaled function": {
    residuals: ([a, b]) => [1e4 * a * b - 1, Math.exp(-a) + Math.exp(-b) - 1.0001],
    x0: [0, 1],
    least: 0,
  },
  Rosenbrock: { residuals: ([a, b]) => [10 * (b - a * a), 1 - a], x0: [-1.2, 1], least: 0 },
};
