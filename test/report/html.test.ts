import fc from "fast-check";
import { expect, test } from "vitest";
import { formatReport, InputError, solve } from "../../src/index.js";
import { figure } from "../../src/report/text.js";
import { plot } from "../../src/report/html/plot.js";
import { hs74, linear } from "../support/problems.js";
import { times } from "../support/random.js";

const tags = (page) => page.match(/<[^>]*>/g);
const textOf = (html) =>
  html
    .replace(/<[^>]*>/g, "")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .trim();

/** The cells that hold text, for each line of the tables under a heading. */
function linesOf(page, heading) {
  const section = page.split("<section").find((part) => part.includes(`<h2>${heading}`));
  return [...section.matchAll(/<tr>(<td[^]*?)(?=<tr>|<\/table>)/g)].map(([, line]) =>
    line
      .split(/<td[^>]*>/)
      .map(textOf)
      .filter(Boolean),
  );
}

/** The [x, y] points of each unbroken stretch of a plot's line. */
function piecesOf(values, scale) {
  const { source } = plot(
    "",
    values.map((value, iteration) => ({ iteration, value })),
    scale,
  );
  expect(source).not.toMatch(/NaN|Infinity/);
  return piecesIn(source.match(/class="line" d="(.*?)"/)?.[1] ?? "");
}

function piecesIn(path) {
  return path
    .split("M")
    .slice(1)
    .map((piece) =>
      piece
        .replace("h0", "")
        .split(",")
        .map((point) => point.split(" ").map(Number)),
    );
}

const farm = linear(
  [3, 2, -1],
  [
    [-Infinity, [1, 0, 0], 3],
    [-Infinity, [1, 1, 0], 4],
    [-Infinity, [0, 1, 0], 9],
  ],
  {
    maximize: true,
    xLow: [0, 0, 2],
    xNames: ["wheat", "barley", "fallow"],
    FNames: ["profit", "quota", "land", "water"],
  },
);

test.each([
  [farm, []],
  [{ ...farm, maximize: false }, ["Maximize"]],
])("binding limits are ranked and explained, whoever chose the sense (%#)", (problem, options) => {
  const page = formatReport(problem, solve(problem, { options }));
  expect(linesOf(page, "Binding constraints")).toEqual([
    ["land", "≤ 4", "2", "Raising the limit raises the objective by 2 per unit."],
    ["quota", "≤ 3", "1", "Raising the limit raises the objective by 1 per unit."],
  ]);
  expect(linesOf(page, "Variables at a bound")).toEqual([
    ["fallow", "≥ 2", "-1", "Lowering the limit raises the objective by 1 per unit."],
  ]);
  expect(page).not.toMatch(/<svg|Violated|Warnings/);
});

test("a row with a large multiplier binds though a loose tolerance left it some slack", () => {
  const page = formatReport(farm, { ...solve(farm), F: [9, 3, 3.999, 1] });
  expect(linesOf(page, "Binding").map(([name]) => name)).toEqual(["land", "quota"]);
});

test("an infeasible run lists its violations and puts no price on a limit", () => {
  const problem = linear(
    [1, 1],
    [
      [3, [1, 0], Infinity],
      [-Infinity, [0, 1], -5],
    ],
    { xLow: [0, 0], xUpp: [1, 1] },
  );
  const page = formatReport(problem, solve(problem));
  expect(linesOf(page, "Violated")).toEqual([
    ["F2", "≤ -5", "0", "5"],
    ["F1", "≥ 3", "1", "2"],
  ]);
  expect(linesOf(page, "Binding")).toEqual([]);
  expect(page).not.toContain("per unit");
});

test("each plot has a dot for each major iteration", () => {
  const majors = [];
  const result = solve(hs74(), { onIteration: (s) => s.kind === "major" && majors.push(s) });
  const plots = formatReport(hs74(), result, majors).split("<svg").slice(1);
  ["objective", "feasibility", "optimality"].forEach((field, k) => {
    const shown = [...plots[k].matchAll(/Iteration \d+: (.*?)</g)].map(([, text]) => Number(text));
    expect(shown).toEqual(majors.map((step) => Number(step[field].toPrecision(10))));
  });
});

test.each(["</script><script>x()</script>", '"><img src=x>', "</title><!--", "&lt; $& '"])(
  "%s stays text",
  (text) => {
    const pageWith = (name) =>
      formatReport(
        { ...farm, name, xNames: times(3, () => name), FNames: times(4, () => name) },
        { ...solve(farm), message: name, warnings: [name] },
      );
    expect(tags(pageWith(text))).toEqual(tags(pageWith("plain")));
    expect(textOf(pageWith(text))).toBe(textOf(pageWith("plain")).replaceAll("plain", () => text));
    expect(tags(pageWith(text)).join()).not.toMatch(/script|src=|href=/);
  },
);

test("a run that evaluated nothing has a report, the same after JSON", () => {
  const problem = { ...hs74(), evaluate: ({ reject }) => reject() };
  const result = solve(problem);
  const majors = [{ major: 0, objective: NaN, feasibility: NaN, optimality: Infinity }];
  const page = formatReport(problem, result, majors);
  expect(page).toContain("<dt>Objective</dt><dd>—</dd>");
  expect(page).toContain("for want of a value: 3 of");
  expect(page).not.toMatch(/NaN|null|<svg/);
  expect(formatReport(problem, ...JSON.parse(JSON.stringify([result, majors])))).toBe(page);
});

test("100,000 variables and 10,000 iterations make a small page", () => {
  const n = 1e5;
  const zeros = times(n, () => 0);
  const variables = { x: zeros, xState: zeros, xMul: times(n, (j) => j) };
  const result = { ...solve(linear([1], [], { xLow: [0] })), ...variables };
  const majors = times(1e4, (major) => {
    const value = 2 + Math.sin(major ** 2);
    return { major, objective: value, feasibility: value, optimality: major % 2 ? NaN : value };
  });
  const page = formatReport({ n, nF: 1, objRow: 0, xLow: zeros }, result, majors);
  expect(page.length).toBeLessThan(200_000);
  expect(linesOf(page, "Variables").map(([name]) => name)).toEqual(
    times(500, (k) => `x${n - 1 - k}`),
  );
  expect(page).toContain("99,500 more");
});

/** The report of a solved problem with these variables. */
function pageOf(x, fields = {}) {
  const zeros = x.map(() => 0);
  const result = { ...solve(linear([1], [], { xLow: [0] })), x, xState: zeros, xMul: zeros };
  return formatReport({ n: x.length, nF: 1, objRow: 0, ...fields }, result);
}

/** For each plot, its caption, and the pieces of each path of a class. */
function plotsOf(page, kind = "line") {
  return [...page.matchAll(/<figcaption>([^]*?)<\/figcaption>([^]*?)<\/figure>/g)].map(
    ([, caption, body]) => ({
      caption: textOf(caption).replace(/\s+/g, " "),
      paths: [...body.matchAll(RegExp(`class="${kind}" d="(.*?)"`, "g"))].map(([, d]) =>
        piecesIn(d),
      ),
    }),
  );
}

test("every variable is listed with its bounds, those in no plot first", () => {
  const xNames = ["speed[2]", "speed[0]", "speed[1]", "mass"];
  const page = pageOf([30, 10, 20, 1.5], { xNames, xLow: [0, 0, 0, 1] });
  expect(linesOf(page, "Solution")).toEqual([
    ["mass", "1.5", "1", "∞"],
    ["speed[2]", "30", "0", "∞"],
    ["speed[0]", "10", "0", "∞"],
    ["speed[1]", "20", "0", "∞"],
  ]);
  const [{ caption, paths }, ...rest] = plotsOf(page);
  expect([caption, rest]).toEqual(["speed[k] 3 values between 10 and 30 Bounds 0 and ∞", []]);
  const [a, b, c] = paths[0][0];
  expect(a[0] < b[0] && b[0] < c[0] && a[1] > b[1] && b[1] > c[1]).toBe(true);
});

test.each([
  { indices: [0, 1, 2, 7, 8], pieces: [3, 2] },
  { indices: [-10, 0, 10, 20], pieces: [4] },
  { indices: [0, 0.15, 0.64, 1], pieces: [4] },
])("the indices $indices give pieces of $pieces points", ({ indices, pieces }) => {
  const [{ paths }] = plotsOf(pageOf(indices, { xNames: indices.map((k) => `u[${k}]`) }));
  expect(paths[0].map((piece) => piece.length)).toEqual(pieces);
});

test.each([
  [(i, k) => `q[${i},${k}]`, "[1,k]"],
  [(i, k) => `q[${k}][${i}]`, "[k,1]"],
  [(i, k) => `q(${k}, town${i})`, "[k,town1]"],
])("of two indices, the longer runs along the plot (%#)", (name, label) => {
  const xNames = times(15, (j) => name(j % 3, Math.floor(j / 3)));
  const page = pageOf(times(15, Math.sqrt), { xNames });
  expect(plotsOf(page)[0].paths.map(([piece]) => piece.length)).toEqual([5, 5, 5]);
  expect(page).toContain(`"series1">${label}<`);
});

test("a bound is drawn unless it would flatten the line", () => {
  const bounds = { xLow: [0, 0, 0], xUpp: [1e6, 1e6, 1e6] };
  const page = pageOf([0, 2, 1], { xNames: times(3, (k) => `u[${k}]`), ...bounds });
  const [first, , last] = plotsOf(page)[0].paths[0][0];
  expect(plotsOf(page, "bound")[0].paths).toEqual([[[first, [last[0], first[1]]]]]);
});

test("a family's name and labels stay text", () => {
  const pageWith = (text) =>
    pageOf(times(6, Math.sqrt), { xNames: times(6, (j) => `${text}[${text}${j % 2},${j >> 1}]`) });
  const elements = (page) => tags(page).map((tag) => tag.match(/^<[^ >]*/)[0]);
  const page = pageWith('"><img src=x>');
  expect(elements(page)).toEqual(elements(pageWith("plain")));
  expect(plotsOf(page)[0].caption).toContain('"><img src=x> 6 values');
});

test.each([
  ["no names", undefined, 1],
  ["plain names", (j) => `C${j}`, 1],
  ["a grid", (j) => `u[${j % 250},${Math.floor(j / 250)}]`, 1],
  ["many grids", (j) => `u${j % 20}[${Math.floor(j / 20) % 10},${Math.floor(j / 200)}]`, 20],
  ["many families", (j) => `u${Math.floor(j / 40)}[${j % 40}]`, 25],
])("100,000 variables with %s are all in the plots of a modest page", (_, name, plots) => {
  const x = times(1e5, (j) => Math.sin(j ** 2));
  const page = pageOf(x, { xNames: name && times(1e5, name), xLow: x.map((value) => value - 0.1) });
  const sizes = plotsOf(page).map(({ caption }) => caption.match(/([\d,]+) values/)[1]);
  expect(sizes).toHaveLength(plots);
  expect(sizes.reduce((sum, size) => sum + Number(size.replace(",", "")), 0)).toBe(1e5);
  expect(page.length).toBeLessThan(400_000);
  expect(page).not.toMatch(/NaN|Infinity/);
});

test("thinning keeps a spike and a gap", () => {
  const pieces = piecesOf(
    times(1e4, (k) => (k === 1234 ? 9 : k === 7777 ? NaN : 1)),
    "auto",
  );
  expect(pieces.map((piece) => new Set(piece.map(([, y]) => y)).size)).toEqual([2, 1]);
});

test.each(["log", "auto"])("decades are evenly spaced on the %s scale", (scale) => {
  const [a, b, c] = piecesOf([1e6, 1e3, 1], scale)[0].map(([, y]) => y);
  expect(b - a).toBeGreaterThan(20);
  expect(c - b).toBeCloseTo(b - a, 0);
});

test("any values stay inside the plot, with the larger ones higher", () => {
  const property = fc.property(
    fc.array(fc.double()),
    fc.constantFrom("auto", "log"),
    (values, scale) => {
      const known = values.filter(Number.isFinite);
      const heights = piecesOf(values, scale)
        .flat()
        .map(([, y]) => y);
      expect(heights).toHaveLength(known.length);
      heights.forEach((y, k) => {
        expect(y >= 0 && y <= 210).toBe(true);
        if (known[k] > known[0]) expect(y).toBeLessThanOrEqual(heights[0]);
      });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("figures read back as the numbers they stand for", () => {
  expect([-0, 100, 1e10, -2.5e-7, 1234567.8, 0.1 + 0.2].map((value) => figure(value))).toEqual([
    "0",
    "100",
    "1e10",
    "-2.5e-7",
    "1.23457e6",
    "0.3",
  ]);
});

test.each([
  [Promise.resolve(), [], /result is a promise/],
  [{ ...solve(farm), FMul: [0] }, [], /result.FMul.length is 1.*nF = 4/],
  [solve(farm), 3, /majors is 3/],
  [solve(farm), [{ kind: "minor", minor: 1 }], /majors\[0\]/],
])("bad input is refused by name (%#)", (result, majors, message) => {
  expect(() => formatReport(farm, result, majors)).toThrow(InputError);
  expect(() => formatReport(farm, result, majors)).toThrow(message);
});
