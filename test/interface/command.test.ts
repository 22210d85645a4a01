import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sqp, sqpIn } from "../cli/shell.js";
import { scratchFolder } from "../support/scratch.js";

const MODEL = "examples/disc.nl";
const FLAGS = "--conflict --help --integers --json --option --report --specs --version -AMPL -h -v";

test.each([
  [0, MODEL],
  [0, "examples/workshop.mps"],
  [1, `${MODEL} --option Iterations=0`],
  [2, `${MODEL} --option Nonsense`],
  [2, `${MODEL} --nonsense`],
  [2, "missing.nl"],
  [2, "missing -AMPL"],
  [2, "--json"],
])("the exit status is %i after sqp %s", async (status, line) => {
  expect(await sqp(...line.split(" "))).toMatchObject({ status });
});

test("an interrupted run has the exit status 1", async () => {
  expect(await sqpIn({ signal: AbortSignal.abort() }, MODEL)).toMatchObject({ status: 1 });
});

test.each(["--help", "-h"])("%s names the pinned flags and no others", async (flag) => {
  const { status, stdout } = await sqp(flag);
  const named = new Set(stdout.match(/(?<=[\s[])--?[a-z][\w-]*/gi));
  expect([status, [...named].sort().join(" ")]).toEqual([0, FLAGS]);
});

test.each(["--version", "-v"])("%s gives the version", async (flag) => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(await sqp(flag)).toMatchObject({ status: 0, stdout: expect.stringContaining(version) });
});

test("--specs sets options, each --option overrides it, and --json prints the result", async () => {
  const specs = join(scratchFolder({ specs: "Begin\nFeasible point\nEnd\n" }), "specs");
  const run = async (...flags) => JSON.parse((await sqp(MODEL, "--json", ...flags)).stdout);
  expect(await run("--specs", specs)).toMatchObject({ status: "feasible" });
  const maximum = await run("--option", "Maximize", "--option", "Nolist", "--specs", specs);
  expect(maximum).toMatchObject({ status: "optimal", objective: expect.closeTo(5, 4) });
});

test("--report writes a page", async () => {
  const page = join(scratchFolder(), "run.html");
  expect(await sqp(MODEL, "--report", page)).toMatchObject({ status: 0 });
  expect(readFileSync(page, "utf8")).toMatch(/^<!doctype html>/i);
});

test.each([
  [0, {}, []],
  [400, {}, ["major_iterations_limit=0"]],
  [400, { sqp_options: "major_iterations_limit=0" }, []],
])("-AMPL answers %i with %j and %j, and has the exit status 0", async (code, env, words) => {
  const stub = join(scratchFolder({ "a.nl": readFileSync(MODEL, "utf8") }), "a");
  expect(await sqpIn({ env }, stub, "-AMPL", ...words)).toMatchObject({ status: 0 });
  expect(readFileSync(`${stub}.sol`, "utf8")).toContain(`\nobjno 0 ${code}\n`);
});

test.each([
  [0, "", "", ["Major iterations limit=99", "maximize=", "list=True", "verify_level", "-1"]],
  [0, "", "", ["outlev=0", "wantsol=1", "objno=1", "version"]],
  [200, "r\n1 5", "r\n0 6 5", []],
  [500, "C0", "S0 1 sosno\n0 1\nC0", []],
])("-AMPL answers %i once %j is %j, with %j", async (code, old, changed, words) => {
  const model = readFileSync(MODEL, "utf8").replace(old, changed);
  const stub = join(scratchFolder({ "a.nl": model }), "a");
  expect(await sqp(stub, "-AMPL", ...words)).toMatchObject({ status: 0 });
  const answer = readFileSync(`${stub}.sol`, "utf8");
  expect(answer).toContain(`\nobjno 0 ${code}\n`);
  const suffixes = Array.from(answer.matchAll(/^suffix .*\n(.*)/gm), ([, name]) => name);
  expect(suffixes).toEqual(code ? [] : ["rc", "lower_bound_duals", "upper_bound_duals"]);
});

test("-= lists the options", async () => {
  const stdout = expect.stringMatching(/^major_iterations_limit /m);
  expect(await sqp("-=")).toMatchObject({ status: 0, stdout });
});
