import { expect, test } from "vitest";
import { expr, solve } from "../../src/index.js";
import { modelled } from "../support/models.js";
import { hs74, rosenbrock, watched } from "../support/problems.js";
import { forSeeds } from "../support/random.js";

const check = (problem, level) =>
  solve(problem, { options: [`Verify level ${level}`, "Major iterations limit 0"] });

/** The problem with one entry of G multiplied by a factor. */
const spoilt = (problem, entry, factor = -1) => ({
  ...problem,
  evaluate(request) {
    problem.evaluate(request);
    request.G[entry] *= factor;
  },
});

const inside = () => ({ ...hs74(), x0: [0.1, -0.2, 600, 900] });
const [IN_A_ROW, IN_THE_OBJECTIVE] = [3, 7];

test("the message names the row, the variable and both values", () => {
  const problem = { ...spoilt(rosenbrock(), 1), xNames: ["x", "y"], FNames: ["valley"] };
  const { status, ifail, message } = solve(problem, { options: "Verify level 3" });
  expect([status, ifail]).toEqual(["bad-derivatives", 8]);
  expect(message).toMatch(/row 0 \("valley"\).* variable 1 \("y"\).* 88\.0000.* -8(8\.0|7\.9)/);
});

test.each([
  [-1, false, false],
  [0, false, false],
  [1, true, false],
  [2, false, true],
  [3, true, true],
])("level %i refuses a wrong gradient: %s; a wrong Jacobian: %s", (level, ...expected) => {
  const refuses = (entry) => check(spoilt(inside(), entry), level).status === "bad-derivatives";
  expect([IN_THE_OBJECTIVE, IN_A_ROW].map(refuses)).toEqual(expected);
});

test("level 0 warns at the cost of one evaluation, and level -1 does neither", () => {
  const [none, cheap] = [-1, 0].map((level) => check(inside(), level));
  expect(cheap.counts.evaluations - none.counts.evaluations).toBe(1);
  expect(cheap.warnings).toEqual([]);
  expect(check(spoilt(inside(), IN_A_ROW), -1).warnings).toEqual([]);
  expect(check(spoilt(inside(), IN_A_ROW), 0).warnings).toEqual([expect.stringMatching(/row 1/)]);
});

test.each([-1, 0, 2])("any entry that is %i times its true value is found", (factor) => {
  const { rows, cols } = hs74().G;
  rows.forEach((row, e) => {
    const { message } = check(spoilt(inside(), e, factor), 3);
    expect(message).toContain(`row ${row} with respect to variable ${cols[e]} `);
  });
});

test("a slope that is claimed at a minimum is found", () => {
  const evaluate = ({ x, f, G }) => void ([f[0], G[0]] = [5 + (x[0] - 1) ** 2, 1]);
  const problem = { n: 1, nF: 1, objRow: 0, G: "dense", x0: [1], evaluate };
  expect(check(problem, 3).status).toBe("bad-derivatives");
});

test("a given entry is checked when others are left out", () => {
  const partial = spoilt(inside(), 2, NaN);
  expect(check(partial, 3).status).toBe("limit");
  expect(check(spoilt(partial, IN_A_ROW), 3).message).toMatch(/row 1 .* variable 1 /);
});

test("a dependence that the pattern lacks is found", () => {
  const problem = {
    ...inside(),
    evaluate(request) {
      hs74().evaluate(request);
      request.f[0] += request.x[3];
    },
  };
  expect(check(problem, 3).message).toMatch(/row 0 .* variable 3 is given as 0/);
});

test("the check stays inside the bounds", () => {
  const { xLow, xUpp } = hs74();
  const { problem, points } = watched(spoilt({ ...hs74(), x0: [0.55, 0.55, 0, 1200] }, IN_A_ROW));
  expect(check(problem, 3).status).toBe("bad-derivatives");
  expect(points.filter((x) => x.some((v, j) => v < xLow[j] || v > xUpp[j]))).toEqual([]);
});

test("right derivatives are not accused, whatever the scales of x and f", () => {
  const shapes = [
    [Math.sin, Math.cos],
    [Math.exp, Math.exp],
    [(t) => t ** 3, (t) => 3 * t * t],
    [(t) => 1 / (1 + t * t), (t) => (-2 * t) / (1 + t * t) ** 2],
  ];
  forSeeds(400, (draw) => {
    const [shape, slope] = draw.pick(shapes);
    const [unit, height] = [10 ** draw.integer(-8, 8), 10 ** draw.integer(-10, 10)];
    const offset = draw.pick([0, height * 10 ** draw.integer(0, 14)]);
    const evaluate = ({ x: [x], f, G }) => {
      f[0] = offset + height * shape(x / unit);
      G[0] = (height / unit) * slope(x / unit);
    };
    const x0 = [draw.pick([0, unit * draw.real(-3, 3)])];
    const result = check({ n: 1, nF: 1, objRow: 0, G: "dense", x0, evaluate }, 3);
    expect(result.status, result.message).not.toBe("bad-derivatives");
  });
});

/** The start is so near the kink that every difference step crosses it. */
const kinked = modelled((model) => {
  const x = model.variable("x", { lower: 0 });
  model.minimize(expr`0.1 * abs(${x} - 1e-14) + (${x} - 1)^2`);
});

test.each([0, 1, 3])("level %i does not accuse a model's derivatives at a kink", (level) => {
  const { status, x, warnings } = solve(kinked, { options: `Verify level ${level}` });
  expect([status, x[0]]).toEqual(["optimal", expect.closeTo(0.95, 5)]);
  expect(warnings.join()).not.toMatch(/differences give|Correct it/);
});

test.each([0, 3])("level %i does not blame a model's derivatives for rounding", (level) => {
  const problem = modelled((model) => {
    const x = model.variable("x", { start: 1 });
    model.minimize(expr`(exp(${x}) + 1e17)^1.0001 - 1e17^1.0001 + ${x}^2`);
  });
  const { status, message, warnings } = solve(problem, { options: `Verify level ${level}` });
  expect(status).not.toBe("bad-derivatives");
  expect([message, ...warnings].join()).not.toMatch(/wrong derivative|differences give|Correct it/);
});

test("an evaluate that wraps a model's is checked as the user's own", () => {
  expect(check(spoilt(kinked, 0), 3).status).toBe("bad-derivatives");
});
