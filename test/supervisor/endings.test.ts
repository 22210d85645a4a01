import { describe, expect, onTestFinished, test, vi } from "vitest";
import { expr, fromFunctions, solve } from "../../src/index.js";
import { Sqp } from "../../src/sqp/sqp.js";
import { dominates, isClearlyBetter } from "../../src/supervisor/best-point.js";
import { expectNear } from "../support/dense.js";
import { traced } from "../support/methods.js";
import { modelled } from "../support/models.js";
import { rosenbrock } from "../support/problems.js";

test("rows that are steep at the start are scaled anew, and SQP finishes", () => {
  const problem = modelled((model) => {
    const [x, y] = model.variables("x", 2, { lower: 0 });
    model.minimize(expr`${x} + ${y}`);
    model.constraint(expr`${y} >= 1 / (${x} + 0.2) - 0.4`);
    model.constraint(expr`${x} >= 1 / ${y}^2 - 0.4`);
    model.constraint(expr`5 / (${x} + ${y} + 0.2) >= 1`);
  });
  const result = traced(problem);
  expect(result).toMatchObject({ status: "optimal", methods: ["SQP"] });
  // The first two rows are active, so x = 1/y² − 0.4 and y³ + 5.4y² − 5y − 2 = 0.
  const y = 1.064215531;
  expectNear(result.x, [1 / y ** 2 - 0.4, y], 1e-5);
});

describe("a method that cycles", () => {
  /** Makes SQP report its first iterate again and again. */
  function cycle() {
    const { run } = Sqp.prototype;
    const spy = vi.spyOn(Sqp.prototype, "run").mockImplementationOnce(function* (start) {
      for (const event of run.call(this, start)) {
        yield event;
        while (event.kind === "major") {
          const exit = this.termination.judgeMajorCount();
          if (exit) return exit;
          this.iterate.advance(0);
          yield this.log.line(this.iterate.point.objective, 0, "");
        }
      }
    });
    onTestFinished(() => spy.mockRestore());
  }

  test("is dropped long before the limit, and another method has its turn", () => {
    cycle();
    const { status, x, methods, counts } = traced(rosenbrock(), {
      options: "Major iterations limit 1000",
    });
    expect([status, ...methods.slice(0, 2)]).toEqual(["optimal", "SQP", "Interior"]);
    expect(counts.major).toBeLessThan(300);
    expectNear(x, [1, 1], 1e-4);
  });

  test("is not told to raise a limit", () => {
    cycle();
    const { status, message, methods } = traced(rosenbrock(), {
      options: "Major iterations limit 40",
    });
    expect([status, methods]).toEqual(["limit", ["SQP"]]);
    expect(message).not.toContain("Raise the limit");
  });
});

test("a run that was getting on is told to raise its limit", () => {
  const { message } = solve(rosenbrock(), { options: "Major iterations limit 20" });
  expect(message).toContain("Raise the limit");
});

describe("the best point", () => {
  const rank = (objective, violation = 0) => ({
    objective,
    violation,
    isFeasible: violation === 0,
    slack: 0.01,
  });

  test.each([
    [rank(1), rank(2), true, true],
    [rank(1.995), rank(2), false, false],
    [rank(9), rank(2, 1), true, false],
    [rank(1, 1), rank(2), false, false],
    [rank(2, 1), rank(2, 3), true, true],
  ])("%j beside %j is better: %s, and in every way: %s", (a, b, isBetter, isInEveryWay) => {
    expect([isClearlyBetter(a, b), dominates(a, b)]).toEqual([isBetter, isInEveryWay]);
  });

  describe("of a run whose first step leaves a circle, and rises", () => {
    const problem = modelled((model) => {
      const [x, y] = model.variables("x", 2, { start: [0.6, 0.8] });
      model.minimize(expr`3 * (${x}^2 + ${y}^2 - 1) - ${x}`);
      model.constraint(expr`${x}^2 + ${y}^2 == 1`);
    });

    test("is returned at a limit", () => {
      const { status, x, objective, majors } = traced(problem, {
        options: "Major iterations limit 1",
      });
      expect(majors.at(-1).objective).toBeGreaterThan(0);
      expect(status).toBe("limit");
      expectNear([...x, objective], [0.6, 0.8, -0.6], 1e-12);
    });

    test("is not returned if the caller stops at an iterate", () => {
      const onIteration = (step) => step.kind === "major" && step.major === 1 && step.stop();
      const { status, x, majors } = traced(problem, { onIteration });
      expect(majors.at(-1).objective).toBeGreaterThan(0);
      expect([status, x]).toEqual(["stopped", majors.at(-1).x]);
    });
  });

  test("is where a run ends that no method can finish", () => {
    const objective = ([x, y]) => (x - 1) ** 2 + (y - 2) ** 2 + 1e-3 * Math.sin(1e9 * x * y);
    const result = traced(fromFunctions({ objective, x0: [3, 1] }));
    expect(result.methods).toEqual(["SQP", "Interior", "SQP"]);
    expect(result.success).toBe(false);
    expect(result.objective).toBeCloseTo(Math.min(...result.majors.map((m) => m.objective)), 4);
    expect(result.objective).toBeCloseTo(objective(result.x), 12);
  });
});

describe.each(["SQP", "Interior", "MINOS", "GRG"])("%s", (method) => {
  const options = `Method ${method}`;

  test("names the variable that runs down an endless valley", () => {
    // Along xy = 1 the objective falls towards 1, and never gets there.
    const problem = modelled((model) => {
      const [y, x] = [model.variable("y", { start: 1 }), model.variable("x", { start: 2 })];
      model.minimize(expr`1 + (${x} * ${y} - 1)^2 + ${y}^2`);
    });
    const { status, message, objective, methods } = traced(problem, { options });
    expect([status, methods[0]]).toEqual(["numerical-difficulty", method]);
    expect(message).toMatch(/valley .* variable 1 \("x"\) keeps growing/);
    expect(objective).toBeCloseTo(1, 4);
  });

  test.each(method === "Interior" ? [1] : [1, 3, 25])(
    "leaves the origin of %i products ab = 0",
    (pairs) => {
      // Each pair costs 8 at the origin, and 4 at (2, 0) or (0, 2).
      const problem = modelled((model) => {
        const [a, b] = ["a", "b"].map((name) => model.variables(name, pairs, { lower: 0 }));
        a.forEach((v, k) => model.constraint(expr`${v} * ${b[k]} == 0`));
        model.minimize(expr`sum(${[...a, ...b].map((v) => expr`(${v} - 2)^2`)})`);
      });
      // With its own evaluate, the products are not taken for pairs.
      const result = traced(
        { ...problem, evaluate: (request) => problem.evaluate(request) },
        { options },
      );
      expect(result).toMatchObject({ status: "optimal", methods: [method] });
      expect(result.objective).toBeCloseTo(4 * pairs, 4);
    },
  );
});
