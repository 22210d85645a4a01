import { coordinates } from "./dense.js";
import { times } from "./random.js";

const { sin, cos } = Math;

/** A fourth-order central difference, good to about eleven digits. */
function derivative(row, x, j) {
  const h = 2 ** -12 * Math.max(1, Math.abs(x[j]));
  const at = (steps) => row(x.map((value, k) => (k === j ? value + steps * h : value)));
  return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * h);
}

/** Minimizes a smooth function from x0, subject to rows [lower, function, upper] that follow it. */
export function smooth(objective, x0, constraints = [], rest = {}) {
  const rows = [objective, ...constraints.map(([, row]) => row)];
  const n = x0.length;
  return {
    n,
    nF: rows.length,
    objRow: 0,
    x0,
    G: "dense",
    FLow: [-Infinity, ...constraints.map(([lower]) => lower)],
    FUpp: [Infinity, ...constraints.map(([, , upper]) => upper)],
    evaluate({ x, f, G }) {
      rows.forEach((row, i) => {
        f[i] = row(x);
        for (let j = 0; j < n; j++) G[i * n + j] = derivative(row, x, j);
      });
    },
    ...rest,
  };
}

/** Minimizes cᵀx subject to rows [lower, coefficients, upper], which follow the objective. */
export function linear(cost, constraints = [], rest = {}) {
  return {
    n: cost.length,
    nF: constraints.length + 1,
    objRow: 0,
    A: coordinates([cost, ...constraints.map(([, row]) => row)]),
    FLow: [-Infinity, ...constraints.map(([lower]) => lower)],
    FUpp: [Infinity, ...constraints.map(([, , upper]) => upper)],
    ...rest,
  };
}

/** The same problem, with every derivative left to the solver. */
export function withoutDerivatives(problem) {
  return { ...problem, evaluate: (request) => problem.evaluate({ ...request, G: [] }) };
}

/** The same problem, and the points at which it has been evaluated. */
export function watched(problem) {
  const points = [];
  const evaluate = (request) => {
    points.push([...request.x]);
    problem.evaluate(request);
  };
  return { problem: { ...problem, evaluate }, points };
}

/** Rosenbrock's valley, chained over n variables. Its minimum is 0, at (1, …, 1). */
export function rosenbrock(n = 2) {
  return {
    n,
    nF: 1,
    objRow: 0,
    x0: times(n, (j) => (j % 2 === 0 ? -1.2 : 1)),
    G: "dense",
    evaluate({ x, f, G }) {
      G[0] = 0;
      for (let j = 1; j < n; j++) {
        const rise = x[j] - x[j - 1] ** 2;
        f[0] += 100 * rise ** 2 + (1 - x[j - 1]) ** 2;
        G[j - 1] -= 400 * rise * x[j - 1] + 2 * (1 - x[j - 1]);
        G[j] = 200 * rise;
      }
    },
  };
}

/** Hock and Schittkowski's problem 74, with sparse A and G and the objective last. */
export function hs74() {
  return {
    n: 4,
    nF: 5,
    objRow: 4,
    xLow: [-0.55, -0.55, 0, 0],
    xUpp: [0.55, 0.55, 1200, 1200],
    FLow: [-894.8, -894.8, -1294.8, -0.55, -Infinity],
    FUpp: [-894.8, -894.8, -1294.8, 0.55, Infinity],
    A: { rows: [0, 1, 3, 3, 4, 4], cols: [2, 3, 0, 1, 2, 3], values: [-1, -1, 1, -1, 3, 2] },
    G: { rows: [0, 0, 1, 1, 2, 2, 4, 4], cols: [0, 1, 0, 1, 0, 1, 2, 3] },
    evaluate({ x: [u, v, p, q], f, G }) {
      const angles = [-u, -v, u, u - v, v, v - u].map((angle) => angle - 0.25);
      const s = angles.map((angle) => 1000 * sin(angle));
      const c = angles.map((angle) => 1000 * cos(angle));
      f.set([s[0] + s[1], s[2] + s[3], s[4] + s[5], 0, 1e-6 * p ** 3 + (2e-6 / 3) * q ** 3]);
      const slopes = [-c[0], -c[1], c[2] + c[3], -c[3], -c[5], c[4] + c[5]];
      Object.assign(G, [...slopes, 3e-6 * p ** 2, 2e-6 * q ** 2]);
    },
  };
}

/**
 * Manne's growth model over ten years: capital K, consumption C and investment I, in that order.
 * It maximizes the discounted utility of consumption.
 */
export function manne() {
  const T = 10;
  const [K, C, I] = [0, T, 2 * T].map((first) => (t) => first + t);
  const output = times(T, (t) => 3 ** -0.25 * 1.03 ** (0.75 * (t + 1)));
  const discount = times(T, (t) => 0.95 ** (t + 1) / (t === T - 1 ? 0.05 : 1));
  const rows = times(2 * T, () => times(3 * T, () => 0));
  for (let t = 0; t < T; t++) {
    rows[t][C(t)] = rows[t][I(t)] = -1;
    rows[T + t][I(t)] = 1;
    rows[T + t][K(t)] = t < T - 1 ? 1 : -0.03;
    if (t < T - 1) rows[T + t][K(t + 1)] = -1;
  }
  const xUpp = times(3 * T, () => Infinity);
  Object.assign(xUpp, { [K(0)]: 3.05, [I(7)]: 0.112, [I(8)]: 0.114, [I(9)]: 0.116 });
  return {
    n: 3 * T,
    nF: 2 * T + 1,
    objRow: 2 * T,
    maximize: true,
    A: coordinates(rows),
    G: { rows: times(2 * T, (k) => (k < T ? k : 2 * T)), cols: times(2 * T, (k) => k) },
    xLow: [3.05, 0.95, 0.05].flatMap((low) => times(T, () => low)),
    xUpp,
    FLow: times(2 * T + 1, () => 0),
    evaluate({ x, f, G }) {
      for (let t = 0; t < T; t++) {
        f[t] = output[t] * x[K(t)] ** 0.25;
        G[K(t)] = (0.25 * f[t]) / x[K(t)];
        f[2 * T] += discount[t] * Math.log(x[C(t)]);
        G[C(t)] = discount[t] / x[C(t)];
      }
    },
  };
}
