import { expect, test } from "vitest";
import { expr, findConflict, Model, solve } from "../../src/index.js";
import { fromOne, randomLp, spoilt } from "../support/linear-programs.js";
import { forSeeds, times } from "../support/random.js";

function expectMinimal(problem) {
  const { rows, variables, isMinimal } = findConflict(problem);
  const only = (limits, kept, none) => Array.from(limits, (v, k) => (kept.includes(k) ? v : none));
  const statusWith = (ownRows, own) =>
    solve({
      ...problem,
      objRow: undefined,
      xLow: only(problem.xLow, own, -Infinity),
      xUpp: only(problem.xUpp, own, Infinity),
      FLow: only(problem.FLow, ownRows, -Infinity),
      FUpp: only(problem.FUpp, ownRows, Infinity),
    }).status;
  expect([isMinimal, statusWith(rows, variables)]).toEqual([true, "infeasible"]);
  const without = [
    ...rows.map((_, k) => statusWith(rows.toSpliced(k, 1), variables)),
    ...variables.map((_, k) => statusWith(rows, variables.toSpliced(k, 1))),
  ];
  expect(without).not.toContain("infeasible");
}

test.each([
  ["plain", {}, (lp) => lp],
  ["degenerate, from 1", { whole: true, free: 0.2 }, fromOne],
])("the conflict of an LP is minimal: %s", (_, shape, disguise) => {
  let found = 0;
  forSeeds(20, (draw) => {
    const lp = disguise(spoilt(draw, randomLp(draw, { n: 8, m: 12, ...shape })));
    if (solve(lp).status !== "infeasible") return expect(findConflict(lp)).toBeUndefined();
    expectMinimal(lp);
    found++;
  });
  expect(found).toBeGreaterThan(10);
});

function modelWith(constraints, declared = {}) {
  const model = new Model();
  const x = model.variables("x", 3, { lower: -9, upper: 9, start: 0.5, ...declared });
  for (const constraint of constraints(...x)) model.constraint(constraint);
  model.minimize(expr`sum(${x})`);
  return model.toProblem();
}

const disc = (x, y, z) => [expr`${z} <= 3`, expr`${x}^2 + ${y}^2 <= 1`, expr`${x} + ${y} >= 2`];

test.each([
  ["a disc", disc],
  ["kinks", (x, y, z) => [expr`abs(${x}) + abs(${y}) <= 1`, expr`${z} >= ${y}`, expr`${x} >= 2`]],
  ["a maximum", (x, y, z) => [expr`max(${x}, ${y}) <= ${z} - 19`, expr`${x} + ${y} <= 3`]],
])("the conflict of nonlinear rows is minimal: %s", (_, constraints) => {
  const problem = modelWith(constraints);
  const { rows, isMinimal } = findConflict(problem);
  expect([rows.length < 3, isMinimal]).toEqual([true, true]);
  expectMinimal(problem);
});

test.each([
  ["only whole numbers fail", (x, y) => [expr`${y} <= 5`, expr`0.2 <= ${x} <= 0.8`]],
  ["the relaxation fails too", (x, y) => [expr`0.2 <= ${x} <= 0.8`, expr`${x} - ${y} >= 12`]],
])("with integers the conflict is minimal: %s", (_, constraints) => {
  expectMinimal(modelWith(constraints, { integer: true, start: 0 }));
});

test("a search that is cut short claims nothing", () => {
  const conflicts = times(2, (k) =>
    findConflict(
      modelWith(disc),
      k ? { signal: AbortSignal.abort() } : { options: "Major iterations limit 1" },
    ),
  );
  for (const { isMinimal } of conflicts) expect(isMinimal).toBe(false);
});
