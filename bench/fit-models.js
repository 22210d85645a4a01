// Fits whose solutions are known, in the manner of NIST's nonlinear regression problems.
import { Matrix, QrDecomposition } from "ml-matrix";

const { exp, sin, PI } = Math;
const bell = (t, centre, width) => exp(-(((t - centre) / width) ** 2));

/** Each curve is sampled over `span`, with noise of the size `noise`. */
export const CURVES = {
  Binding: {
    curve:
      ([top, half]) =>
      (t) =>
        (top * t) / (half + t),
    solution: [840, 0.0032],
    x0: [500, 0.01],
    span: [0.0005, 0.03],
    points: 16,
    noise: 8,
  },
  Growth: {
    curve:
      ([top, rate, middle]) =>
      (t) =>
        top / (1 + exp(-rate * (t - middle))),
    solution: [61, 0.23, 27],
    x0: [40, 0.5, 15],
    span: [0, 60],
    points: 30,
    noise: 0.8,
  },
  "Two decays": {
    curve:
      ([a, k, b, l]) =>
      (t) =>
        a * exp(-k * t) + b * exp(-l * t),
    solution: [4.2, 0.7, 2.6, 1.9],
    x0: [1, 0.2, 6, 4],
    span: [0, 5],
    points: 50,
    noise: 0.005,
  },
  "Two peaks": {
    curve:
      ([a, p, v, b, q, w, base]) =>
      (t) =>
        a * bell(t, p, v) + b * bell(t, q, w) + base,
    solution: [35, 512, 9, 21, 531, 14, 3],
    x0: [25, 505, 14, 25, 540, 10, 1],
    span: [470, 580],
    points: 200,
    noise: 0.6,
  },
  Ringing: {
    curve:
      ([size, decay, frequency, phase]) =>
      (t) =>
        size * exp(-decay * t) * sin(2 * PI * frequency * t + phase),
    solution: [0.04, 55, 118, 0.6],
    x0: [0.1, 20, 110, 0.1],
    span: [0, 0.05],
    points: 120,
    noise: 0.001,
  },
  "Reaction rate": {
    curve:
      ([factor, barrier]) =>
      (t) =>
        factor * exp(-barrier / t),
    solution: [3e8, 6200],
    x0: [1e7, 4500],
    span: [300, 380],
    points: 20,
    noise: 0.2,
  },
};
CURVES["Ringing, 100,000 points"] = { ...CURVES.Ringing, points: 1e5 };

/** The noise is made orthogonal to the Jacobian at `solution`, which so stays the minimum. */
export function sample({ curve, solution, span: [first, last], points, noise }) {
  let state = 20011;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const x = Array.from({ length: points }, (_, k) => first + ((last - first) * k) / (points - 1));
  const errors = Matrix.columnVector(
    x.map(() => 2 * noise * (random() + random() + random() - 1.5)),
  );
  const J = new Matrix(solution.map((_, j) => x.map(derivative(curve, solution, j)))).transpose();
  errors.sub(J.mmul(new QrDecomposition(J).solve(errors)));
  const exact = curve(solution);
  return { x, y: x.map((t, k) => exact(t) + errors.get(k, 0)) };
}

/** By the logarithm of parameter j, from differences of the fourth order. */
function derivative(curve, parameters, j) {
  const h = 3e-5;
  const [a, b, c, d] = [-2, -1, 1, 2].map((k) =>
    curve(parameters.with(j, parameters[j] * (1 + k * h))),
  );
  return (t) => (8 * (c(t) - b(t)) - (d(t) - a(t))) / (12 * h);
}

/** A signal to recover from exact readings of a nonlinear sensor, alone and blurred with its neighbour. */
export function sparseFit(n) {
  const solution = Array.from({ length: n }, (_, j) => 2 + sin(j / 40) + 0.3 * sin(j * j));
  const read = (x, f) => {
    for (let j = 0; j < n; j++) {
      f[2 * j] = x[j] + 0.2 * x[j] ** 3;
      f[2 * j + 1] = x[j] * x[(j + 1) % n];
    }
    return f;
  };
  const readings = read(solution, new Float64Array(2 * n));
  const problem = {
    n,
    nF: 2 * n,
    residualRows: Int32Array.from(readings.keys()),
    G: {
      rows: solution.flatMap((_, j) => [2 * j, 2 * j + 1, 2 * j + 1]),
      cols: solution.flatMap((_, j) => [j, j, (j + 1) % n]),
    },
    x0: solution.map(() => 1),
    evaluate({ x, f }) {
      read(x, f);
      for (let i = 0; i < f.length; i++) f[i] -= readings[i];
    },
  };
  return { problem, solution };
}
