import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { resolveOptions } from "../../src/options/resolve.js";
import { hs74, linear, smooth } from "../support/problems.js";

test.each([
  ["RBF", "Verify level 3", "SQP, Interior, MINOS, GRG"],
  ["RBF", "Nonderivative linesearch", "SQP, Interior, MINOS, GRG"],
  ["DIRECT", "Iterations limit 1", "LP, QP, SQP, Interior, MINOS, GRG"],
  ["DIRECT", "LU rook pivoting", "LP, QP, SQP, Interior, MINOS, GRG"],
  ["DIRECT", "Random seed 5", "RBF, multistart"],
  ["MINOS", "Hessian limited memory", "SQP, Interior"],
  ["SQP", "Weight on linear objective 1", "LP, QP, MINOS"],
  ["GRG", "Minor iterations limit 1", "SQP, MINOS"],
])("under %s, %s warns, and changes nothing else", (method, option, readers) => {
  const options = [`Method ${method}`, "Evaluation limit 12"];
  const result = solve(hs74(), { options: [option, ...options] });
  const name = option.replace(/ [\d.]+$/, "");
  expect(result).toEqual({
    ...solve(hs74(), { options }),
    warnings: [`The option "${name}" has no effect here. It is for ${readers}.`],
  });
});

test("a limit of SQP's does not reach the subproblems of GRG's phase 1", () => {
  const sum = (term) => (x) => x.reduce((total, value) => total + term(value), 0);
  const row = [20, sum((x) => x + 0.1 * x * x), 20];
  const zeros = Array(8).fill(0);
  const problem = smooth(
    sum((x) => x ** 4),
    zeros,
    [row],
    { xLow: zeros },
  );
  const counts = (...options) => solve(problem, { options: ["Method GRG", ...options] }).counts;
  expect(counts("New superbasics limit 0")).toEqual(counts());
});

test("an LP or a QP warns of the options for nonlinear problems", () => {
  const lp = linear([1], [], { xLow: [1], xUpp: [2] });
  const options = ["Major iterations 5", "Superbasics 9", "Weight on linear objective 1"];
  const unread = (problem) =>
    solve(problem, { options }).warnings.map((warning) => warning.split('"')[1]);
  expect(unread(lp)).toEqual(["Major iterations limit", "Superbasics limit"]);
  expect(unread({ ...lp, Q: { rows: [0], cols: [0], values: [1] } })).toEqual([
    "Major iterations limit",
  ]);
});

test("multistart reads its own options, and those of its method", () => {
  const options = ["Starting points 3", "Random seed 2", "Verify level 3", "RBF strategy 2"];
  expect(resolveOptions(options, true).warnings).toEqual([expect.stringContaining("RBF strategy")]);
});
