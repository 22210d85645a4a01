// Checks a result against the problem as its user wrote it, with none of the solver's code.
import { expect } from "vitest";
import { expectNear, maxNorm } from "./dense.js";
import { times } from "./random.js";

/** The distinct entries of a matrix as [row, column, value], counted from 0. */
function entries({ rows, cols }, values, base, symmetric = false) {
  const distinct = new Map();
  for (let k = 0; k < rows.length; k++) {
    const [i, j] = [rows[k] - base, cols[k] - base];
    const key = symmetric && i < j ? `${j} ${i}` : `${i} ${j}`;
    if (!distinct.has(key)) distinct.set(key, [i, j, values[k]]);
  }
  return [...distinct.values()];
}

/** F(x), and its Jacobian as entries that add. `evaluate` must give every derivative. */
export function recompute(problem, x) {
  const { n, nF, A, Q, objRow, evaluate, indexBase: base = 0 } = problem;
  const F = new Float64Array(nF);
  const jacobian = [];
  if (evaluate) {
    const pattern =
      problem.G === "dense"
        ? {
            rows: times(n * nF, (k) => base + Math.floor(k / n)),
            cols: times(n * nF, (k) => base + (k % n)),
          }
        : problem.G;
    const G = new Float64Array(pattern.rows.length).fill(NaN);
    const reject = () => expect.unreachable("the functions are undefined at the result");
    evaluate({ x: Float64Array.from(x), f: F, G, needF: true, needG: true, reject });
    jacobian.push(...entries(pattern, G, base));
  }
  for (const [i, j, value] of A ? entries(A, A.values, base) : []) {
    F[i] += value * x[j];
    jacobian.push([i, j, value]);
  }
  for (const [i, j, value] of Q ? entries(Q, Q.values, base, true) : []) {
    const term = i === j ? value / 2 : value;
    F[objRow - base] += term * x[i] * x[j];
    jacobian.push([objRow - base, i, term * x[j]], [objRow - base, j, term * x[i]]);
  }
  return { F: [...F], jacobian };
}

const objectiveRow = ({ objRow, indexBase = 0 }) => (objRow ?? indexBase - 1) - indexBase;

/** How far each variable, and then each row, lies above its lower bound and below its upper one. */
function clearances(problem, x, F) {
  const { xLow, xUpp, FLow, FUpp } = problem;
  const room = (value, low = -Infinity, upp = Infinity) => [value - low, upp - value];
  return [
    ...x.map((value, j) => room(value, xLow?.[j], xUpp?.[j])),
    ...F.map((value, i) =>
      i === objectiveRow(problem) ? room(value) : room(value, FLow?.[i], FUpp?.[i]),
    ),
  ];
}

/** The violation of each bound, and then of each row. */
export function violations(problem, x) {
  const { F } = recompute(problem, x);
  return clearances(problem, x, F).map(([below, above]) => Math.max(0, -below, -above));
}

/** The largest violation, less what rounding explains in a row. No variable's size excuses any. */
export function worstViolation(problem, x) {
  const { F, jacobian } = recompute(problem, x);
  const terms = F.map(Math.abs);
  for (const [i, j, value] of jacobian) terms[i] += Math.abs(value * x[j]);
  const rounding = (k) => (k < x.length ? 0 : Number.EPSILON ** 0.8 * terms[k - x.length]);
  return violations(problem, x).reduce(
    (worst, excess, k) => Math.max(worst, excess - rounding(k)),
    0,
  );
}

/** Expects F and the objective to be those of x, whatever the status. */
export function expectConsistent(problem, { x, F, objective }) {
  const truth = recompute(problem, x).F;
  expectNear(F, truth, 1e-8);
  const row = objectiveRow(problem);
  if (row >= 0) expectNear([objective], [truth[row] + (problem.objAdd ?? 0)], 1e-8);
}

export function expectFeasible(problem, result) {
  expectConsistent(problem, result);
  expect(worstViolation(problem, result.x), "violation").toBeLessThanOrEqual(1e-6);
}

/**
 * Expects the Karush–Kuhn–Tucker conditions: x is feasible, ∇F₀ = Jᵀ FMul + xMul, and each
 * multiplier is zero or has the sign of a bound that is active.
 */
export function expectOptimal(problem, result, tolerance = 1e-5) {
  const { x, xMul, FMul } = result;
  expect(result, result.message).toMatchObject({ status: "optimal", success: true, ifail: 0 });
  expectFeasible(problem, result);

  const { F, jacobian } = recompute(problem, x);
  const row = objectiveRow(problem);
  const allowed = tolerance * Math.max(1, maxNorm(FMul));
  const residual = xMul.map((multiplier) => -multiplier);
  for (const [i, j, value] of jacobian) residual[j] += (i === row ? 1 : -FMul[i]) * value;
  expect(FMul[row]).toBe(0);
  expect(maxNorm(residual), "stationarity").toBeLessThanOrEqual(allowed);

  const multipliers = [...xMul, ...FMul].map((value) => (problem.maximize ? -value : value));
  const gaps = clearances(problem, x, F).map(
    ([below, above], k) => multipliers[k] * Math.min(1, multipliers[k] > 0 ? below : above),
  );
  expect(maxNorm(gaps), "complementarity").toBeLessThanOrEqual(allowed);
}
