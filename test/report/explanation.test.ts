import { expect, test } from "vitest";
import {
  expr,
  formatReport,
  formatSolution,
  fromResiduals,
  Model,
  solve,
} from "../../src/index.js";
import { defaultValues } from "../../src/options/values.js";
import { describeConflict } from "../../src/report/conflict.js";
import { describeExit } from "../../src/report/exit.js";
import { linear, smooth } from "../support/problems.js";
import { times } from "../support/random.js";

const textOf = (page) => page.replace(/<style>[^]*<\/style>|<[^>]*>/g, " ").replace(/\s+/g, " ");

function supply(demands, total) {
  const model = new Model();
  const sent = model.variables("sent", demands.length);
  sent.forEach((v, k) => model.constraint(`demand[${k}]`, expr`${v} >= ${demands[k]}`));
  model.constraint("<total>", expr`sum(${sent}) / 2 <= ${total}`);
  return model.toProblem();
}
const typo = supply(
  times(40, (k) => (k === 31 ? 9000 : 10 + (k % 5))),
  400,
);

test("a mistyped limit is set apart from its family, and leads", () => {
  expect(solve(typo).message).toContain(
    'with this: row 31 ("demand[31]") >= 9000, 39 rows "demand[*]" >= 10 to 14.',
  );
});

test("a conflict has the odd ones first, in words and in the report", () => {
  const rows = times(41, (i) => i);
  expect(describeConflict(typo, rows, [], true)).toContain(
    'row 31 ("demand[31]") >= 9000, row 40 ("<total>") <= 400, 39 rows',
  );
  const page = formatReport(typo, solve(typo), [], {
    conflict: { rows, variables: [], isMinimal: false },
  });
  expect(textOf(page)).toMatch(
    /Conflict 41 .*ended early.* demand\[31\] ≥ 9000 .* demand\[\*\] ≥ 10 to 14 39 constraints/,
  );
  expect(page).not.toContain("<total>");
});

test("a small odd limit outlasts many large families", () => {
  const FNames = [...times(60, (i) => `${"abcdefghijklmnopqrst"[i % 20]}[${i}]`), "cap"];
  const problem = { n: 1, nF: 61, FNames, FUpp: times(61, (i) => (i < 60 ? 100 : 0)) };
  expect(describeConflict(problem, [...FNames.keys()], [], true)).toMatch(
    /hold: row 60 \("cap"\) <= 0, .*and 27 more/,
  );
});

test("a range shows both sides, and may be odd on either", () => {
  const problem = {
    n: 5,
    nF: 1,
    xNames: times(5, (j) => `u[${j}]`),
    xLow: [0, 0, 0, 0, 0],
    xUpp: [6, 6, 1, 6, 6],
  };
  expect(describeConflict(problem, [], [0, 1, 2, 3, 4], true)).toContain(
    'variable 2 ("u[2]") >= 0 and <= 1, 4 variables "u[*]" >= 0 and <= 6.',
  );
});

test("the sum of violations is never less than the worst", () => {
  const result = { x: [2], F: [0], sInf: 0, warnings: [] };
  const message = describeExit(
    { reason: "infeasible-linear" },
    result,
    { n: 1, nF: 1, xUpp: [0] },
    defaultValues(),
  );
  expect(message).toContain("sum of violations is 2 ");
});

test.each([
  [
    linear([-5, 1], [[-Infinity, [1, 0], 4]], { xLow: [0, -Infinity] }),
    "",
    /runs away: variable 1 downwards\./,
  ],
  [
    linear([1, 1], [], { xLow: [0, 0], xUpp: [1, Infinity] }),
    "Maximize",
    /runs away: variable 1 upwards\./,
  ],
  [linear([-1, 0], [[0, [1, -1], 0]], { xLow: [0, 0] }), "", /away: variable [01] upwards/],
  [smooth(([x, y]) => x * x - y ** 3, [1, 1], []), "", /runs away: variable 1 upwards\./],
])("an unbounded run names what runs away (%#)", (problem, options, message) => {
  expect(solve(problem, { options }).message).toMatch(message);
});

const lp = linear([1], [[2, [1], Infinity]], { xLow: [0] });

test("the row of a complementary pair has no limits of its own", () => {
  const paired = { ...lp, complementary: { rows: [1], cols: [0] } };
  expect(textOf(formatReport(paired, solve(lp)))).toContain("Binding constraints none");
  expect(formatSolution(paired, solve(lp))).toMatch(/F1 .*None +None/);
});

test("a tiny estimate is not at its bound, and a fit shows no large optimality", () => {
  const residuals = ([k]) => [2.9, 3, 3.1].map((y) => 1e8 * k - y);
  const problem = fromResiduals({ residuals, x0: [1e-8], lower: 0 });
  const page = formatReport(problem, { ...solve(problem), xMul: [4.8], optimality: 4.8 });
  expect(textOf(page)).toContain("Variables at a bound none");
  expect(page).not.toContain("Optimality");
});

test("the interior method's active limits bind", () => {
  const problem = smooth(
    ([x, y]) => Math.exp(x) + y * y,
    [1, 1],
    [[1, ([, y]) => y ** 3, Infinity]],
    { xLow: [0, 0] },
  );
  const page = formatReport(problem, solve(problem, { options: "Method Interior" }));
  expect(textOf(page)).toMatch(/Binding constraints 1 .*Variables at a bound 1 /);
});

test("an optimum with a large optimality is not green", () => {
  expect(formatReport(lp, solve(lp))).toContain("outcome good");
  expect(formatReport(lp, { ...solve(lp), optimality: 4.8 })).toContain("outcome doubtful");
});

test("a search shows its bound, gap and nodes", () => {
  const page = formatReport(lp, { ...solve(lp), search: { bound: 1.5, gap: 0.25, nodes: 1200 } });
  expect(textOf(page)).toContain("Bound 1.5 Gap 25% Nodes 1,200");
});

test("ranges are shown beside the costs and limits, the same after JSON", () => {
  const ranges = {
    costs: [[0, Infinity]],
    rows: [
      [-Infinity, Infinity],
      [0, Infinity],
    ],
  };
  const page = formatReport(lp, solve(lp), [], { ranges });
  expect(textOf(page)).toMatch(/x0 2 1 0 ∞ Ranges of the limits 1 .* F1 2 ≥ 2 0 ∞/);
  expect(formatReport(lp, solve(lp), [], JSON.parse(JSON.stringify({ ranges })))).toBe(page);
});

test.each([
  [{ conflict: { rows: [2], variables: [] } }, /conflict.rows\[0\] is 2/],
  [{ ranges: { costs: [], rows: [] } }, /ranges.costs.length is 0/],
  [{ ranges: { costs: [3], rows: [] } }, /ranges.costs\[0\] is 3/],
])("an explanation that does not fit is refused (%#)", (explanation, message) => {
  expect(() => formatReport(lp, solve(lp), [], explanation)).toThrow(message);
});
