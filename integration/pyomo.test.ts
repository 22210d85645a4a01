// Pyomo itself calls the built command. PYOMO_PYTHON names a Python that has it.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { afterAll, beforeEach, expect, test } from "vitest";

const python = process.env.PYOMO_PYTHON ?? "python3";
const hasPyomo = spawnSync(python, ["-c", "import pyomo"]).status === 0;
const MISSING = `${python} cannot import Pyomo. Set PYOMO_PYTHON to a Python that can.`;

const folder = mkdtempSync(join(tmpdir(), "sparse-sqp-pyomo-"));
symlinkSync(resolve("dist/sqp.js"), join(folder, "sqp"));
afterAll(() => rmSync(folder, { recursive: true }));

// The default reporter counts skipped tests, but does not say why.
if (!hasPyomo && !process.env.CI) process.stderr.write(`Pyomo's tests are skipped: ${MISSING}\n`);
beforeEach(({ skip }) => {
  if (!hasPyomo && process.env.CI) throw new Error(MISSING);
  skip(!hasPyomo, MISSING);
});

function solve(request) {
  const args = [resolve("integration/pyomo_client.py"), JSON.stringify(request)];
  const env = { ...process.env, PATH: folder + delimiter + process.env.PATH };
  const output = execFileSync(python, args, {
    cwd: folder,
    env,
    encoding: "utf8",
    timeout: 60_000,
  });
  // Pyomo's own warnings come first.
  return JSON.parse(output.trimEnd().split("\n").at(-1));
}

const near = (value) => expect.closeTo(value, 4);

test.each([
  [false, 1],
  [true, -1],
])("reads the solution and all multipliers, with maximize = %s", (maximize, sign) => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  const answer = solve({ maximize });
  expect(answer.version.slice(0, 3).join(".")).toBe(version);
  expect(answer).toMatchObject({
    condition: "optimal",
    objective: near(-13 * sign),
    values: { x: near(1), y: near(2), z: near(3) },
    dual: { budget: near(-sign) },
    rc: { x: near(3 * sign), y: near(-4 * sign), z: near(0) },
    lower_bound_duals: { x: near(3 * sign), y: 0, z: near(0) },
    upper_bound_duals: { x: 0, y: near(-4 * sign), z: near(0) },
  });

  // Each multiplier foretells what moving its bound does to the objective.
  const [low, cap, total] = [1e-3, 2e-3, 4e-3];
  const moved = solve({ maximize, data: { low: 1 + low, cap: 2 + cap, total: 10 + total } });
  const { rc, dual } = answer;
  expect(moved.objective - answer.objective).toEqual(
    near(rc.x * low + rc.y * cap + dual.budget * total),
  );
});

test.each([
  [{ "Major iterations limit": 0 }, "maxIterations"],
  [{ major_iterations_limit: 0, "Verify level": -1 }, "maxIterations"],
  [{ "Hessian full memory": "", "Major iterations": 0 }, "maxIterations"],
  [{ outlev: 0, wantsol: 1, objno: 1, version: "", Method: "Interior" }, "optimal"],
])("passes the options %j", (options, condition) => {
  expect(solve({ options })).toMatchObject({ condition });
});

test.each(["", true, null])("passes a keyword with the value %j", (value) => {
  const options = { "Feasible point": value, "Print file": "the run.out" };
  expect(solve({ options }).message).toMatch(/feasible point/i);
  expect(readFileSync(join(folder, "the run.out"), "utf8")).toContain("budget");
  rmSync(join(folder, "the run.out"));
});

test.each([
  ["crossed_variable", "infeasible", 200, 'Variable "x" has the lower bound 6'],
  ["crossed_row", "infeasible", 200, 'Row "window" has the lower bound 3'],
  ["infeasible", "infeasible", 200, "budget"],
  ["unbounded", "unbounded", 300, "without limit"],
  ["ordered_set", "internalSolverError", 500, "SOS"],
])("learns what is wrong with the model %s", (name, condition, code, reason) => {
  expect(solve({ name })).toMatchObject({
    condition,
    code,
    message: expect.stringContaining(reason),
  });
});

test("solves a complementarity condition that mpec.nl has written", () => {
  // With y = 0 the objective is -1, and with z = 0 it is at best 5.
  expect(solve({ name: "complementarity" })).toMatchObject({
    condition: "optimal",
    objective: near(-1),
    values: { x: near(1), y: near(0), z: near(3) },
  });
});

test("solves equations under a constant objective, with no warning", () => {
  const { values, message } = solve({ name: "constant" });
  expect(values.x).toEqual(near(1.5));
  expect(message).not.toContain("Warning");
});

test.each([
  [false, -1],
  [true, 1],
])("keeps the integers of a nonlinear model, with maximize = %s", (maximize, sign) => {
  // With x = 3 the sum is only 3 + √3.5.
  const y = Math.sqrt(8.5);
  expect(solve({ name: "batches", maximize, options: { integers: 1 } })).toMatchObject({
    condition: "optimal",
    objective: near(sign * (2 + y)),
    values: { x: 2, y: near(y) },
    dual: { disc: near(sign / (2 * y)) },
  });
  expect(solve({ name: "batches", maximize }).values.x).toEqual(near(2.5));
});
