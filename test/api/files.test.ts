import * as fs from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { expect, onTestFinished, test, vi } from "vitest";
import { InputError, iterate, Options, readMps, solve, Solver } from "../../src/index.js";
import { sqp } from "../cli/shell.js";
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
  for (const problem of [hs74(), readMps(fs.readFileSync("examples/workshop.mps"))]) {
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

test.each([{ real: "old" }, {}])("a link stays a link, in a folder with %j", (contents) => {
  const folder = scratchFolder(contents);
  fs.symlinkSync("real", join(folder, "link"));
  solve(hs74(), { options: `Dump file ${join(folder, "link")}` });
  expect(fs.readdirSync(folder).sort()).toEqual(["link", "real"]);
  expect(fs.lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
  expect(fs.readFileSync(join(folder, "real"), "utf8")).toMatch(/^NAME[^]*ENDATA\n$/);
});

test.each([0o600, 0o666])("a file that is replaced keeps the mode %i", (mode) => {
  const path = join(scratchFolder({ basis: "old" }), "basis");
  fs.chmodSync(path, mode);
  const before = fs.statSync(path);
  solve(hs74(), { options: `Dump file ${path}` });
  expect(fs.statSync(path).mode).toBe(before.mode);
  expect(fs.statSync(path).size).toBeGreaterThan(before.size);
});

test("a log reaches a program that already has it open", () => {
  const path = join(scratchFolder({ log: "stale" }), "log");
  const follower = fs.openSync(path, "r");
  onTestFinished(() => fs.closeSync(follower));
  solve(hs74(), { options: `Summary file ${path}` });
  expect(fs.readFileSync(follower, "utf8")).toContain("Found an optimum");
});

test("a file past the size limit is refused", () => {
  const path = join(scratchFolder({ basis: "" }), "basis");
  fs.truncateSync(path, 2 ** 29);
  expect(() => solve(hs74(), { options: `Load file ${path}` })).toThrow(/^Cannot read .* 512 MiB/);
});

test("a closed pipe on standard output does not end the program", async () => {
  const write = (_text, _encoding, done) => done(new Error("write EPIPE"));
  const pipe = new Writable({ write });
  const stdout = vi.spyOn(process, "stdout", "get").mockReturnValue(pipe);
  solve(hs74(), { options: "Summary file 6" });
  stdout.mockRestore();
  // An error event that nothing listens to would be thrown, and fail the test run.
  await new Promise((closed) => pipe.on("close", closed));
  expect(pipe.errored.message).toBe("write EPIPE");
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
  const args = ["examples/disc.nl", "--option", "Summary file 6"];
  const { stdout, stderr } = await sqp(...args, "--json");
  expect(JSON.parse(stdout).status).toBe("optimal");
  expect(stderr).toContain("Found an optimum");
  expect((await sqp(...args)).stdout.match(/^ *Major +Minors/gm)).toHaveLength(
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
