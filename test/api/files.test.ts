import { lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCommand } from "../../src/cli/command.js";
import { InputError, iterate, Options, readMps, solve, Solver } from "../../src/index.js";
import { expectOptimal } from "../support/first-order.js";
import { hs74, rosenbrock } from "../support/problems.js";
import { scratchFolder } from "../support/scratch.js";

function memory(texts = {}) {
  const calls = [];
  return {
    texts,
    calls,
    read: (name) => texts[name],
    write: (name, text) => calls.push(["write", name, (texts[name] = text)]),
    append: (name, text) => calls.push(["append", name, (texts[name] += text)]),
  };
}

test.each([
  ["New basis", "Old basis"],
  ["Punch", "Insert"],
  ["Dump", "Load"],
])("a %s file restarts a run as its %s file", (output, input) => {
  for (const problem of [hs74(), readMps(readFileSync("examples/workshop.mps"))]) {
    const files = memory();
    const first = solve(problem, { files, options: `${output} file 12` });
    expect(Object.keys(files.texts)).toEqual(["fort.12"]);
    const second = solve(problem, { files, options: [`${input} file 12`, "Cold start"] });
    expectOptimal(problem, second);
    expect(second.warnings).toEqual(first.warnings);
    expect(second.counts.major).toBeLessThanOrEqual(2);
    expect(second.counts.minor).toBeLessThan(first.counts.minor);
  }
});

test("only the first of the Old basis, Insert and Load files is read", () => {
  const files = memory({ insert: "NAME\nENDATA\n", load: "rubbish" });
  const run = (...options) => solve(hs74(), { files, options });
  expect(run("Load file load", "Insert file insert").status).toBe("optimal");
  expect(() => run("Load file load")).toThrow(/^Load file "load": Line 1: the key is "rubbish"/);
});

test("the basis is saved every Save frequency, and the backup keeps the last interim one", () => {
  const files = memory();
  const options = ["New basis file new", "Backup basis file old", "Save frequency 5"];
  const { counts } = solve(rosenbrock(), { files, options });
  const saves = files.calls.map(([, name, text]) => `${name} ${/PROCEEDING|OPTIMAL/.exec(text)}`);
  const interim = (saves.length - 1) / 2;
  expect(interim).toBeGreaterThanOrEqual(Math.floor(counts.minor / 5));
  expect(interim).toBeLessThanOrEqual((counts.minor + counts.major) / 5);
  const pairs = Array(interim).fill(["new PROCEEDING", "old PROCEEDING"]);
  expect(saves).toEqual([...pairs.flat(), "new OPTIMAL"]);
  const resumed = solve(rosenbrock(), { files, options: "Old basis file old" });
  expectOptimal(rosenbrock(), resumed);
  expect(resumed.counts.major).toBeLessThan(counts.major);
});

test("logs start empty, may share a file, and do not change the result", () => {
  const files = memory({ log: "stale" });
  const result = solve(hs74(), { files, options: ["Print file log", "Solution file log"] });
  expect(result).toEqual(solve(hs74()));
  expect(files.texts.log).not.toContain("stale");
  expect(files.texts.log).toContain("Major");
  expect(files.texts.log.match(/Section 2 - Columns/g)).toHaveLength(2);
});

test("a Solver adds each run to its log", () => {
  const files = memory();
  const solver = new Solver(hs74(), { files, options: "Summary file log" });
  solver.solve();
  solver.solve();
  expect(files.texts.log.match(/Found an optimum/g)).toHaveLength(2);
});

test("when evaluate throws, the log is flushed and no basis file is replaced", () => {
  const files = memory({ basis: "precious" });
  const problem = rosenbrock();
  const failure = new Error("out of licences");
  let major = 0;
  const evaluate = (request) => {
    if (major === 7) throw failure;
    problem.evaluate(request);
  };
  const onIteration = (step) => (major = step.major ?? major);
  const options = ["Print file log", "Punch file basis"];
  expect(() => solve({ ...problem, evaluate }, { files, options, onIteration })).toThrow(failure);
  expect(files.texts.log.trimEnd().split("\n").at(-1)).toMatch(/\b7\b/);
  expect(files.texts.basis).toBe("precious");
});

test("invalid input touches no file", () => {
  const files = memory();
  const settings = { files, options: "Print file log" };
  expect(() => solve({ ...hs74(), evaluate: undefined }, settings)).toThrow(InputError);
  expect(files.calls).toEqual([]);
});

test("the file system is the default, and a link stays a link", () => {
  const folder = scratchFolder({ real: "old" });
  symlinkSync(join(folder, "real"), join(folder, "link"));
  solve(hs74(), { options: `Dump file ${join(folder, "link")}` });
  expect(readdirSync(folder).sort()).toEqual(["link", "real"]);
  expect(lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(folder, "real"), "utf8")).toMatch(/^NAME[^]*ENDATA\n$/);
});

test("a file that fails is an InputError before the run, and a warning after it", () => {
  const path = join(scratchFolder(), "none", "file");
  const run = (keyword) => solve(hs74(), { options: `${keyword} file ${path}` });
  expect(() => run("Old basis")).toThrow(/^Cannot read the Old basis file .*no such file/);
  expect(() => run("Print")).toThrow(/^Cannot write the Print file .*no such file/);
  expect(run("Punch")).toMatchObject({
    status: "optimal",
    warnings: [expect.stringMatching(/^Could not write .*no such file/)],
  });
});

test("unit 6 replaces the command's own log, and stays out of its JSON", async () => {
  const sqp = async (...args) => {
    const output = ["", ""];
    const [stdout, stderr] = [0, 1].map((k) => ({ write: (text) => (output[k] += text) }));
    const shell = { stdout, stderr, env: {}, catchInterrupt: () => new AbortController().signal };
    await runCommand(["examples/disc.nl", "--option", "Summary file 6", ...args], shell);
    return output;
  };
  const [stdout, stderr] = await sqp("--json");
  expect(JSON.parse(stdout).status).toBe("optimal");
  expect(stderr).toContain("Found an optimum");
  expect((await sqp())[0].match(/^ *Major +Minors/gm)).toHaveLength(
    stderr.match(/^ *Major +Minors/gm).length,
  );
});

test.each([
  [null, "settings is null"],
  [["Time limit 1"], "settings is an array"],
  [new Options(), "must be a plain object such as { options"],
  [{ onIteration: true }, "onIteration is true"],
  [{ signal: new AbortController() }, "such as controller.signal"],
  [{ files: true }, "files is true"],
  [{ files: { read() {}, write() {} } }, "files.append is undefined"],
  [{ files: false, options: "Dump file 9" }, 'Dump file "fort.9", but files is false'],
  [{ options: "Load file 6" }, "standard output"],
])("the settings %j are refused", (settings, cause) => {
  expect(() => iterate(hs74(), settings)).toThrow(InputError);
  expect(() => solve(hs74(), settings)).toThrow(cause);
});

test("a mistyped setting draws a warning", () => {
  const { warnings } = solve(hs74(), { option: "Maximize" });
  expect(warnings).toEqual([expect.stringContaining('"option" has no effect')]);
});
