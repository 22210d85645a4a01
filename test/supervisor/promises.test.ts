import { expect, test } from "vitest";
import { expr, Model, solve } from "../../src/index.js";
import { times } from "../support/random.js";

/** The cyclic n-roots, from the origin, where every nonlinear row is flat and steps are wild. */
function cyclicRoots(n, reach) {
  const model = new Model();
  const x = model.variables("x", n, { lower: -reach, upper: reach });
  const product = (first, length) => expr`prod(${times(length, (k) => x[(first + k) % n])})`;
  for (let length = 1; length < n; length++)
    model.constraint(expr`sum(${times(n, (first) => product(first, length))}) == 0`);
  model.constraint(expr`${product(0, n)} == 1`);
  return model.toProblem();
}

test.each([4, 5, 6, 7, 8].flatMap((n) => [1e8, Infinity].map((reach) => [n, reach])))(
  "%d equations within %d are evaluated only at finite points on their linear row",
  (n, reach) => {
    const problem = cyclicRoots(n, reach);
    let worst = 0;
    function evaluate(request) {
      const sum = request.x.reduce((a, b) => a + b);
      worst = Math.max(worst, Math.abs(sum) / request.x.reduce((a, b) => a + Math.abs(b), 1));
      problem.evaluate(request);
    }
    const { counts } = solve({ ...problem, evaluate }, { options: "Major iterations limit 60" });
    expect(counts.evaluations).toBeGreaterThan(1);
    expect(worst).toBeLessThan(1e-4);
  },
);
