import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { joinWords, setAmplOptions } from "../../src/cli/ampl.js";
import { Options } from "../../src/index.js";
import { scratchFolder } from "../support/scratch.js";
import { expectRefusal, sqp, sqpIn } from "./shell.js";

// Minimize x + 2y with x² + y² ≤ b = 5. The optimum is −√(5b), whose slope in b is −1/2.
const DISC = readFileSync("examples/disc.nl", "utf8");
const near = (...values) => values.map((value) => expect.closeTo(value, 4));

async function answer({ model = DISC, stub = "a", words = [], ...shell }) {
  const folder = scratchFolder({ "a.nl": model, "a.sol": "old" });
  const { status } = await sqpIn(shell, join(folder, stub), "-AMPL", ...words);
  expect([status, readdirSync(folder)]).toEqual([0, ["a.nl", "a.sol"]]);
  const sol = /^((?:.+\n)+)\nOptions\n([^]*)\nobjno 0 (\d+)\n$/;
  const [, message, numbers, code] = sol.exec(readFileSync(join(folder, "a.sol"), "utf8"));
  return { message, numbers: numbers.split("\n").map(Number), code: Number(code) };
}

test.each(["a", "a.nl"])("answers the stub %s", async (stub) => {
  expect(await answer({ stub })).toEqual({
    message: expect.stringMatching(/^sqp \d/),
    numbers: [3, 1, 1, 0, 1, 1, 2, 2, ...near(-0.5, -1, -2)],
    code: 0,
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
