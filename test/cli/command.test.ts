import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "../support/scratch.js";
import { expectRefusal, sqp, sqpIn } from "./shell.js";

const MODEL = "examples/disc.nl";
const LP = "examples/workshop.mps";

test("prints the major log and then the outcome", async () => {
  const { status, stdout, stderr } = await sqp(MODEL);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/^Major +Minors.*\n +0 .*\n +1 [^]*^Status +optimal/m);
  expect(Number(/^Objective +(.*)/m.exec(stdout)[1])).toBeCloseTo(-5, 4);
});

test("--json prints the result and nothing else", async () => {
  const { x, FMul } = JSON.parse((await sqp(MODEL, "--json")).stdout);
  expect(x).toEqual([expect.closeTo(-1, 4), expect.closeTo(-2, 4)]);
  expect(FMul[0]).toBeCloseTo(-0.5, 4);
});

test("every --option counts", async () => {
  const options = ["--option", "Maximize", "--option", "Major iterations limit = 100"];
  expect(JSON.parse((await sqp(MODEL, "--json", ...options)).stdout).objective).toBeCloseTo(5, 4);
});

test("a run that does not succeed exits with 1", async () => {
  const { status, stdout } = await sqp(MODEL, "--option", "Major iterations limit = 1");
  expect(stdout).toMatch(/^Status +limit/m);
  expect(status).toBe(1);
});

test("--help and -v need no model", async () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(await sqp("-v")).toEqual({ status: 0, stdout: `sqp ${version}\n`, stderr: "" });
  expect(await sqp("--help")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Usage: sqp/),
  });
});

test.each([
  [[], "No model file"],
  [[MODEL, "--jsno"], "--jsno"],
  [[MODEL, "--option"], "--option"],
  [[MODEL, "--option", "--json"], "--option"],
  [[MODEL, "--option", "Elastic", "weight"], "needs quotes"],
  [[MODEL, "--option", "Frobnicate 3"], "Frobnicate"],
  [[MODEL, "--specs", "a", "--specs", "b"], "--specs can be given only once"],
  [["examples"], "Cannot read examples"],
  [["no\x1b[2J.nl"], "Cannot read no\\x1b[2J.nl: no such file"],
])("refuses %j in one line", async (args, cause) => {
  expectRefusal(await sqp(...args), cause);
});

test("names a file that is not a model", async () => {
  const path = join(scratchFolder({ "notes.nl": "to do\n" }), "notes.nl");
  expectRefusal(await sqp(path), `${path}: `);
});

test.each([
  ["a.MPS", readFileSync(LP), 1800],
  ["a.qps.gz", gzipSync(readFileSync(LP)), 1800],
  ["lp", readFileSync(LP), 1800],
  ["nlp.gz", gzipSync(readFileSync(MODEL)), -5],
])("solves the file %s", async (name, bytes, objective) => {
  const { stdout } = await sqp(join(scratchFolder({ [name]: bytes }), name), "--json");
  expect(JSON.parse(stdout).objective).toBeCloseTo(objective, 4);
});

test("refuses a gzip file that is cut short", async () => {
  const folder = scratchFolder({ "a.mps.gz": gzipSync(readFileSync(LP)).subarray(0, 99) });
  expectRefusal(await sqp(join(folder, "a.mps.gz")), "gzip data is damaged");
});

test("takes set names from --specs and, over that, from --option", async () => {
  const specs = join(scratchFolder({ "a.spc": "Begin\n RHS HOLIDAY\nEnd\n" }), "a.spc");
  const run = async (...args) =>
    JSON.parse((await sqp(LP, "--json", "--specs", specs, ...args)).stdout);
  expect(await run()).toMatchObject({ objective: expect.closeTo(1500, 6), warnings: [] });
  expect((await run("--option", "RHS = USUAL")).objective).toBeCloseTo(1800, 6);
  expectRefusal(await sqp(LP, "--option", "Bounds = OTHER"), '"OTHER"');
  expect((await sqp(MODEL, "--option", "RHS = USUAL")).stdout).toContain('"RHS" has no effect');
});

test("a reader's warnings go to standard error, and into the JSON", async () => {
  const { stdout, stderr } = await sqp(LP);
  expect(stderr).toMatch(/^sqp: Warning: Line 17 .*HOLIDAY.*\n$/);
  expect(stdout).not.toContain("HOLIDAY");
  expect(JSON.parse((await sqp(LP, "--json")).stdout).warnings).toHaveLength(1);
});

test("minor steps show for an LP, and in a nonlinear run once it has been silent", async () => {
  const often = ["--option", "Print frequency = 1"];
  expect((await sqp(LP, ...often)).stdout).toMatch(/^ +Minor +Step.*\n +1 /m);
  let time = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => time);
  onTestFinished(() => clock.mockRestore());
  expect((await sqp(MODEL, ...often)).stdout).not.toContain("nInf");
  clock.mockImplementation(() => (time += 5000));
  expect((await sqp(MODEL, ...often)).stdout).toMatch(/nInf.*\n( .*\n)+\nMajor/);
});

test("a terminal gets one line that fits, erased before the outcome", async () => {
  const terminal = { isTTY: true, columns: 30 };
  const [before, ...frames] = (await sqpIn({ terminal }, MODEL)).stdout.split("\r\x1b[K");
  expect(frames.pop()).toMatch(/^Found an optimum.*\n\nStatus/);
  expect([before, frames[0]]).toEqual(["", expect.stringMatching(/ s {2}major 0 {2}obj/)]);
  for (const frame of frames) expect(frame).toMatch(/^.{29}$/);
  const json = await sqpIn({ terminal }, MODEL, "--json");
  expect([JSON.parse(json.stdout).status, json.stderr]).toEqual([
    "optimal",
    expect.stringContaining("major 0"),
  ]);
  expect((await sqpIn({ terminal, env: { TERM: "dumb" } }, MODEL)).stdout).toMatch(/^\nMajor/);
});

test("an interrupt is heard inside an LP that shows no steps", async () => {
  let time = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (time += 1000));
  onTestFinished(() => clock.mockRestore());
  const controller = new AbortController();
  setImmediate(() => controller.abort());
  const { status, stdout } = await sqpIn({ signal: controller.signal }, LP, "--json");
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ status: "stopped", counts: { minor: 1 } });
});

test("--report writes a page, with the names from STUB.col and STUB.row", async () => {
  const folder = scratchFolder({
    "a.nl": readFileSync(MODEL, "utf8"),
    "a.col": "east\r\nnorth\r\n",
    "a.row": "\uFEFFfence\ncost",
    "a.html": "old",
  });
  const args = ["--report", join(folder, "a.html"), "--option", "Print file 6"];
  const { status, stdout } = await sqp(join(folder, "a.nl"), ...args);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/fence[^]*east[^]*north/)]);
  expect(readFileSync(join(folder, "a.html"), "utf8")).toMatch(/<svg[^]*fence/);
});

test("a list of names that does not fit the model is ignored", async () => {
  const folder = scratchFolder({ "a.nl": readFileSync(MODEL, "utf8"), "a.col": "east\n" });
  const { status, stderr } = await sqp(join(folder, "a.nl"));
  expect([status, stderr]).toEqual([0, expect.stringMatching(/a.col is ignored.* 2 names, not 1/)]);
});

test.each([
  ["none/a.html", "no such file"],
  [".", "it is a folder"],
  ["a.nl", "it is an input"],
])("refuses the report %s before the run", async (name, cause) => {
  const folder = scratchFolder({ "a.nl": readFileSync(MODEL, "utf8") });
  expectRefusal(await sqp(join(folder, "a.nl"), "--report", join(folder, name)), cause);
});

test.each([
  [" LO b tea 3\n UP b tea 2", [], 'Variable "tea" has the lower bound 3 above its upper bound 2'],
  [" UP b tea -1e30", [], 'Variable "tea" has an upper bound of minus infinity'],
  [" LO b tea 3", ["--option", "Method DIRECT"], 'Variable "tea" has no upper bound. Method'],
])("names the variable with the bounds %j", async (bounds, flags, cause) => {
  const text = `ROWS\n N c\nCOLUMNS\n tea c 1\nBOUNDS\n MI b tea\n${bounds}\nENDATA\n`;
  expectRefusal(await sqp(join(scratchFolder({ "a.mps": text }), "a.mps"), ...flags), cause);
});

test("names a CPLEX .lp file as such", async () => {
  const folder = scratchFolder({ "a.lp": "Maximize\n x\nSubject To\n x <= 1\nEnd\n" });
  expectRefusal(await sqp(join(folder, "a.lp")), "CPLEX's LP format");
});

test("a constant objective draws no warning", async () => {
  const text = "ROWS\n N c\n E r\nCOLUMNS\n x r 2\nRHS\n b r 3 c -7\nENDATA\n";
  const { stdout } = await sqp(join(scratchFolder({ "a.mps": text }), "a.mps"), "--json");
  expect(JSON.parse(stdout)).toMatchObject({ x: [1.5], objective: 7, warnings: [] });
});
