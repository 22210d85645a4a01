import { afterEach, describe, expect, test, vi } from "vitest";
import { expr, Model, solve } from "../../src/index.js";
import { NonlinearPresolve } from "../../src/transform/presolve/presolve.js";
import { expectNear } from "../support/dense.js";
import { expectOptimal } from "../support/first-order.js";
import { expectOwnShape, filesInMemory } from "../support/formulas.js";
import { forSeeds, times } from "../support/random.js";

afterEach(() => vi.restoreAllMocks());

/** Stages whose inlets copy the last outlet in other units, with limits that are written as rows. Strictly convex. */
function train(draw, stages = 18) {
  const model = new Model();
  const inlet = model.variables("inlet", stages, { lower: -0.4 });
  const outlet = model.variables("outlet", stages, { upper: 0.5 });
  const duty = model.variables("duty", stages);
  const feed = draw.real(-0.3, 0.3);
  model.constraint(expr`${inlet[0]} == ${feed}`);
  for (let k = 0; k < stages; k++) {
    if (k > 0) model.constraint(expr`${inlet[k]} == ${draw.real(0.5, 2)} * ${outlet[k - 1]}`);
    model.constraint(expr`${outlet[k]} == 0.5 * ${inlet[k]} + ${duty[k]}`);
    model.constraint(expr`-1 <= ${draw.pick([-2, 3])} * ${duty[k]} <= 1`);
  }
  model.constraint(expr`sum(${duty.map((v) => expr`${v}^2`)}) <= 1.5`);
  const costs = [...outlet, ...duty].map((v) => expr`cosh(${v} - ${draw.real(-1.5, 1.5)})`);
  model.minimize(expr`sum(${costs})`);
  return model.toProblem();
}

function presolved(problem, settings) {
  const attempts = vi.spyOn(NonlinearPresolve, "attempt").mockClear();
  const result = solve(problem, settings);
  expect(attempts.mock.results[0].value.problem.n).toBeLessThan(problem.n);
  return result;
}

/** Each way to carry one run into the next, as the settings of the two. */
const CARRIERS = {
  "a result": () => [{}, (result) => ({ start: JSON.parse(JSON.stringify(result)) })],
  ...Object.fromEntries(
    [
      ["New basis file", "Old basis file"],
      ["Punch file", "Insert file"],
      ["Dump file", "Load file"],
    ].map(([write, read]) => [
      `a ${write}`,
      () => {
        const { files } = filesInMemory();
        const using = (keyword) => ({ files, options: { [keyword]: "saved" } });
        return [using(write), () => using(read)];
      },
    ]),
  ),
};

describe.each(Object.entries(CARRIERS))("%s of a presolved problem", (_, carrier) => {
  test("starts the same problem at its answer", () =>
    forSeeds(2, (draw) => {
      const [problem, [saving, loading]] = [train(draw), carrier()];
      const first = presolved(problem, saving);
      const again = presolved(problem, loading(first));
      expectOptimal(problem, again);
      expectOwnShape(again, problem);
      expectNear(again.x, first.x, 1e-4);
      expect(again.warnings).toEqual([]);
      expect(again.counts.major).toBeLessThan(first.counts.major / 2);
    }));

  test("starts a problem in which other variables are fixed", () =>
    forSeeds(2, (draw) => {
      const [problem, [saving, loading]] = [train(draw), carrier()];
      const fixing = (columns) => {
        const fixed = (bounds) => Array.from(bounds, (v, j) => (columns.includes(j) ? 0.05 : v));
        return { ...problem, xLow: fixed(problem.xLow), xUpp: fixed(problem.xUpp) };
      };
      const [before, after] = times(2, () => fixing([draw.integer(1, 8), draw.integer(46, 53)]));
      const result = presolved(after, loading(presolved(before, saving)));
      expectOptimal(after, result);
      expectOwnShape(result, after);
    }));
});
