import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { curveFit, expr, leastSquares, Model, solve } from "../../src/index.js";
import { dot, expectNear } from "../support/dense.js";
import { draws, times } from "../support/random.js";

/** ψ and ψ′ at the scale 1. */
const INFLUENCE = {
  none: (r) => [r, 1],
  huber: (r) => (Math.abs(r) <= 1 ? [r, 1] : [Math.sign(r), 0]),
  "soft-l1": (r) => [r / Math.hypot(1, r), Math.hypot(1, r) ** -3],
  cauchy: (r) => [r / (1 + r * r), (1 - r * r) / (1 + r * r) ** 2],
};

/** Huber's covariance, from the inverse of the KKT matrix with these independent active rows. */
function expectErrors(fit, J, active, { kind = "none", knownErrors = false } = {}) {
  const [m, n] = [J.length, J[0].length];
  const K = Matrix.zeros(n + active.length, n + active.length);
  K.setSubMatrix(new Matrix(J).gram(), 0, 0);
  active.forEach((row, i) => row.forEach((v, j) => K.set(n + i, j, v).set(j, n + i, v)));
  const free = n - active.length;
  const [psi, slopes] = [0, 1].map((k) => fit.residuals.map((r) => INFLUENCE[kind](r)[k]));
  const mean = slopes.reduce((a, b) => a + b) / m;
  const correction = 1 + ((free / m) * (dot(slopes, slopes) / m - mean ** 2)) / mean ** 2;
  const variance = knownErrors ? 1 : ((correction / mean) ** 2 * dot(psi, psi)) / (m - free);
  const variances = inverse(K).diag().slice(0, n);
  const errors = variances.map((entry) => Math.sqrt(Math.abs(entry) * variance));
  expectNear(fit.standardErrors, errors, 1e-5);
  expect(fit.degreesOfFreedom).toBe(m - free);
}

const unitRow = (n, j) => times(n, (k) => +(k === j));

test.each(
  Object.keys(INFLUENCE).flatMap((kind) => [
    [kind, false],
    [kind, true],
  ]),
)("errors with a held unknown and an active row: loss %s, known errors %s", (kind, knownErrors) => {
  const draw = draws(3);
  const J = times(30, () => draw.vector(4));
  const y = times(30, (i) => draw.real() + (i % 10 ? 0 : 6));
  const { fit } = leastSquares({
    residuals: (x) => J.map((row, i) => dot(row, x) - y[i]),
    x0: [0, 0, 0, 2],
    lower: [-9, -9, -9, 2],
    constraints: [{ coefficients: [1, 2, 0, 1], equals: 2 }],
    loss: kind === "none" ? undefined : { kind, scale: 1 },
    knownErrors,
  });
  expectErrors(fit, J, [unitRow(4, 3), [1, 2, 0, 1]], { kind, knownErrors });
});

/** Smooths n readings, with the weight `stiffness` on each jump. */
function smoothing(n, stiffness, add) {
  const draw = draws(n);
  const model = new Model();
  const x = model.variables("x", n);
  const misfits = x.map((v) => expr`${v} - ${draw.real()}`);
  const jumps = x.slice(1).map((v, i) => expr`${stiffness} * (${v} - ${x[i]})`);
  model.minimizeSquares([...misfits, ...jumps, ...(add(model, x) ?? [])]);
  const jump = (i) => times(n, (j) => stiffness * (+(j === i + 1) - +(j === i)));
  return {
    ...solve(model.toProblem()),
    J: [...times(n, (j) => unitRow(n, j)), ...times(n - 1, jump)],
  };
}

test.each([
  [40, 2, 2],
  [205, 2, 2],
  [205, 30, 1],
])("errors of %i unknowns with the stiffness %d and %i copies of a row", (n, stiffness, copies) => {
  const { fit, J } = smoothing(n, stiffness, (model, x) => {
    for (let k = 1; k <= copies; k++) model.constraint(expr`${k} * (${x[0]} - ${x[5]}) == 0`);
    model.constraint(expr`${x[9]} + ${x[10]} - ${x[11]} - ${x[12]} == 0`);
  });
  const row = (entries) => times(n, (j) => entries[j] ?? 0);
  expectErrors(fit, J, [row({ 0: 1, 5: -1 }), row({ 9: 1, 10: 1, 11: -1, 12: -1 })]);
});

test.each([40, 205])("of %i unknowns, one that a row holds has the error 0", (n) => {
  const { fit } = smoothing(n, 2, (model, x) => {
    model.constraint(expr`${x[0]} + ${x[1]} == 1`);
    model.constraint(expr`${x[0]} - ${x[1]} == 0`);
  });
  expect(fit.standardErrors.slice(0, 2)).toEqual([0, 0]);
});

test.each([false, true])("past 200 unknowns, loose ones are named; an active row: %s", (hasRow) => {
  const { fit, warnings } = smoothing(205, 2, (model, x) => {
    const [a, b] = model.variables("loose", 2);
    if (hasRow) model.constraint(expr`${x[0]} + ${x[1]} == 1`);
    return [expr`${a} + 3 * ${b} - ${x[0]}`];
  });
  const loose = [...fit.standardErrors.keys()].filter((j) => !(fit.standardErrors[j] < 9));
  expect(loose).toEqual([205, 206]);
  expect(warnings.join()).toContain("do not determine variables 205");
});

test("an unknown at a kink is held", () => {
  const model = new Model();
  const [a, b] = model.variables("p", 2);
  const y = [1.1, 2.9, 5.2, 6.8, 9.1];
  model.constraint(expr`abs(${a}) + ${b} <= 1.5`);
  model.minimizeSquares(y.map((value, t) => expr`${a} / 9 + ${b} * ${t} - ${value}`));
  const { x, fit } = solve(model.toProblem());
  expectNear([...x, ...fit.standardErrors, fit.degreesOfFreedom], [0, 1.5, 0, 0, 5], 1e-7);
});

test.each([false, true])("curveFit with a fixed unknown; known errors: %s", (knownErrors) => {
  const x = [0, 1, 2, 3, 4];
  const { result, standardErrors } = curveFit({
    curve: ({ a, b, c }, t) => a + b * t + c * t * t,
    x,
    y: [1.1, 2.9, 5.2, 6.8, 9.1],
    start: { a: 1, b: 1, c: 0 },
    fixed: ["c"],
    sigma: 0.5,
    knownErrors,
  });
  expectErrors(
    result.fit,
    x.map((t) => [2, 2 * t, 2 * t * t]),
    [unitRow(3, 2)],
    { knownErrors },
  );
  expect(Object.values(standardErrors)).toEqual(result.fit.standardErrors);
});
