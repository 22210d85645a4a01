import { describe, expect, test } from "vitest";
import {
  formatReport,
  formatSolution,
  fromResiduals,
  InputError,
  solve,
  writeMps,
} from "../../src/index.js";
import { scatter } from "../../src/report/html/scatter.js";
import { times } from "../support/random.js";

// By hand: the line is 1.3 + 0.8 t, the sum of squares 1.8, and the variances 0.63 and 0.18.
const readings = [1, 3, 2, 4];
const residuals = ([a, b]) => readings.map((y, t) => a + b * t - y);
const line = (more = {}) => ({
  ...fromResiduals({ residuals, x0: [0, 0], ...more }),
  xNames: ["offset", "slope"],
});
const throughJson = (value) => JSON.parse(JSON.stringify(value));

function unknownsIn(page) {
  const section = page.split("<section").find((part) => part.includes("<h2>Unknowns"));
  return [...section.matchAll(/<tr>(<td[^]*?)(?=<tr>|<\/table>)/g)].map(([, cells]) =>
    cells
      .split(/<[^>]*>/)
      .map((text) => text.trim())
      .filter(Boolean),
  );
}

function dotsIn(html) {
  const [, path] = html.match(/class="dots" d="(.*?)"/);
  return [...path.matchAll(/M(\S+) (\S+?)h0/g)].map(([, x, y]) => ({ x: +x, y: +y }));
}

describe("the page", () => {
  test("lists the unknowns with their errors, and plots each residual", () => {
    const problem = line({ constraints: [{ coefficients: [1, 1], upper: 9 }] });
    const result = solve(problem);
    const page = formatReport(problem, result);
    expect(page).toContain("2 unknowns, 4 residuals, 1 constraint<");
    expect(unknownsIn(page)).toEqual([
      ["offset", "1.3", "0.794"],
      ["slope", "0.8", "0.424"],
    ]);
    const [a, b, c, d] = dotsIn(page).map(({ y }) => y);
    expect([c, a, d, b]).toEqual([a, b, c, d].sort((p, q) => p - q));
    expect(formatReport(problem, throughJson(result))).toBe(page);
  });

  test.each([
    [Infinity, ["∞", "The data do not determine it."]],
    [NaN, ["—", "No finite estimate of its error."]],
    [null, ["—", "No finite estimate of its error."]],
    [0, ["0", "A limit holds it, or the fit is exact."]],
  ])("explains a standard error of %s", (error, cells) => {
    const result = solve(line());
    result.fit.standardErrors[1] = error;
    expect(unknownsIn(formatReport(line(), result))[1].slice(2)).toEqual(cells);
  });

  test("has only values where there are no errors", () => {
    const result = solve(line());
    result.fit.standardErrors = [];
    const page = formatReport(line(), result);
    expect(unknownsIn(page)).toEqual([
      ["offset", "1.3"],
      ["slope", "0.8"],
    ]);
    expect(page).toContain("no standard errors");
  });

  test("of a fit that evaluated nothing is the same after JSON", () => {
    const problem = { ...line(), evaluate: ({ reject }) => reject() };
    const result = solve(problem);
    const page = formatReport(problem, result);
    expect(page).toContain("for want of a value: 4 of the residuals");
    expect(page).toContain("did not end at an optimum");
    expect(page).not.toMatch(/NaN|null|<svg/);
    expect(formatReport(problem, throughJson(result))).toBe(page);
  });

  test("keeps names as text", () => {
    const name = "<img src=x>";
    const problem = { ...line(), xNames: [name, name], FNames: times(4, () => name) };
    const page = formatReport(problem, solve(problem));
    expect(page).not.toContain("<img");
    expect(page.split("&#60;img src=x&#62;")).toHaveLength(4);
  });

  test("stays small for 100,000 points that fill the plot", () => {
    const data = times(1e5, (k) => (k === 54321 ? 1.01 : Math.sin(k * k)));
    const problem = fromResiduals({ residuals: ([a]) => data.map((y) => y - a), x0: [1] });
    const page = formatReport(problem, solve(problem));
    expect(page.length).toBeLessThan(100_000);
    expect(page).toContain("The largest is <bdi>residual[54321]");
  });

  test("keeps outliers that are neighbours, and not only the extreme one", () => {
    const outliers = { 500: 30, 501: 20, 502: 10, 503: -10 };
    const dots = dotsIn(scatter(times(1e5, (k) => outliers[k] ?? 0)).source);
    expect(new Set(dots.map(({ y }) => y)).size).toBe(5);
  });

  test.each([[[0]], [[5]], [[1e308, null, -1e308]]])("places the residuals %j", (values) => {
    const dots = dotsIn(scatter(values).source);
    expect(dots.filter(({ x, y }) => x > 0 && x < 320 && y > 0 && y < 210)).toHaveLength(
      values.filter(Number.isFinite).length,
    );
  });

  test.each(["residuals", "standardErrors"])("refuses %s of another length", (field) => {
    const result = solve(line());
    result.fit[field] = [1];
    expect(() => formatReport(line(), result)).toThrow(`result.fit.${field}.length is 1`);
  });
});

describe("the print file", () => {
  function printed(problem, options = []) {
    let text = "";
    const append = (_, more) => (text += more);
    solve(problem, {
      options: ["Print file log", ...options],
      files: { read: () => "", write: append, append },
    });
    return text;
  }
  function slopeGradient(text) {
    const lines = text.slice(text.indexOf("Section 2")).split("\n");
    const end = lines[2].indexOf("Obj Gradient") + "Obj Gradient".length;
    return lines
      .find((line) => line.includes("slope"))
      .slice(end - 16, end)
      .trim();
  }
  const linear = {
    n: 2,
    nF: 2,
    A: { rows: [0, 1, 1], cols: [0, 0, 1], values: [1, 2, 3] },
    objRow: 1,
    residualRows: [0],
    xLow: [-9, 0],
    xNames: ["offset", "slope"],
  };

  test.each([
    ["minimize the sum of squares of 4 rows", line(), []],
    [
      "minimize the huber loss, at scale 0.5, of 4 rows",
      line({ loss: { kind: "huber", scale: 0.5 } }),
      [],
    ],
    ["minimize row 1, which is linear, plus the sum of squares of 1 row", linear, []],
    ["none", line(), ["Feasible point"]],
  ])("gives the objective as: %s", (objective, problem, options) => {
    expect(printed(problem, options).match(/^ {2}Objective {9,}(.*)/m)[1]).toBe(objective);
  });

  test.each(["Automatic", "SQP", "Interior", "MINOS", "GRG"])(
    "has the gradient of the squares under %s",
    (method) => {
      // The best slope is 0.8, and the objective's curvature along it 2 × 5.
      const text = printed(line({ upper: [9, 0.5] }), [`Method ${method}`]);
      expect(Number(slopeGradient(text))).toBeCloseTo(-3, 3);
    },
  );

  test("leaves a gradient blank that nothing measured", () => {
    const problem = line({ lower: 0, upper: 2 });
    expect(slopeGradient(printed(problem, ["Method DIRECT", "Evaluation limit 30"]))).toBe("");
    expect(slopeGradient(formatSolution(problem, solve(problem)))).toBe("");
    expect(slopeGradient(formatSolution(linear, solve(linear)))).toBe("3.00000");
  });
});

test.each([1e-9, 1, 1e9])(
  "the message does not judge a fit in units of %d by its optimality",
  (unit) => {
    const { message } = solve(line({ residuals: (x) => residuals(x).map((r) => r * unit) }));
    const [, objective] = message.match(/^Found an optimum of the fit: objective (\S+),/);
    expect(objective / unit ** 2).toBeCloseTo(1.8);
    expect(message).not.toMatch(/optimality|rounding/);
  },
);

test("MPS refuses a fit", () => {
  expect(() => writeMps(line())).toThrow(InputError);
  expect(() => writeMps(line())).toThrow("residualRows");
});
