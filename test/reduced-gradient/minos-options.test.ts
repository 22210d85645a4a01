import { expect, test } from "vitest";
import { expectOptimal } from "../support/first-order.js";
import { solverFor } from "../support/methods.js";
import { linear, manne, rosenbrock, smooth } from "../support/problems.js";
import { times } from "../support/random.js";

const solve = solverFor("MINOS");

function trace(problem, ...options) {
  const majors = [];
  const points = [];
  const evaluate = (request) => (points.push([...request.x]), problem.evaluate(request));
  const onIteration = (step) => step.kind === "major" && majors.push({ ...step, x: [...step.x] });
  const result = solve(
    { ...problem, evaluate },
    { options: ["Verify level -1", ...options], onIteration },
  );
  expect(result.warnings).toEqual([]);
  return { result, majors, points };
}

const circle = smooth(
  ([x, y]) => (x - 3) ** 2 + 2 * (y - 2) ** 2,
  [0.2, 0.9],
  [[1, ([x, y]) => x * x + y * y, 1]],
);
const corner = smooth(
  (x) => x.reduce((sum, v, j) => sum + (v - j - 1) ** 2, 0),
  times(8, () => 0),
  [],
  { xLow: times(8, () => 0) },
);

test("Penalty parameter scales the first penalty", () => {
  const first = (value) => trace(circle, `Penalty parameter ${value}`).majors[0].penalty;
  expect(first(4)).toBeCloseTo(4 * first(1), 12);
  expect([first(0), first(1) > 0]).toEqual([0, true]);
});

test("Radius of convergence says when the penalty falls", () => {
  const falls = (radius) =>
    trace(circle, `Radius of convergence ${radius}`).majors.filter(
      ({ penalty }, k, all) => penalty < all[k - 1]?.penalty,
    ).length;
  expect(falls(0)).toBe(0);
  expect(falls(0.5)).toBeGreaterThan(0);
});

test("Lagrangian no drops the multipliers and the penalty", () => {
  const { majors } = trace(manne(), "Lagrangian no", "Major iterations limit 5");
  expect(majors.map(({ penalty }) => penalty)).toEqual(majors.map(() => 0));
  expect(majors.at(-1).x).not.toEqual(trace(manne(), "Major iterations limit 5").majors.at(-1).x);
});

test("Major damping parameter limits the change in x over a major iteration", () => {
  const { result, majors } = trace(circle, "Major damping parameter 0.05");
  expectOptimal(circle, result);
  expect(Math.abs(majors[1].x[0] - majors[0].x[0])).toBeLessThanOrEqual(0.05 * 1.9 + 1e-12);
  expect(Math.abs(trace(circle).majors[1].x[0] - 0.2)).toBeGreaterThan(0.2);
});

test("Minor damping parameter limits the first trial of a search", () => {
  const { points } = trace(rosenbrock(), "Minor damping parameter 0.01");
  expect(points[1][0] - points[0][0]).toBeCloseTo(0.01 * 2.2, 12);
});

test("partial completion spends less on the first subproblem", () => {
  const minors = (completion) => trace(rosenbrock(), `Completion ${completion}`).majors[1].minors;
  expect(minors("partial")).toBeLessThan(minors("full"));
});

test("a loose Row tolerance ends the run sooner", () => {
  const equation = { ...circle, objRow: undefined, x0: [5, 5] };
  const majors = (tolerance) => trace(equation, `Row tolerance ${tolerance}`).result.counts.major;
  expect(majors(1e-1)).toBeLessThan(majors(1e-10));
});

test("Multiple price frees several variables at once", () => {
  const moved = (count) =>
    trace(corner, `Multiple price ${count}`).points[1].filter((v) => v > 0).length;
  expect([moved(1), moved(5)]).toEqual([1, 5]);
});

test("a small Subspace tolerance optimizes longer before it frees a variable", () => {
  const quartic = smooth(([x, y]) => (x - 2) ** 4 + (y - 1) ** 2, [0.3, 0], [], { xLow: [0, 0] });
  const freedAt = (tolerance) =>
    trace(quartic, `Subspace tolerance ${tolerance}`).points.findIndex(([, y]) => y > 0);
  expect(freedAt(1e-4)).toBeGreaterThan(freedAt(0.9));
});

test("past Hessian dimension, conjugate gradients reach the same optimum by another path", () => {
  const [dense, conjugate] = [trace(manne()), trace(manne(), "Hessian dimension 2")];
  expect(conjugate.result.objective).toBeCloseTo(dense.result.objective, 7);
  expect(conjugate.result.counts.evaluations).not.toBe(dense.result.counts.evaluations);
});

test("Weight on linear objective steers phase 1 to the cheaper vertex", () => {
  const problem = linear([9, 1], [[1, [1.1, 1], Infinity]], { xLow: [0, 0] });
  const run = (weight) =>
    solve(problem, {
      options: ["Crash option 0", "Scale option 0", `Weight on linear objective ${weight}`],
    });
  expect([run(0).counts.minor, run(0.1).counts.minor]).toEqual([2, 1]);
  expect(run(1000).objective).toBeCloseTo(1, 12);
});

test("an option of another method draws a warning", () => {
  expect(solverFor("SQP")(circle, { options: "Penalty parameter 2" }).warnings).toEqual([
    'The option "Penalty parameter" has no effect here. It is for MINOS.',
  ]);
});
