import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCommand } from "../../src/cli/command.js";
import { scratchFolder } from "../support/scratch.js";

const MODEL = "examples/disc.nl";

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
