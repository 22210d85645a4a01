import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { runCommand } from "../../src/cli/command.js";
import { scratchFolder } from "../support/scratch.js";

const MODEL = "examples/disc.nl";
const LP = "examples/workshop.mps";

function sqp(...args) {
  const output = { stdout: "", stderr: "" };
  const stream = (name) => ({ write: (text) => (output[name] += text) });
  const status = runCommand(args, stream("stdout"), stream("stderr"));
  return { status, ...output };
}

function expectRefusal({ status, stdout, stderr }, cause) {
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^sqp: .*\n$/);
  expect(stderr).toContain(cause);
}

test("prints the major log and then the outcome", () => {
  const { status, stdout, stderr } = sqp(MODEL);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/^Major +Minors.*\n +0 .*\n +1 [^]*^Status +optimal/m);
  expect(Number(/^Objective +(.*)/m.exec(stdout)[1])).toBeCloseTo(-5, 4);
});

test("--json prints the result and nothing else", () => {
  const { x, FMul } = JSON.parse(sqp(MODEL, "--json").stdout);
  expect(x).toEqual([expect.closeTo(-1, 4), expect.closeTo(-2, 4)]);
  expect(FMul[0]).toBeCloseTo(-0.5, 4);
});

test("every --option counts", () => {
  const options = ["--option", "Maximize", "--option", "Major iterations limit = 100"];
  expect(JSON.parse(sqp(MODEL, "--json", ...options).stdout).objective).toBeCloseTo(5, 4);
});

test("a run that does not succeed exits with 1", () => {
  const { status, stdout } = sqp(MODEL, "--option", "Major iterations limit = 1");
  expect(stdout).toMatch(/^Status +limit/m);
  expect(status).toBe(1);
});

test("--help and -v need no model", () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(sqp("-v")).toEqual({ status: 0, stdout: `sqp ${version}\n`, stderr: "" });
  expect(sqp("--help")).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Usage: sqp/) });
});

test.each([
  [[], "No model file"],
  [[MODEL, "--jsno"], "--jsno"],
  [[MODEL, "--option"], "--option"],
  [[MODEL, "--option", "--json"], "--option"],
  [[MODEL, "--option", "Elastic", "weight"], "needs quotes"],
  [[MODEL, "--option", "Frobnicate 3"], "Frobnicate"],
  [["examples"], "Cannot read examples"],
  [["no\x1b[2J.nl"], "Cannot read no\\x1b[2J.nl: no such file"],
])("refuses %j in one line", (args, cause) => {
  expectRefusal(sqp(...args), cause);
});

test("names a file that is not a model", () => {
  const path = join(scratchFolder({ "notes.nl": "to do\n" }), "notes.nl");
  expectRefusal(sqp(path), `${path}: `);
});

test.each([
  ["a.MPS", readFileSync(LP), 1800],
  ["a.qps.gz", gzipSync(readFileSync(LP)), 1800],
  ["lp", readFileSync(LP), 1800],
  ["nlp.gz", gzipSync(readFileSync(MODEL)), -5],
])("solves the file %s", (name, bytes, objective) => {
  const { stdout } = sqp(join(scratchFolder({ [name]: bytes }), name), "--json");
  expect(JSON.parse(stdout).objective).toBeCloseTo(objective, 4);
});

test("refuses a gzip file that is cut short", () => {
  const folder = scratchFolder({ "a.mps.gz": gzipSync(readFileSync(LP)).subarray(0, 99) });
  expectRefusal(sqp(join(folder, "a.mps.gz")), "gzip data is damaged");
});

test("takes set names from --specs and, over that, from --option", () => {
  const specs = join(scratchFolder({ "a.spc": "Begin\n RHS HOLIDAY\nEnd\n" }), "a.spc");
  const run = (...args) => JSON.parse(sqp(LP, "--json", "--specs", specs, ...args).stdout);
  expect(run()).toMatchObject({ objective: expect.closeTo(1500, 6), warnings: [] });
  expect(run("--option", "RHS = USUAL").objective).toBeCloseTo(1800, 6);
  expectRefusal(sqp(LP, "--option", "Bounds = OTHER"), '"OTHER"');
  expect(sqp(MODEL, "--option", "RHS = USUAL").stdout).toContain('"RHS" has no effect');
});

test("a reader's warnings go to standard error, and into the JSON", () => {
  const { stdout, stderr } = sqp(LP);
  expect(stderr).toMatch(/^sqp: Warning: Line 17 .*HOLIDAY.*\n$/);
  expect(stdout).not.toContain("HOLIDAY");
  expect(JSON.parse(sqp(LP, "--json").stdout).warnings).toHaveLength(1);
});

test("minor steps show for an LP, and in a nonlinear run once it has been silent", () => {
  const often = ["--option", "Print frequency = 1"];
  expect(sqp(LP, ...often).stdout).toMatch(/^ +Minor +Step.*\n +1 /m);
  let time = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => time);
  onTestFinished(() => clock.mockRestore());
  expect(sqp(MODEL, ...often).stdout).not.toContain("nInf");
  clock.mockImplementation(() => (time += 5000));
  expect(sqp(MODEL, ...often).stdout).toMatch(/nInf.*\n( .*\n)+\nMajor/);
});
