import { expect, test } from "vitest";
import { expr } from "../../src/index.js";
import { modelled } from "../support/models.js";
import { times } from "../support/random.js";

function answer(problem, x) {
  const { nF, G, H } = problem;
  const hessian = {
    weights: new Float64Array(nF).fill(2),
    values: new Float64Array(H.rows.length),
  };
  const request = {
    x: Float64Array.from(x),
    f: new Float64Array(nF),
    G: new Float64Array(G.rows.length),
  };
  problem.evaluate({ ...request, needF: true, needG: true, hessian });
  const gradient = x.map(() => 0);
  request.G.forEach((value, e) => (gradient[G.cols[e]] += 2 * value));
  return { gradient, values: hessian.values };
}

function expectAgreement(formula, x = [0.4, 0.7]) {
  const problem = modelled((model) => model.minimize(formula(...model.variables("x", 2))));
  const dense = times(2, () => [0, 0]);
  const { rows, cols } = problem.H;
  answer(problem, x).values.forEach(
    (value, e) => (dense[rows[e]][cols[e]] = dense[cols[e]][rows[e]] = value),
  );
  times(2, (j) => {
    const [up, down] = [1e-5, -1e-5].map((h) => answer(problem, x.with(j, x[j] + h)).gradient);
    expect(dense[j]).toEqual(up.map((value, i) => expect.closeTo((value - down[i]) / 2e-5, 5)));
  });
}

const template = (text) => (a, b) =>
  expr(
    Object.assign(text.split(/[§¶]/), { raw: text.split(/[§¶]/) }),
    ...[...text.matchAll(/[§¶]/g)].map(([mark]) => (mark === "§" ? a : b)),
  );
const UNARY = "abs sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh atanh".split(
  " ",
);

test.each([
  ...UNARY.map((name) => `${name}(2 * § * ¶ + 0.1)`),
  ...["acosh(2 + § * ¶)", "§ / ¶", "§ ^ ¶", "2 ^ (§ * ¶)", "(§ + ¶) ^ 3.5", "atan2(§, ¶ * §)"],
  ...["prod(§, ¶, §)", "min(§ ^ 2, ¶ ^ 3)", "max(§ ^ 2, ¶ ^ 3)"],
])("the Hessian of %s agrees with differences", (text) => expectAgreement(template(text)));

test("a shared subexpression counts once for each use", () => {
  expectAgreement((a, b) => {
    const shared = expr`sin(${a} * ${b})`;
    return expr`${shared} * ${shared} + exp(${shared}) / ${a}`;
  });
});

test("a branch that is not taken is silent, even where its derivatives are infinite", () => {
  expectAgreement((a, b) => expr`max(sqrt(abs(${a})), 5 + ${b}^2)`, [0, 0.7]);
});

test("a long sum has as many entries as terms", () => {
  const count = 100_000;
  const problem = modelled((model) =>
    model.minimize(expr`sum(${model.variables("x", count).map((x) => expr`${x}^2`)})`),
  );
  const { values } = answer(problem, Array(count).fill(1));
  expect([values.length, new Set(values)]).toEqual([count, new Set([4])]);
});
