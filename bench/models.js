// The benchmark's own models. `optimum` is known in closed form or from the literature, or else is
// left out, and the two solvers must then agree.

const filled = (length, value) => new Float64Array(length).fill(value);

/** Collects the entries of a sparse matrix. */
function entries() {
  const matrix = { rows: [], cols: [], values: [] };
  const add = (i, j, value = 0) => {
    matrix.rows.push(i);
    matrix.cols.push(j);
    matrix.values.push(value);
  };
  return [matrix, add];
}

/** Hock and Schittkowski's problem 71. */
export function hs71() {
  return {
    name: "hs71",
    optimum: 17.0140173,
    n: 4,
    nF: 3,
    objRow: 2,
    G: "dense",
    x0: [1, 5, 5, 1],
    xLow: [1, 1, 1, 1],
    xUpp: [5, 5, 5, 5],
    FLow: [25, 40, -Infinity],
    FUpp: [Infinity, 40, Infinity],
    evaluate({ x, f, G }) {
      const [a, b, c, d] = [x[0], x[1], x[2], x[3]];
      f[0] = a * b * c * d;
      f[1] = a * a + b * b + c * c + d * d;
      f[2] = a * d * (a + b + c) + c;
      for (let j = 0; j < 4; j++) {
        G[j] = f[0] / x[j];
        G[4 + j] = 2 * x[j];
      }
      G[8] = d * (2 * a + b + c);
      G[9] = a * d;
      G[10] = a * d + 1;
      G[11] = a * (a + b + c);
    },
  };
}

/** Rosenbrock's valley, in n / 2 independent pairs. */
export function rosenbrock(n) {
  return {
    name: `rosenbrock-${n}`,
    optimum: 0,
    n,
    nF: 1,
    objRow: 0,
    G: "dense",
    x0: Float64Array.from({ length: n }, (_, j) => (j % 2 ? 1 : -1.2)),
    evaluate({ x, f, G }) {
      for (let j = 0; j < n; j += 2) {
        const gap = x[j + 1] - x[j] * x[j];
        f[0] += 100 * gap * gap + (1 - x[j]) ** 2;
        G[j] = -400 * gap * x[j] - 2 * (1 - x[j]);
        G[j + 1] = 200 * gap;
      }
    },
  };
}

/**
 * Brings a Van der Pol oscillator to rest over five seconds, with a bounded force, by Euler's
 * rule. Each step has a position, a velocity and a force, so n is about three times the steps.
 */
export function control(size) {
  const steps = Math.round(size / 3);
  const [n, objRow, h] = [3 * steps + 2, 2 * steps, 5 / steps];
  const [A, linear] = entries();
  const [{ rows, cols }, nonlinear] = entries();
  const [xLow, xUpp] = [filled(n, -Infinity), filled(n, Infinity)];
  for (let k = 0; k < steps; k++) {
    const [position, velocity, force] = [3 * k, 3 * k + 1, 3 * k + 2];
    for (const [i, state, rate] of [
      [2 * k, position, velocity],
      [2 * k + 1, velocity, force],
    ]) {
      linear(i, state + 3, 1);
      linear(i, state, -1);
      linear(i, rate, -h);
    }
    for (const j of [position, velocity]) nonlinear(2 * k + 1, j);
    for (const j of [position, velocity, force]) nonlinear(objRow, j);
    [xLow[force], xUpp[force]] = [-0.3, 1];
  }
  xLow[0] = xUpp[0] = 1;
  xLow[1] = xUpp[1] = 0;
  return {
    name: `control-${size}`,
    n,
    nF: objRow + 1,
    objRow,
    A,
    G: { rows, cols },
    xLow,
    xUpp,
    FLow: filled(objRow + 1, 0),
    FUpp: filled(objRow + 1, 0),
    evaluate({ x, f, G }) {
      for (let k = 0; k < steps; k++) {
        const [y, v, u] = [x[3 * k], x[3 * k + 1], x[3 * k + 2]];
        f[2 * k + 1] = h * (y - (1 - y * y) * v);
        G[5 * k] = h * (1 + 2 * y * v);
        G[5 * k + 1] = h * (y * y - 1);
        f[objRow] += h * (y * y + v * v + u * u);
        G[5 * k + 2] = 2 * h * y;
        G[5 * k + 3] = 2 * h * v;
        G[5 * k + 4] = 2 * h * u;
      }
    },
  };
}

/** The same with its Hessian: three diagonal entries for each step, and that of position and velocity. */
export function controlWithHessian(size) {
  const problem = control(size);
  const steps = problem.objRow / 2;
  const h = 5 / steps;
  const rows = Int32Array.from({ length: 4 * steps }, (_, e) => 3 * (e >> 2) + [0, 1, 2, 1][e & 3]);
  const cols = rows.map((row, e) => ((e & 3) === 3 ? row - 1 : row));
  function evaluate(request) {
    if (!request.hessian) return problem.evaluate(request);
    const { x, hessian } = request;
    const { weights, values } = hessian;
    for (let k = 0; k < steps; k++) {
      const ofRow = 2 * h * weights[2 * k + 1];
      values.fill(2 * h * weights[problem.objRow], 4 * k, 4 * k + 3);
      values[4 * k] += ofRow * x[3 * k + 1];
      values[4 * k + 3] = ofRow * x[3 * k];
    }
  }
  return { ...problem, H: { rows, cols }, evaluate };
}

/** Fits a smooth nonnegative signal to a wave. About half of the bounds end up active. */
export function smoothing(n) {
  const wave = Float64Array.from({ length: n }, (_, j) => Math.sin(0.37 * j) - 0.2);
  return {
    name: `smoothing-${n}`,
    n,
    nF: 1,
    objRow: 0,
    G: "dense",
    xLow: filled(n, 0),
    x0: filled(n, 1),
    evaluate({ x, f, G }) {
      let sum = 0;
      for (let j = 0; j < n; j++) {
        const error = x[j] - wave[j];
        const rise = j > 0 ? x[j] - x[j - 1] : 0;
        sum += error * error * (1 + 0.25 * error * error) + 2 * rise * rise;
        G[j] = error * (2 + error * error) + 4 * rise;
        if (j > 0) G[j - 1] -= 4 * rise;
      }
      f[0] = sum;
    },
  };
}

/** Ships goods from `side` sources to as many sinks. With `congestion`, costs grow quadratically. */
export function transport(side, congestion = 0) {
  const [n, objRow] = [side * side, 2 * side];
  const [A, linear] = entries();
  const [Q, quadratic] = entries();
  for (let j = 0; j < n; j++) {
    linear(Math.floor(j / side), j, 1);
    linear(side + (j % side), j, 1);
    linear(objRow, j, 1 + ((j * 7919) % 101));
    quadratic(j, j, congestion);
  }
  const amounts = Array.from({ length: objRow + 1 }, (_, i) => 10 + ((i * 31) % 17));
  return {
    name: `transport-${congestion ? "qp" : "lp"}-${side}`,
    n,
    nF: objRow + 1,
    objRow,
    A,
    Q: congestion ? Q : undefined,
    xLow: filled(n, 0),
    FLow: amounts.map((amount, i) => (i < side ? -Infinity : amount)),
    FUpp: amounts.map((amount, i) => (i < side ? amount + 5 : Infinity)),
  };
}
