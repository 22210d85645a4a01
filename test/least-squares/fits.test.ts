import { inverse, Matrix, solve as solveDense } from "ml-matrix";
import { describe, expect, it } from "vitest";
import {
  expr,
  fromResiduals,
  iterate,
  leastSquares,
  minimize,
  Model,
  multistart,
  solve,
  solveAsync,
  Solver,
} from "../../src/index.js";
import { forEachMethod, traced } from "../support/methods.js";
import { forSeeds } from "../support/random.js";
import { CLASSICS, decay, decayJacobian, jitter, range, READINGS, TIMES } from "./problems.js";

const sumOf = (values) => values.reduce((a, b) => a + b);
const expectRelative = (actual, expected, tolerance) =>
  expect(Math.abs(actual / expected - 1)).toBeLessThan(tolerance);
const RHO = {
  huber: (z) => (z <= 1 ? z : 2 * Math.sqrt(z) - 1),
  "soft-l1": (z) => 2 * (Math.sqrt(1 + z) - 1),
  cauchy: (z) => Math.log(1 + z),
};

/** The same fit as a plain objective, which shares no code with the squares. */
function byObjective({ residuals, loss, ...region }) {
  const term = (r) => (loss ? loss.scale ** 2 * RHO[loss.kind]((r / loss.scale) ** 2) : r * r);
  return minimize({ ...region, objective: (x) => sumOf(residuals(x).map(term)) });
}

/** Fails if another method had to finish the fit. */
function byLevenbergMarquardt(problem) {
  const result = traced(problem);
  expect(result.methods).toEqual(["Levenberg-Marquardt"]);
  return result;
}

const fitted = (fit) => byLevenbergMarquardt(fromResiduals(fit));

describe("Levenberg–Marquardt", () => {
  it.each(Object.entries(CLASSICS))("solves %s", (_, { least, ...fit }) => {
    const result = fitted(fit);
    expect(result.status).toBe("optimal");
    expect(Math.abs(result.objective - least)).toBeLessThan(1e-5 * least + 1e-25);
    expect(result.counts.major).toBeLessThan(40);
  });

  it("leaves the residuals orthogonal to the Jacobian's columns", () => {
    const { x, fit } = fitted(decay());
    const slopes = Matrix.rowVector(fit.residuals).mmul(new Matrix(decayJacobian(x)));
    expect(slopes.norm()).toBeLessThan(1e-9);
  });

  it("gives the same fit in any units, for about the same work", () => {
    const plain = fitted(decay());
    forSeeds(30, ({ real, chance }) => {
      const units = range(4, () => 10 ** real(-14, 14));
      const result = fitted({
        residuals: (x) =>
          decay()
            .residuals(x.map((v, j) => v / units[j]))
            .map((r) => r * units[3]),
        x0: [units[0], 2 * units[1], chance(0.5) ? 0 : units[2]],
      });
      expect([result.status, result.warnings]).toEqual(["optimal", []]);
      result.x.forEach((v, j) => expectRelative(v / units[j], plain.x[j], 1e-7));
      result.fit.standardErrors.forEach((v, j) =>
        expectRelative(v / units[j], plain.fit.standardErrors[j], 1e-4),
      );
      expect(result.counts.evaluations).toBeLessThan(2 * plain.counts.evaluations);
    });
  });

  it.each([1e7, 1.7e9])("fits a line through times near %d", (origin) => {
    const readings = range(20, (i) => 3 + 0.5 * i + 0.1 * jitter(i));
    const line = (shift) => ({
      residuals: ([a, b]) => readings.map((y, i) => a + b * (shift + i) - y),
      x0: [0, 0],
    });
    const [late, early] = [fitted(line(origin)), fitted(line(0))];
    expect([late.status, late.warnings]).toEqual(["optimal", []]);
    expectRelative(late.x[1], early.x[1], 1e-5);
    expect(late.counts.major).toBeLessThan(20);
  });

  it("does not crawl where forward differences cannot tell the columns apart", () => {
    const residuals = (c) =>
      range(8, (i) => c.reduce((sum, v) => sum * (5.25 + i / 2) + v, 0) - 40 * i - jitter(i));
    const constraints = [{ coefficients: [10, -1, 0, 0, 0, 0], upper: -2 }];
    const result = fitted({
      residuals,
      x0: [0.1, -1, 2, 3, -4, 5],
      constraints,
      loss: { kind: "cauchy", scale: 0.1 },
    });
    expect([result.status, result.counts.major < 100]).toEqual(["optimal", true]);
  });

  it("finds a narrow peak at a late time", () => {
    const peak = (t, [height, centre, width]) => height * Math.exp(-(((t - centre) / width) ** 2));
    const times = range(40, (i) => 1.7e9 + i);
    const residuals = (x) => times.map((t) => peak(t, x) - peak(t, [3, 1.7e9 + 18, 4]));
    expect(fitted({ residuals, x0: [1, 1.7e9 + 21, 7] }).x[1] - 1.7e9).toBeCloseTo(18, 5);
  });

  it.each([
    undefined,
    ([, b]) => [
      [1, 0],
      [0, 1],
      [0, 2 * b],
    ],
  ])("leaves a saddle that Gauss–Newton cannot see", (jacobian) => {
    const result = fitted({
      residuals: ([a, b]) => [a - 1, b, b * b - 1],
      jacobian,
      x0: [3, 0],
    });
    expect(result.objective).toBeCloseTo(0.75, 9);
  });

  it("never calls a sum of squares unbounded", () => {
    const result = leastSquares({ residuals: ([a]) => [Math.sqrt(a) + 1, 1], x0: [4] });
    expect(result.status).not.toBe("unbounded");
    expect(result.objective).toBeCloseTo(2, 6);
  });

  it("says when the constraints cannot hold", () => {
    const constraints = [{ value: ([a, k]) => a * a + k * k, upper: -1 }];
    expect(leastSquares({ ...decay(), constraints }).status).toBe("infeasible");
  });

  it("evaluates only within the bounds and linear rows", () => {
    const { residuals } = decay();
    const result = fitted({
      residuals(x) {
        expect(x[1]).toBeLessThanOrEqual(0.8);
        expect(x[0] + x[2]).toBeLessThan(4.5 + 1e-4);
        return residuals(x);
      },
      x0: [1, 0.5, 0],
      upper: [9, 0.8, 9],
      constraints: [{ coefficients: [1, 0, 1], upper: 4.5 }],
    });
    expect(result.status).toBe("optimal");
    expect(result.F[0]).toBeCloseTo(4.5, 9);
  });
});

const SPOILT = READINGS.map((y, i) => y + (i % 9 === 4 ? 3 : 0));
const VARIANTS = {
  plain: decay(),
  "a bound": { ...decay(), upper: [9, 0.7, 9] },
  "a linear constraint": { ...decay(), constraints: [{ coefficients: [1, 0, 1], equals: 4.6 }] },
  "a nonlinear constraint": {
    ...decay(),
    lower: [0, 0.1, -9],
    constraints: [{ value: ([a, k]) => a * k, upper: 3 }],
  },
  ...Object.fromEntries(
    Object.keys(RHO).map((kind) => [
      kind,
      { ...decay(SPOILT), x0: [3, 1, 1], loss: { kind, scale: 0.1 } },
    ]),
  ),
};

function agreesWithPlainObjective(solveBy) {
  it.each(Object.entries(VARIANTS))("fits with %s", (_, fit) => {
    const [result, expected] = [solveBy(fromResiduals(fit)), byObjective(fit)];
    expect(result.status).toBe("optimal");
    expectRelative(result.objective, expected.objective, 1e-6);
    fit.constraints?.forEach((_, i) => expectRelative(result.FMul[i], expected.FMul[i], 1e-3));
    result.xMul.forEach((multiplier, j) => expect(multiplier).toBeCloseTo(expected.xMul[j], 3));
  });
}
describe("Automatic", () => agreesWithPlainObjective(byLevenbergMarquardt));
forEachMethod(agreesWithPlainObjective);

describe("a sparse fit", () => {
  /** A smooth curve whose squares match the data. */
  function curve(asSquares, { bounds = {}, cap = Infinity, loss = undefined }) {
    const model = new Model();
    const x = model.variables("x", 240, { start: 1, ...bounds });
    const residuals = x.flatMap((v, i) => [
      expr`${v}^2 - ${2 + Math.sin(i / 9) + jitter(i)}`,
      expr`3 * (${v} - ${x[i - 1] ?? 1})`,
    ]);
    for (let i = 1; cap < Infinity && i < x.length; i += 7)
      model.constraint(`cap${i}`, expr`${x[i]} * ${x[i - 1]} <= ${cap}`);
    const term = (r) =>
      loss ? expr`${loss.scale ** 2} * log(1 + (${r} / ${loss.scale})^2)` : expr`${r}^2`;
    if (asSquares) model.minimizeSquares(residuals, loss);
    else model.minimize(expr`sum(${residuals.map(term)})`);
    return model.toProblem();
  }
  const shapes = [
    {},
    { bounds: { upper: 1.5 } },
    { cap: 2.2 },
    { loss: { kind: "cauchy", scale: 2 } },
  ];

  describe.each(["Automatic", "SQP", "Interior"])("by Method = %s", (method) => {
    it.each(shapes)("agrees with its plain objective: %j", (shape) => {
      const expected = solve(curve(false, shape));
      for (const change of [{}, { H: undefined }]) {
        const result = traced(
          { ...curve(true, shape), ...change },
          { options: `Method ${method}` },
        );
        const chosen = shape.cap && !("H" in change) ? "Interior" : "Levenberg-Marquardt";
        expect(result.methods).toEqual([method === "Automatic" ? chosen : method]);
        expect([result.status, result.warnings]).toEqual(["optimal", []]);
        expectRelative(result.objective, expected.objective, 1e-6);
        expect(result.counts.major).toBeLessThan(40);
        expect(result.fit.standardErrors.filter(Number.isFinite)).toHaveLength(result.x.length);
        expect(result.fit.covariance).toEqual([]);
      }
    });
  });
});

describe("the covariance", () => {
  const expectMatrix = (actual, expected) =>
    expect(new Matrix(actual).sub(expected).norm()).toBeLessThan(1e-5 * expected.norm());
  function oracle({ x, fit }, Z = Matrix.eye(3), psi = (r) => r, slopeOf = () => 1) {
    const J = new Matrix(decayJacobian(x)).mmul(Z);
    const m = TIMES.length;
    const slopes = fit.residuals.map(slopeOf);
    const mean = sumOf(slopes) / m;
    const correction = 1 + (Z.columns * sumOf(slopes.map((s) => (s / mean - 1) ** 2))) / m ** 2;
    const squares = sumOf(fit.residuals.map((r) => psi(r) ** 2));
    const variance = ((correction / mean) ** 2 * squares) / (m - Z.columns);
    return Z.mmul(inverse(J.transpose().mmul(J)))
      .mmul(Z.transpose())
      .mul(variance);
  }

  it("is s²(JᵀJ)⁻¹", () => {
    const result = leastSquares(decay());
    expectMatrix(result.fit.covariance, oracle(result));
    expectRelative(result.fit.standardErrors[1] ** 2, oracle(result).get(1, 1), 1e-5);
  });

  it("keeps to what the active constraints leave free", () => {
    const bounded = leastSquares(VARIANTS["a bound"]);
    expectMatrix(
      bounded.fit.covariance,
      oracle(
        bounded,
        new Matrix([
          [1, 0],
          [0, 0],
          [0, 1],
        ]),
      ),
    );
    const tied = leastSquares(VARIANTS["a linear constraint"]);
    expectMatrix(
      tied.fit.covariance,
      oracle(
        tied,
        new Matrix([
          [1, 0],
          [0, 1],
          [-1, 0],
        ]),
      ),
    );
  });

  it("is that of an M-estimate under a loss", () => {
    const result = leastSquares(VARIANTS["cauchy"]);
    expectMatrix(
      result.fit.covariance,
      oracle(
        result,
        undefined,
        (r) => r / (1 + 100 * r * r),
        (r) => (1 - 100 * r * r) / (1 + 100 * r * r) ** 2,
      ),
    );
  });

  it("is NaN with no degree of freedom", () => {
    const { fit } = leastSquares({ residuals: ([a, b]) => [a - 1, b - a], x0: [0, 0] });
    expect([fit.standardErrors, fit.covariance[0]]).toEqual([
      [NaN, NaN],
      [NaN, NaN],
    ]);
  });

  it("names just the unknowns that the data do not determine", () => {
    const { fit, warnings, status } = leastSquares({
      residuals: ([a, c, b]) => TIMES.map((t, i) => a * b * t + c - READINGS[i]),
      x0: [1, 1, 2, 5],
    });
    expect(status).toBe("optimal");
    expect(fit.standardErrors.map(Number.isFinite)).toEqual([false, true, false, false]);
    expect(warnings.join()).toContain("do not determine variables 0, 2 and 3");
  });
});

describe("a Problem with residualRows", () => {
  it("needs no evaluate if it is linear, and adds the objective row", () => {
    // (x + y)² + (x − 2y)² − 3x + 1, counted from 1.
    const A = { rows: [1, 1, 2, 2, 3], cols: [1, 2, 1, 2, 1], values: [1, 1, 1, -2, -3] };
    const result = solve({
      n: 2,
      nF: 3,
      A,
      objRow: 3,
      objAdd: 1,
      residualRows: [2, 1],
      indexBase: 1,
    });
    const [x, y] = solveDense(
      [
        [4, -2],
        [-2, 10],
      ],
      [[3], [0]],
    ).to1DArray();
    expect(result.objective).toBeCloseTo(1 - 1.5 * x, 9);
    expect(result.F[2]).toBeCloseTo(-3 * x, 6);
    expect(result.fit.residuals[0]).toBeCloseTo(x - 2 * y, 6);
  });

  it("holds a residual to its bounds", () => {
    const problem = fromResiduals({ residuals: ([a]) => [a - 1, a - 5], x0: [0] });
    const result = solve({ ...problem, FUpp: [0.5, Infinity] });
    expect(result.x[0]).toBeCloseTo(1.5, 9);
    expect(result.FMul[0]).toBeCloseTo(-6, 6);
  });

  it("takes variables and constants as residuals of a Model", () => {
    const model = new Model();
    const x = model.variable("x");
    model.minimizeSquares([x, expr`${x} - 4`, expr`3`]);
    expect(solve(model.toProblem()).objective).toBeCloseTo(17, 9);
  });

  it("gives the same bits through every entry point", async () => {
    const problem = fromResiduals(decay());
    const expected = solve(problem);
    const run = iterate(problem);
    for (const step of run) if (step.kind === "evaluate") problem.evaluate(step);
    const residuals = (x) => Promise.resolve(decay().residuals(x));
    const slow = fromResiduals({ ...decay(), residuals, count: TIMES.length });
    expect(run.result).toEqual(expected);
    expect(await solveAsync(slow, { concurrency: 3 })).toEqual(expected);
    expectRelative((await multistart(problem))[0].objective, expected.objective, 1e-9);
  });

  it("restarts from a result, and follows an update", () => {
    const solver = new Solver(fromResiduals({ ...decay(), jacobian: decayJacobian }));
    const first = solver.solve();
    const J = new Matrix(decayJacobian(first.x));
    expect(solver.reducedHessian().sub(J.transpose().mmul(J).mul(2)).norm()).toBeLessThan(1);
    expect(solver.solve().counts.major).toBe(0);
    solver.update({ xUpp: [9, 0.7, 9] });
    expectRelative(solver.solve().objective, byObjective(VARIANTS["a bound"]).objective, 1e-7);
  });

  it.each(["RBF", "DIRECT"])("is searched by %s", (method) => {
    const fit = { residuals: ([a]) => [a - 1, a - 2], x0: [0], lower: -4, upper: 4 };
    const result = leastSquares(fit, { options: [`Method ${method}`, "Evaluation limit 60"] });
    expect(result.objective).toBeCloseTo(0.5, 2);
    expect(result.fit.standardErrors).toEqual([NaN]);
  });
});

describe("bad input", () => {
  let calls = 0;
  const gap = decay(READINGS.with(7, NaN));
  it.each([
    [{ residuals: () => [] }, "at least one residual"],
    [{ residuals: () => 3 }, "residuals(x) is 3, but must be an array"],
    [
      { residuals: ([a]) => (calls++ > 1 ? [a] : [a, a]) },
      "length is 1, but must be its length in the first call = 2",
    ],
    [{ count: 4 }, "length is 30, but must be count = 4"],
    [{ jacobian: (x) => new Matrix(decayJacobian(x)).transpose() }, "the number of residuals = 30"],
    [
      { jacobian: (x) => decayJacobian(x).map((row) => row.slice(1)) },
      "jacobian(x)[0].length is 2",
    ],
    [{ loss: { kind: "huber", scale: 0 } }, "loss.scale is 0, but must be a positive number"],
    [{ loss: { kind: "toString", scale: 1 } }, "loss.kind"],
    [gap, "residuals(x)[7] is NaN at the start"],
    [{ ...gap, count: 30 }, "residuals(x)[7] is NaN at the start"],
    [{ residuals: () => Promise.resolve([1]) }, "count"],
    [{ weights: [1] }, 'has "weights"'],
  ])("is refused: %#", (change, message) => {
    expect(() => leastSquares({ ...decay(), ...change })).toThrow(
      expect.objectContaining({ name: "InputError", message: expect.stringContaining(message) }),
    );
  });

  it.each([
    [{ residualRows: [] }, "at least 1"],
    [{ residualRows: [0, 30] }, "residualRows[1] is 30"],
    [{ residualRows: [3, 3] }, "listed only once"],
    [{ objRow: 2 }, "another row than objRow"],
    [{ maximize: true }, "only be minimized"],
  ])("is refused in a Problem: %j", (change, message) => {
    expect(() => solve({ ...fromResiduals(decay()), ...change })).toThrow(message);
  });
});
