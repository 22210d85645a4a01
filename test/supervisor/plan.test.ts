import { describe, expect, onTestFinished, test, vi } from "vitest";
import { FirstPoint } from "../../src/globalization/first-point.js";
import { Bfgs } from "../../src/hessian/bfgs.js";
import { LimitedMemoryBfgs } from "../../src/hessian/limited-memory.js";
import { expr, fromFunctions, fromResiduals, solve } from "../../src/index.js";
import { Analyses } from "../../src/kkt/analyses.js";
import { KktSystem } from "../../src/kkt/system.js";
import { decay } from "../least-squares/problems.js";
import { traced } from "../support/methods.js";
import { modelled, oscillator } from "../support/models.js";
import { hs74 } from "../support/problems.js";

function spyOn(Class, name) {
  const spy = vi.spyOn(Class.prototype, name);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

describe("the first method finishes", () => {
  const large = oscillator(60);
  test.each(
    [
      ["a small problem", hs74(), [], "SQP"],
      ["a small problem", hs74(), "Method Interior", "Interior"],
      ["a small problem", hs74(), "Method MINOS", "MINOS"],
      ["a small problem", hs74(), "Method GRG", "GRG"],
      ["a large problem", large, [], "Interior"],
      ["a large problem", large, "Method SQP", "SQP"],
      ["a large problem", large, "Superbasics limit 500", "SQP"],
      ["a fit", fromResiduals(decay()), [], "Levenberg-Marquardt"],
      ["a fit", fromResiduals(decay()), "Major step limit 1", "SQP"],
    ].map(([name, problem, options, method]) => ({ name, problem, options, method })),
  )("$name with $options: $method", ({ problem, options, method }) => {
    expect(traced(problem, { options })).toMatchObject({ status: "optimal", methods: [method] });
  });

  test("a warm start goes to SQP, whatever suits the problem", () => {
    const warm = traced(large, { start: solve(large), options: "Method Interior" });
    expect(warm).toMatchObject({ status: "optimal", methods: ["SQP"] });
    expect(warm.counts.major).toBeLessThan(3);
  });
});

/** Each x is least at 1, where Newton's steps on so flat a power come slowly. */
const flat = (power, start) =>
  modelled((model) => {
    const x = model.variables("x", 200, { start });
    model.minimize(expr`sum(${x.map((v) => expr`(${v} - 1)^2 + (${v} - 1)^${power}`)})`);
  });

test("SQP hands a warm start that is far off to the interior method", () => {
  const problem = flat(12, 9);
  const start = solve(problem, { options: "Major iterations limit 0" });
  const result = traced(problem, { start });
  expect(result).toMatchObject({ status: "optimal", methods: ["SQP", "Interior"] });
  expect(result.objective).toBeCloseTo(0, 8);
});

test("the interior method leaves it to SQP to find a problem infeasible", () => {
  const problem = modelled((model) => {
    const [x, y] = model.variables("x", 2, { start: [1, 2] });
    model.minimize(expr`${x} + ${y}`);
    model.constraint(expr`${x}^2 + ${y}^2 <= -1`);
  });
  const result = traced(problem, { options: "Method Interior" });
  expect(result).toMatchObject({ status: "infeasible", methods: ["Interior", "SQP"] });
  expect(result.sInf).toBeCloseTo(1, 5);
});

describe("where factors are dear", () => {
  const costing = (work) =>
    spyOn(Analyses, "estimate").mockImplementation(function* () {
      yield* [];
      return { work, nonzeros: 1 };
    });

  test("limited memory goes first", () => {
    costing(1e12);
    const result = traced(flat(4, 2));
    expect(result).toMatchObject({ status: "optimal", methods: ["SQP"] });
    expect(result.counts.hessians).toBeUndefined();
    expect(result.objective).toBeCloseTo(0, 8);
  });

  test("a method that was asked for still runs", () => {
    costing(1e12);
    expect(traced(flat(4, 2), { options: "Method Interior" }).methods).toEqual(["Interior"]);
  });
});

describe("where memory runs out", () => {
  const refuse = () => {
    throw new RangeError("Array buffer allocation failed");
  };

  test("limited memory takes over, with a warning", () => {
    spyOn(KktSystem, "factorize").mockImplementationOnce(refuse);
    const updates = spyOn(Bfgs, "update");
    const result = traced(flat(4, 2));
    expect(result).toMatchObject({ status: "optimal", methods: ["Interior", "SQP"] });
    expect(updates).toHaveBeenCalled();
    expect(result.objective).toBeCloseTo(0, 8);
    expect(result.warnings).toEqual([expect.stringContaining("would not fit in memory")]);
  });

  test("full memory that would take 80 GB gives way to limited memory, with a warning", () => {
    const updates = spyOn(LimitedMemoryBfgs, "update");
    const problem = fromFunctions({
      objective: (x) => x.reduce((sum, v, j) => sum + (1 + (j % 2)) * (v - 1) ** 2, 0),
      gradient: (x) => x.map((v, j) => 2 * (1 + (j % 2)) * (v - 1)),
      x0: new Float64Array(100_000),
    });
    const { status, x, warnings } = solve(problem, { options: "Hessian full memory" });
    expect(status).toBe("optimal");
    expect(updates).toHaveBeenCalled();
    expect(x.every((v) => Math.abs(v - 1) < 1e-5)).toBe(true);
    expect(warnings).toEqual([expect.stringContaining("limited-memory Hessian")]);
  });

  test("the run ends at a limit if that fails too", () => {
    spyOn(Bfgs, "update").mockImplementation(refuse);
    const { status, message, objective } = solve(hs74());
    expect([status, Number.isFinite(objective)]).toEqual(["limit", true]);
    expect(message).toContain("too little memory");
  });

  test("another RangeError is not taken for that", () => {
    spyOn(KktSystem, "factorize").mockImplementation(() => (1).toFixed(-1));
    expect(() => solve(flat(4, 2))).toThrow(RangeError);
  });
});

describe("a square system that starts at a local minimum of its violations", () => {
  // The first row is violated more on both sides of x = 0. At its roots, x² is the golden ratio.
  const problem = modelled((model) => {
    const [x, y] = model.variables("x", 2);
    model.constraint(expr`${x}^4 - ${x}^2 == 1`);
    model.constraint(expr`${y} + ${y}^3 - 2 * ${x}^2 + 2 * ${x}^4 == 2`);
  });

  test("is solved from a new start", () => {
    const starts = spyOn(FirstPoint, "beside");
    const { status, x, methods } = traced(problem);
    expect([status, methods.at(-1)]).toEqual(["feasible", "Interior"]);
    // The restarts from a degenerate optimum move by far less than the variables' size.
    expect(starts.mock.calls.some(([, distance]) => distance > 1)).toBe(true);
    expect(x[0] ** 2).toBeCloseTo((1 + Math.sqrt(5)) / 2, 5);
    expect(x[1]).toBeCloseTo(0, 5);
  });

  test("is infeasible to SQP alone, which makes no new start", () => {
    expect(solve(problem, { options: "Method SQP" }).status).toBe("infeasible");
  });
});
