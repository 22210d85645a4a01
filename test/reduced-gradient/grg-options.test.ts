import { expect, test } from "vitest";
import { Options } from "../../src/index.js";
import { expectOptimal } from "../support/first-order.js";
import { solverFor } from "../support/methods.js";
import { hs74, manne, rosenbrock, smooth } from "../support/problems.js";

const solve = solverFor("GRG");
const ring = smooth(
  ([x, y, z]) => x + 2 * y + z * z,
  [3, -1, 2],
  [[1, ([x, y, z]) => x ** 4 + y * y + z * z, 1]],
);

function run(problem, ...options) {
  const majors = [];
  const onIteration = (step) => step.kind === "major" && majors.push(step);
  const result = solve(problem, { options, onIteration });
  expect(result.warnings).toEqual([]);
  return { ...result, majors };
}

test.each([
  ["EPNEWT", "Major feasibility tolerance", 1e-3],
  ["EPINIT", "Initial feasibility tolerance", 1e-2],
  ["EPSTOP", "Objective change tolerance", 1e-3],
  ["EPSPIV", "LU singularity tolerance", 1e-3],
  ["PH1EPS", "Phase one objective weight", 0.5],
  ["NSTOP", "Small changes limit", 7],
  ["ITLIM", "Newton iterations limit", 7],
  ["LIMSER", "Major iterations limit", 7],
  ["PSTEP", "Difference interval", 1e-4],
  ["IQUAD", "Quadratic estimates", 0],
  ["MODCG", "Conjugate gradient method", 2],
  ["MAXHES", "Hessian dimension", 7],
])("%s is %s", (name, keyword, value) => {
  expect(new Options().set(`${name} = ${value}`).get(keyword)).toBe(value);
});

test("a stop for small change is not called optimal", () => {
  const valley = { ...rosenbrock(), x0: [-3, 9] };
  const stopped = (limit) => run(valley, "EPSTOP 0.9", `NSTOP ${limit}`);
  expect(stopped(1)).toMatchObject({
    status: "inaccurate",
    message: expect.stringContaining("Objective change tolerance"),
  });
  expect(stopped(3).counts.major).toBeGreaterThan(stopped(1).counts.major);
});

test("EPINIT lets early iterates be rougher, but not the solution", () => {
  const roughness = ({ majors }) =>
    Math.max(...majors.filter(({ flags }) => flags === "").map((step) => step.feasibility));
  const loose = run(ring, "EPINIT 0.01");
  expectOptimal(ring, loose);
  expect(roughness(loose)).toBeGreaterThan(100 * roughness(run(ring)));
});

test("PH1EPS ends phase 1 at a better objective", () => {
  const firstFeasible = (...options) =>
    run(ring, ...options).majors.find(({ flags }) => flags === "").objective;
  expect(firstFeasible("PH1EPS 0.02")).toBeLessThan(firstFeasible());
});

test("few Newton iterations force short steps", () => {
  const strict = run(ring, "ITLIM 2");
  expectOptimal(ring, strict);
  expect(strict.counts.major).toBeGreaterThan(run(ring).counts.major);
});

test("tangent estimates take another path to the same optimum", () => {
  const [tangent, quadratic] = [0, 1].map((value) => run(hs74(), `IQUAD ${value}`));
  expect(tangent.objective).toBeCloseTo(quadratic.objective, 4);
  expect(tangent.counts.evaluations).not.toBe(quadratic.counts.evaluations);
});

test("each conjugate gradient formula solves Manne's model, in its own way", () => {
  const results = [1, 2, 3, 4, 5].map((formula) => run(manne(), "MAXHES 0", `MODCG ${formula}`));
  for (const { objective } of results) expect(objective).toBeCloseTo(2.670098627, 6);
  expect(new Set(results.map(({ counts }) => counts.evaluations)).size).toBe(5);
});
