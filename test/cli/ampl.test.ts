import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { joinWords, setAmplOptions } from "../../src/cli/ampl-options.js";
import { Options } from "../../src/index.js";
import { scratchFolder } from "../support/scratch.js";
import { expectRefusal, sqp, sqpIn } from "./shell.js";

// Minimize x + 2y with x² + y² ≤ b = 5. The optimum is −√(5b), whose slope in b is −1/2.
const DISC = readFileSync("examples/disc.nl", "utf8");
const near = (...values) => values.map((value) => expect.closeTo(value, 4));

async function answer({ model = DISC, stub = "a", words = [], names = {}, ...shell }) {
  const files = { "a.nl": model, "a.sol": "old", ...names };
  const folder = scratchFolder(files);
  const { status, stdout } = await sqpIn(shell, join(folder, stub), "-AMPL", ...words);
  expect([status, readdirSync(folder)]).toEqual([0, Object.keys(files).sort()]);
  const sol = /^((?:.+\n)+)\nOptions\n([^]*)\nobjno (\d) (\d+)\n([^]*)$/;
  const [, message, numbers, objno, code, tables] = sol.exec(
    readFileSync(join(folder, "a.sol"), "utf8"),
  );
  const suffixes = {};
  for (const [, name, lines] of tables.matchAll(/suffix 4 2 \d+ 0 0\n(\w+)\n(0 .*\n1 .*)\n/g)) {
    suffixes[name] = lines.split("\n").map((line) => Number(line.slice(2)));
  }
  const parsed = { numbers: numbers.split("\n").map(Number), objno: +objno, code: +code };
  return { message, suffixes, stdout, ...parsed };
}

test.each(["a", "a.nl"])("answers the stub %s", async (stub) => {
  expect(await answer({ stub })).toMatchObject({
    message: expect.stringMatching(/^sqp \d/),
    numbers: [3, 1, 1, 0, 1, 1, 2, 2, ...near(-0.5, -1, -2)],
    code: 0,
    suffixes: { rc: near(0, 0), lower_bound_duals: [0, 0], upper_bound_duals: [0, 0] },
  });
});

test("the multiplier changes sign with the objective's sense", async () => {
  const { numbers } = await answer({ model: DISC.replace("O0 0", "O0 1") });
  expect(numbers.slice(-3)).toEqual(near(0.5, 1, 2));
});

test.each([
  ["g3 1 3 0 0.25", [5, 1, 3, 0, 1, 1, 2, 2, 0.25]],
  ["g", [3, 0, 0, 0, 1, 1, 2, 2]],
])("echoes the first line %s", async (line, expected) => {
  const { numbers } = await answer({ model: DISC.replace("g3 1 1 0", line) });
  expect(numbers.slice(0, -3)).toEqual(expected);
});

test.each([
  [200, { model: DISC.replace("r\n1 5", "r\n1 -5") }],
  [300, { model: DISC.replace(/C0[^O]*/, "C0\nn0\n") }],
  [400, { env: { sqp_options: "major_iterations_limit=1" } }],
  [400, { signal: AbortSignal.abort() }],
  [500, { model: DISC.replace("O0 0\nn0", "O0 0\no43\no16\no44\nv0") }],
  [0, { env: { sqp_options: "major_iterations_limit=1" }, words: ["major_iterations=99"] }],
])("gives the code %i in case %#", async (code, run) => {
  expect((await answer(run)).code).toBe(code);
});

test.each([
  'iterations=7 maximize print_file="a_b c" solution=no',
  "iterations 7\nmaximize  print_file = 'a_b c' solution_no",
  'Iterations limit=7 Maximize= Print file="a_b c" Solution=False',
  'maximize=True Iterations limit 7= print_file "a_b c" Solution no=None',
  'Maximize Print file= "a_b c" solution = no iterations7',
  joinWords(["Iterations limit=7", "Maximize=", "Print file=a_b c", "Solution no=true"]),
  joinWords(["maximize", "iterations", "7", "print_file", "a_b c", "solution", "no"]),
  joinWords(["iterations=7", "maximize", "print_file=a_b c", "solution=No"]),
])("reads the options %j", (text) => {
  const options = new Options();
  setAmplOptions(options, text);
  const keywords = ["Iterations limit", "Maximize", "Print file", "Solution no"];
  expect(keywords.map((keyword) => options.get(keyword))).toEqual([7, true, "a_b c", true]);
});

test("bad input leaves the old .sol file", async () => {
  const stub = join(scratchFolder({ "a.nl": DISC, "a.sol": "old" }), "a");
  const env = { sqp_options: "max_iter=5" };
  expectRefusal(await sqpIn({ env }, stub, "-AMPL"), "sqp_options: Cannot read");
  expectRefusal(await sqp(stub, "-AMPL", "time_limit=soon"), '"soon"');
  expectRefusal(await sqp(`${stub}b`, "-AMPL"), "ab.nl: no such file");
  expect(readFileSync(`${stub}.sol`, "utf8")).toBe("old");
});

test.each([
  ["Major iteratons limit=5", 'Did you mean "Major iterations limit"'],
  ["Verify level=9", '"Verify level" is "9"'],
  ["Print file= Major iterations=5", '"Print file" has no value'],
  ["maximize=False", '"Maximize" takes no value'],
  ["time_limit=None", '"Time limit" is "None"'],
  ["outlev=-1", '"outlev" is "-1"'],
  ["wantsol 16", "from 0 to 15"],
  ["objno", '"objno" has no value'],
  ["version=2", "takes no value"],
])("refuses the options %j", (text, cause) => {
  expect(() => setAmplOptions(new Options(), text)).toThrow(cause);
});

test("a negative number after -AMPL is a value", async () => {
  const { stdout } = await answer({ words: ["verify_level", "-1", "outlev", "2"] });
  expect(stdout).toMatch(/Verify level\W+-1/);
});

test("outlev, wantsol and version choose what is printed", async () => {
  const printed = async (...words) => (await answer({ words })).stdout;
  expect(await printed("outlev=1")).toMatch(/^\nMajor/);
  expect(await printed("outlev=0")).toMatch(/^Found an optimum/);
  expect(await printed("outlev=0", "wantsol=9")).toBe("");
  expect(await printed("version", "outlev=0", "wantsol=8")).toMatch(/^sqp [\d.]+\n$/);
  const lists = await printed("outlev=0", "wantsol=14");
  const rows = [...lists.matchAll(/^(_\S+) +(.*)/gm)];
  expect(rows.map((row) => row[1])).toEqual(["_svar[1]", "_svar[2]", "_scon[1]"]);
  expect(rows.map((row) => Number(row[2]))).toEqual(near(-1, -2, -0.5));
});

test("objno picks the objective and its name", async () => {
  const model = `${DISC.replace(" 2 1 1 0 0", " 2 1 2 0 0")}O1 1\nn0\nG1 2\n0 2\n1 1\n`;
  const names = { "a.row": "fence\ncost\ngain\n" };
  const second = await answer({ model, names, words: ["objno=2", "outlev=2"] });
  expect([second.objno, ...second.numbers.slice(-2)]).toEqual([1, ...near(2, 1)]);
  expect(second.stdout).toContain("gain");
  expect(second.stdout).not.toMatch(/cost|only the first/);
  const none = await answer({ model, names, words: ["objno=0"] });
  expect([none.code, none.message]).toEqual([
    0,
    expect.stringMatching(/feasible[^]*iterations\n$/),
  ]);
  expect((await answer({ model, words: ["objno=3"] })).message).toContain("at most 2");
});

test("every key that -= lists is an option", async () => {
  const lines = (await sqp("-=")).stdout.trimEnd().split("\n");
  expect(lines.length).toBeGreaterThan(100);
  for (const [key, values] of lines.map((line) => line.split(/ {2,}/))) {
    const set = () => setAmplOptions(new Options(), `${key}=`);
    if (values.startsWith("no value")) expect(set).not.toThrow();
    else expect(set).toThrow("has no value");
  }
});

// The disc is slack within these bounds, so the multipliers are the objective's coefficients.
test.each([
  ["O0 0", "0 -1 1\n0 -1 1", [1, 2], [0, 0]],
  ["O0 1", "0 -1 1\n0 -1 1", [0, 0], [1, 2]],
  ["O0 0", "4 1\n2 0", [1, 2], [0, 0]],
  ["O0 1", "4 1\n1 0", [0, 0], [1, 2]],
])("gives the multipliers of bounds, for %s and %j", async (sense, bounds, lower, upper) => {
  const model = DISC.replace("O0 0", sense).replace("b\n3\n3", `b\n${bounds}`);
  expect((await answer({ model })).suffixes).toEqual({
    rc: near(1, 2),
    lower_bound_duals: near(...lower),
    upper_bound_duals: near(...upper),
  });
});

test.each([
  [200, 'Variable "north" has the lower bound 3 above its upper bound 2', "b\n3\n3", "b\n3\n0 3 2"],
  [200, 'Variable "east" has a lower bound of plus infinity', "b\n3", "b\n2 1e30"],
  [200, 'Row "fence" has the lower bound 6 above', "r\n1 5", "r\n0 6 5"],
  [500, "SOS", "C0", "S0 2 sosno\n0 1\n1 1\nC0"],
  [500, "logical constraints", " 2 1 1 0 0", " 2 1 1 0 0 1"],
  [500, "imported functions", " 0 0 0 1", " 0 1 0 1"],
  [500, "o99 is not supported", "o5", "o99"],
])("answers %i with the reason %s", async (code, reason, old, changed) => {
  const names = { "a.col": "east\nnorth\n", "a.row": "fence\ncost\n" };
  expect(await answer({ model: DISC.replace(old, changed), names })).toMatchObject({
    message: expect.stringContaining(reason),
    numbers: [3, 1, 1, 0, 1, 0, 2, ...(code === 200 ? [2, 1, 0.5] : [0])],
    code,
  });
});
