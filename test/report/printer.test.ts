import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { hs74, linear, smooth } from "../support/problems.js";

/** Solves with the logs in memory. */
function run(options = [], problem = hs74()) {
  const texts = {};
  const files = {
    read: (name) => texts[name],
    write: (name, text) => (texts[name] = text),
    append: (name, text) => (texts[name] += text),
  };
  const named = ["Print file print", "Summary file summary", "Solution file solution"];
  const result = solve(problem, { options: [...named, ...options], files });
  return { result, ...texts };
}

const words = (line) => line.trim().split(/\s+/);

/** The words of each line under the last such title. */
function section(text, title) {
  const body = text.slice(text.lastIndexOf(`\n${title}\n`) + 1).split("\n\n")[0];
  return body.split("\n").slice(1).map(words);
}

/** The lines of all tables whose heading matches. */
function table(text, heading) {
  const blocks = text.split("\n\n").map((block) => block.split("\n"));
  return blocks.filter(([first]) => heading.test(first)).flatMap((block) => block.slice(1));
}

/** An LP whose rows form a chain, so that it takes many pivots. */
function chain(n = 12) {
  const row = (i) => Array.from({ length: n }, (_, j) => (j === i ? 2 : +(j === (i + 1) % n)));
  const rows = Array.from({ length: n }, (_, i) => [-Infinity, row(i), 3]);
  return linear(Array(n).fill(1), rows, { maximize: true, xLow: Array(n).fill(0) });
}

describe("what each keyword adds to the print file", () => {
  const plain = run().print;

  test.each([
    [["List", "Elastic weight 250"], /Options set\n( +.*\n)* +Elastic weight +250\n/],
    [["Major print level 10"], /B factorize\n +Factor +\d+ +Demand +0/],
    [["Major print level 10", "System information yes"], /Elems +\d+[^]*condU +\d/],
    [["Major print level 100"], /Jacobian variables/],
    [["Major print level 1000"], /Multiplier estimates/],
    [["Major print level 10000"], /Constraint functions/],
    [["Major print level 100000"], /x and Jacobian/],
    [["Print frequency 1"], /QPmult/],
    [["Scale print"], /Row scales[^]*Column scales/],
    [["Timing level 1"], /In the functions +\d+\.\d{3}/],
    [["Verify level 3"], /Derivative +Difference +Check\n.* OK\n/],
  ])("%j", (options, pattern) => {
    expect(plain).not.toMatch(pattern);
    expect(run(options).print).toMatch(pattern);
  });

  test.each([
    [[], "Suppress parameters", /Parameters\n/],
    [[], "Solution no", /Section 1 - Rows/],
    [[], "Major print level 0", /Parameters\n|Problem statistics|MeritFunction/],
    [["List"], "Nolist", /Options set/],
    [["Print frequency 1"], "Minor print level 0", /QPmult/],
  ])("after %j, %s takes away %s", (options, option, pattern) => {
    expect(run(options).print).toMatch(pattern);
    expect(run([...options, option]).print).not.toMatch(pattern);
  });

  test("System information describes the crash", () => {
    const problem = { ...chain(), FLow: Array(13).fill(3) };
    expect(run(["System information no"], problem).print).not.toContain("Crash\n");
    const crash = section(run(["System information yes"], problem).print, "Crash").flat();
    const counts = crash.map(Number).filter(Number.isInteger);
    expect(counts.reduce((sum, count) => sum + count)).toBe(12);
    expect(crash.join(" ")).toMatch(/Double [1-9]/);
  });

  test("Minor print level 10 shows the refactorizations", () => {
    const options = ["Factorization frequency 2", "Crash option 0", "Major print level 10"];
    expect(run(options, chain()).print).not.toMatch(/Demand +1 /);
    expect(run([...options, "Minor print level 10"], chain()).print).toMatch(/Demand +1 /);
  });
});

test("printing everything changes nothing in the result", () => {
  const options = ["Major print level 111111", "Minor print level 10", "Print frequency 1"];
  expect(run([...options, "System information yes"]).result).toEqual(solve(hs74()));
});

test("each file has its own frequency", () => {
  const options = ["Crash option 0", "Print frequency 2", "Summary frequency 5"];
  const { result, print, summary } = run(options, chain());
  const multiples = (k) =>
    Array.from({ length: Math.floor(result.counts.minor / k) }, (_, i) => `${k * (i + 1)}`);
  expect(result.counts.minor).toBeGreaterThanOrEqual(10);
  expect(table(print, /LPmult/).map((line) => words(line)[0])).toEqual(multiples(2));
  expect(table(summary, /Minor +Step/).map((line) => words(line)[0])).toEqual(multiples(5));
});

test("both major logs end at the maximum, and both files have the exit", () => {
  const problem = smooth(([x, y]) => x + y, [1, 0], [[-Infinity, ([x, y]) => x * x + y * y, 2]]);
  const { result, print, summary } = run(["Maximize"], { ...problem, objAdd: 10 });
  expect(table(print, /Itns/).at(-1)).toMatch(/\(\S+\) \(\S+\) +1\.20000\d\de\+01/);
  expect(table(summary, /Major Minors/)).toHaveLength(result.counts.major + 1);
  for (const text of [print, summary]) expect(text).toContain(result.message);
  expect(summary).not.toMatch(/Parameters|Section 1/);
});

test("an iterate is shown in the user's indices and units, however it is scaled", () => {
  const problem = hs74();
  const { result, print } = run(["Major print level 111101", "Scale option 2", "Scale print"]);
  const near = (values) => values.map((value) => expect.closeTo(value, 2));
  const last = (title) => section(print, title).map((line) => Number(line.at(-1)));
  expect(last("Row scales").some((scale) => scale !== 1)).toBe(true);
  expect(last("Jacobian variables")).toEqual(near(result.x));
  expect(last("Constraint functions")).toEqual(near(result.F.slice(0, 3)));
  expect(last("Multiplier estimates")).toEqual(near(result.FMul.slice(0, 3)));

  const G = [];
  problem.evaluate({ x: result.x, f: new Float64Array(5), G });
  const [, , , ...entries] = section(print, "x and Jacobian")[1];
  expect(entries.map(Number)).toEqual(near([0, G[1], 1, G[3], 2, G[5]]));
  const gradient = words(print.match(/^ +2 +x2 .*/m)[0])[4];
  expect(Number(gradient)).toBeCloseTo(3 + G[6], 4);
});

test("the problem statistics count each kind of bound", () => {
  expect(section(run().print, "Problem statistics").slice(1, 4)).toEqual([
    words("Rows 4 3 0 0 1 3"),
    words("Variables 4 4 0 0 4 0"),
    words("Objective minimize row 4, which is nonlinear"),
  ]);
});

test("a wrong derivative is marked, with both values", () => {
  const evaluate = ({ x, f, G }) => ([f[0], G[0]] = [x[0] ** 2, 5 * x[0]]);
  const problem = { n: 1, nF: 1, objRow: 1, indexBase: 1, x0: [1], G: "dense", evaluate };
  const [line] = table(run(["Verify level 3"], { ...problem, xNames: ["width"] }).print, /Check/);
  expect(line).toMatch(/^ +1 +1 width +5\.0+e\+00 +(2\.000|1\.999)\d+e\+00 +Bad\?$/);
});

test("a file that is both logs has each line once", () => {
  expect(run(["Summary file print"]).print.match(/Found an optimum/g)).toHaveLength(1);
});

test("control characters in names reach no file", () => {
  const name = "a\u001b[2J\nb\u2028";
  const problem = { ...hs74(), name, xNames: Array(4).fill(name), FNames: Array(5).fill(name) };
  const options = ["Major print level 111111", "Scale print", "Verify level 3"];
  const { print, summary, solution } = run(options, problem);
  expect(print).toContain("a\\x1b[2J b");
  expect((print + summary + solution).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u2028]/u);
});
