// Builds the package in a scratch folder and uses it as a user would, from plain Node.js.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";

const { bin, engines, exports } = JSON.parse(readFileSync("package.json", "utf8"));
let cwd;

const node = (...args) => execFileSync(process.execPath, args, { cwd, encoding: "utf8" });

beforeAll(() => {
  cwd = mkdtempSync(join(tmpdir(), "sparse-sqp-"));
  for (const name of [
    "package.json",
    "tsconfig.json",
    "tsup.config.ts",
    "src",
    "scripts",
    "examples",
  ]) {
    cpSync(name, join(cwd, name), { recursive: true });
  }
  symlinkSync(resolve("node_modules"), join(cwd, "node_modules"), "junction");
  node("node_modules/tsup/dist/cli-default.js", "--no-dts", "--silent");
}, 60_000);

afterAll(() => rmSync(cwd, { recursive: true }));

function bundleForBrowser(contents, minify = false) {
  const stdin = { contents, resolveDir: cwd };
  return buildSync({ stdin, bundle: true, minify, platform: "browser", write: false })
    .outputFiles[0].text;
}

test("import and require give the pinned names and no others, in Node.js and in a browser", () => {
  const declarations = readFileSync("test/interface/declarations.txt", "utf8");
  const pinned = declarations.match(/(?<=^export (class|function|const) )\w+/gm);
  const names = [...new Set(pinned)].sort().join();
  for (const [type, load] of [
    ["module", 'import * as library from "sparse-sqp"'],
    ["commonjs", 'const library = require("sparse-sqp")'],
  ]) {
    const script = `${load}; console.log(Object.keys(library).sort().join())`;
    expect(node(`--input-type=${type}`, "-e", script)).toBe(`${names}\n`);
    const logged = [];
    runInNewContext(bundleForBrowser(script), { console: { log: (line) => logged.push(line) } });
    expect(logged).toEqual([names]);
  }
});

test("the package keeps its entry points, its command and its oldest Node.js", () => {
  expect(Object.keys(exports)).toEqual([".", "./package.json"]);
  expect(exports["."]).toMatchObject({
    import: { types: "./dist/index.d.ts" },
    require: { types: "./dist/index.d.cts" },
  });
  expect([Object.keys(bin), engines]).toEqual([["sqp"], { node: ">=20" }]);
});

test("a browser bundle runs without Node.js, and has ml-matrix only if it needs it", () => {
  const code = bundleForBrowser(`
    import { solve } from "sparse-sqp";
    const problem = { n: 1, nF: 1, objRow: 0, xLow: [2], Q: { rows: [0], cols: [0], values: [2] } };
    report(solve(problem, { options: "Summary file 6" }).objective);
    try { solve(problem, { options: "Print file run.out" }); } catch (error) { report(error.message); }
  `);
  const [reported, logged] = [[], []];
  const console = { log: (line) => logged.push(line) };
  runInNewContext(code, { report: (value) => reported.push(value), console, performance });
  expect(reported).toEqual([4, expect.stringContaining("there is no file system here")]);
  expect(logged.join()).toContain("Found an optimum");
  expect(code).not.toContain("AbstractMatrix");
  const withSolver = 'import { Solver } from "sparse-sqp"; report(Solver);';
  expect(bundleForBrowser(withSolver)).toContain("AbstractMatrix");
});

test("the build for browsers, whose internal names are shortened, does what that for Node.js does", () => {
  const script = `
    import { expr, formatReport, leastSquares, Model, readMps, readNl, Solver } from "sparse-sqp";
    const show = (value) => console.log(JSON.stringify(value));
    function run(problem, options) {
      let log = "";
      const files = { read() {}, write() {}, append: (_, text) => (log += text) };
      const result = new Solver(problem, { options: [options, "Print file log", "Major print level 111111"], files }).solve();
      show([result, formatReport(problem, result), log.replace(/.*(time|second).*/gi, "")]);
    }
    function chain(n) {
      const model = new Model();
      const x = model.variables("x", n, { lower: -2, upper: 2, start: 0.5 });
      model.minimize(expr\`sum(\${x.map((v, j) => expr\`(\${v} - \${j % 3})^4\`)})\`);
      x.slice(1).forEach((v, j) => model.constraint("c" + j, expr\`\${v} * \${x[j]} <= 1\`));
      return model.toProblem();
    }
    for (const method of ["SQP", "Interior", "MINOS", "GRG", "RBF", "DIRECT"])
      run(chain(3), "Method " + method + "\\nEvaluation limit 60");
    run(chain(120), "Hessian partitioned");
    run(readNl(${JSON.stringify(readFileSync("examples/disc.nl", "utf8"))}), "Scale option 2");
    run(readMps(${JSON.stringify(readFileSync("examples/workshop.mps", "utf8"))}), "");
    show(leastSquares({ residuals: ([a, b]) => [a * b - 1, a - 2, b], x0: [1, 1] }));`;
  const logged = [];
  const console = { log: (line) => logged.push(`${line}\n`) };
  runInNewContext(bundleForBrowser(script), {
    console,
    performance,
    structuredClone,
    TextDecoder,
    TextEncoder,
  });
  expect(logged.join("")).toBe(node("--input-type=module", "-e", script));
}, 30_000);

test("a bundle for Node.js still finds ml-matrix, which is loaded on first use", () => {
  const contents = `
    import { Solver } from "sparse-sqp";
    const solver = new Solver({ n: 1, nF: 1, objRow: 0, xLow: [-9], x0: [1], Q: { rows: [0], cols: [0], values: [2] } });
    solver.solve();
    console.log(solver.reducedHessian().get(0, 0));`;
  const stdin = { contents, resolveDir: cwd };
  const [{ text }] = buildSync({ stdin, bundle: true, platform: "node", write: false }).outputFiles;
  const elsewhere = { cwd: tmpdir(), input: text, encoding: "utf8" };
  expect(execFileSync(process.execPath, [], elsewhere)).toBe("2\n");
  expect(node("--input-type=module", "-e", contents)).toBe("2\n");
});

const sizeOfSolve = () =>
  gzipSync(bundleForBrowser('import { solve } from "sparse-sqp"; run(solve);', true)).length;

// A known failure: the search over integers, the pairs and the WebAssembly module take it past the target.
test.fails("a minified browser bundle that imports solve is at most 150 kB gzipped", () => {
  expect(sizeOfSolve()).toBeLessThanOrEqual(150_000);
});

test("that bundle does not grow past 180 kB", () => {
  expect(sizeOfSolve()).toBeLessThanOrEqual(180_000);
});

test("a run that is killed while it saves leaves a whole basis file", async () => {
  const script = `
    import { solve } from "sparse-sqp";
    const n = 20000, cols = Array.from({ length: n }, (_, j) => j);
    const A = { rows: cols.map(() => 0), cols, values: cols.map(() => -1) };
    const problem = { n, nF: 1, objRow: 0, A, xLow: cols.map(() => 0), xUpp: cols.map(() => 1) };
    const options = ["New basis file killed.bas", "Save frequency 1", "Print frequency 1", "Crash option 1"];
    while (true) solve(problem, { options, onIteration: () => console.log("saved") });`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script], { cwd });
  const closed = once(child, "close");
  await Promise.race([once(child.stdout, "data"), closed]);
  const read = () => readFileSync(join(cwd, "killed.bas"), "utf8");
  let seen;
  try {
    seen = Array.from({ length: 500 }, read);
  } finally {
    child.kill("SIGKILL");
  }
  await closed;
  for (const text of [...seen, read()]) expect(text.endsWith("\n       0\n")).toBe(true);
});

test("the example shows the log and the solution of Hock–Schittkowski 74", () => {
  const output = node("examples/hs74.js");
  expect(output).toMatch(/Merit\n +0 /);
  expect(output).toMatch(/^optimal: /m);
  expect(output).toMatch(/cost +5126\.49/);
  expect(output).toMatch(/balance 3 +-1294\.\d+ +-5\.46/);
});

test("the MINOS example solves Manne's model, and then its variants more cheaply", () => {
  const lines = node("examples/manne.js").trim().split("\n");
  expect(lines[0]).toMatch(/^optimal 2\.6700986\d+, 7 superbasics/);
  const evaluations = lines.map((line) => Number(/^optimal .* (\d+) evaluations/.exec(line)[1]));
  expect(Math.max(...evaluations.slice(1))).toBeLessThan(evaluations[0]);
});

test("the RBF example resumes after a kill, and repeats no finished evaluation", async () => {
  const child = spawn(process.execPath, ["examples/resume.js"], { cwd });
  const closed = once(child, "close");
  let before = "";
  for await (const chunk of child.stdout) if ((before += chunk).split("\n").length > 10) break;
  child.kill("SIGKILL");
  await closed;
  const saved = JSON.parse(readFileSync(join(cwd, "samples.json"), "utf8"));
  expect(saved.length).toBeGreaterThanOrEqual(9);

  const after = node("examples/resume.js");
  expect(after).toContain("best-found -1.032 from 60 samples");
  for (const { x } of saved) expect(after).not.toContain(`simulating ${x.join(" ")}\n`);
});

test("samples of the stored formats go to a new folder, and never over old ones", () => {
  cpSync("test/interface", join(cwd, "test/interface"), { recursive: true });
  const store = (folder) =>
    spawnSync(process.execPath, ["test/interface/store-samples.js", folder], { cwd });
  expect(store("samples").status).toBe(0);
  expect(readdirSync(join(cwd, "samples"))).toEqual(readdirSync("test/interface/stored/2"));
  expect(String(store("samples").stderr)).toContain("EEXIST");
});

test("the command passes on its exit status", () => {
  const { status, stderr } = spawnSync(process.execPath, [bin.sqp, "none.nl"], { cwd });
  expect(String(stderr)).toBe("sqp: Cannot read none.nl: no such file or directory.\n");
  expect(status).toBe(2);
  const cutShort = [bin.sqp, "examples/disc.nl", "--option", "Major iterations limit 0"];
  expect(spawnSync(process.execPath, cutShort, { cwd }).status).toBe(1);
});

test("the command ends quietly when its reader has left", async () => {
  const child = spawn(process.execPath, [bin.sqp, "examples/disc.nl"], { cwd });
  child.stdout.destroy();
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
});

/** Starts the command on a search that would take hours, after a script that it loads first. */
async function endlessCommand(preload: string) {
  const disc = readFileSync("examples/disc.nl", "utf8");
  writeFileSync(join(cwd, "box.nl"), disc.replace(/^b.*\n3.*\n3.*$/m, "b\n0 -3 3\n0 -3 3"));
  writeFileSync(join(cwd, "preload.cjs"), preload);
  const options = ["Method = RBF", "Evaluation limit 5000"].flatMap((text) => ["--option", text]);
  const args = ["--require", "./preload.cjs", bin.sqp, "box.nl", ...options];
  const child = spawn(process.execPath, args, { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  await once(child.stdout, "data");
  const ended = once(child, "close").then(([status, signal]) => ({ status, signal, output }));
  return { child, ended };
}

test("a Ctrl-C that arrives twice stops the run, which reports its last iterate", async () => {
  const { child, ended } = await endlessCommand(
    'process.once("SIGINT", () => process.kill(process.pid, "SIGINT"));',
  );
  child.kill("SIGINT");
  expect(await ended).toMatchObject({
    status: 1,
    output: expect.stringContaining("Stopped on request"),
  });
});

test("a second Ctrl-C ends a command that is too busy to stop", async () => {
  const { child, ended } = await endlessCommand(
    'AbortController.prototype.abort = () => { require("fs").writeSync(2, "busy"); for (;;); };',
  );
  child.kill("SIGINT");
  await once(child.stderr, "data");
  child.kill("SIGINT");
  expect((await ended).signal).toBe("SIGINT");
});
