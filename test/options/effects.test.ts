import { describe, expect, onTestFinished, test, vi } from "vitest";
import { solve } from "../../src/index.js";
import { Demand } from "../../src/core/notes.js";
import { coordinates, dot, expectNear, maxNorm } from "../support/dense.js";
import { observe } from "../support/notes.js";
import {
  hs74,
  linear,
  rosenbrock,
  smooth,
  watched,
  withoutDerivatives,
} from "../support/problems.js";
import { draws, times } from "../support/random.js";

/** The result, with the major iterations and the points that were evaluated. */
function run(original, ...options) {
  const { problem, points } = original.evaluate ? watched(original) : { problem: original };
  const majors = [];
  const onIteration = (step) => step.kind === "major" && majors.push({ ...step, x: [...step.x] });
  return { ...solve(problem, { options, onIteration }), majors, points };
}

const distance = (x, y) => maxNorm(x.map((value, j) => value - y[j]));
const flagged = ({ majors }, flag) => majors.filter(({ flags }) => flags.includes(flag)).length;
const squares = (x) => dot(x, x);
const onCircle = () => smooth(([x, y]) => x + y, [2, 0.5], [[2, squares, 2]]);

describe("the problem's meaning", () => {
  const segment = linear([1], [[1, [1], 3]]);

  test("Minimize, Maximize and Feasible point", () => {
    expect(run({ ...segment, maximize: true }, "Minimize").x).toEqual([1]);
    expect(run(segment, "Maximize").x).toEqual([3]);
    const feasible = run({ ...segment, x0: [2] }, "Feasible point");
    expect(feasible).toMatchObject({ status: "feasible", x: [2] });
  });

  test("Infinite bound size", () => {
    const problem = linear([-1], [], { xUpp: [1e6] });
    expect(run(problem).x).toEqual([1e6]);
    expect(run(problem, "Infinite bound size 1e6").status).toBe("unbounded");
  });

  test("Defaults", () => {
    expect(run(segment, "Maximize", "Defaults").x).toEqual([1]);
  });
});

describe("tolerances", () => {
  test("Major optimality tolerance", () => {
    const problem = smooth(([x, y]) => 1 + (x - 1) ** 4 + (x - y) ** 2, [3, -2]);
    const [loose, tight] = [1e-2, 1e-8].map((r) => run(problem, `Major optimality tolerance ${r}`));
    expect([loose.status, tight.status]).toEqual(["optimal", "optimal"]);
    expect(loose.optimality).toBeGreaterThan(1e-8);
    expect(tight.optimality).toBeLessThanOrEqual(1e-8);
  });

  test("Major feasibility tolerance", () => {
    const error = (r) =>
      Math.abs(run(onCircle(), "Feasible point", `Major feasibility tolerance ${r}`).F[1] - 2);
    expect(error(0.1)).toBeGreaterThan(1e-6);
    expect(error(1e-12)).toBeLessThanOrEqual(2e-12);
  });

  test("Minor feasibility tolerance", () => {
    const problem = linear([1], [[1.0001, [1], 2]], { xUpp: [1] });
    expect(run(problem).status).toBe("infeasible");
    expect(run(problem, "Minor feasibility tolerance 1e-3").status).toBe("optimal");
  });

  test("Minor optimality tolerance", () => {
    const problem = linear([1, -1e-5], [[-Infinity, [1, 1], 1]], { xLow: [0, 0] });
    const others = ["Scale option 0", "Crash option 0"];
    expect(run(problem, ...others).x).toEqual([0, 1]);
    expect(run(problem, ...others, "Minor optimality tolerance 0.1").x).toEqual([0, 0]);
  });

  test.each(["Unbounded objective", "Unbounded step size"])("%s", (keyword) => {
    const problem = smooth(([x]) => x * (Math.log(x / 1000) - 1), [1], [], { xLow: [1] });
    expect(run(problem).x[0]).toBeCloseTo(1000, -1);
    const { status, message } = run(problem, `${keyword} 10`);
    expect([status, message]).toEqual(["unbounded", expect.stringContaining(keyword)]);
  });
});

describe("limits", () => {
  /** Every variable starts on a bound, and must leave it. */
  const climb = () => {
    const cost = (x) => x.reduce((sum, value, j) => sum + (value - 1 - j / 10) ** 2, 0);
    return smooth(cost, Array(20).fill(0), [], { xLow: Array(20).fill(0) });
  };

  test.each([
    ["Major iterations limit", "major"],
    ["Iterations limit", "minor"],
    ["Evaluation limit", "evaluations"],
  ])("%s", (keyword, count) => {
    const { status, counts } = run(rosenbrock(), `${keyword} 5`);
    expect([status, counts[count]]).toEqual(["limit", 5]);
  });

  test("Time limit", () => {
    let now = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
    onTestFinished(() => clock.mockRestore());
    const evaluate = (request) => {
      now += 1000;
      rosenbrock().evaluate(request);
    };
    const { status, counts } = run({ ...rosenbrock(), evaluate }, "Time limit 4.5");
    expect([status, counts.evaluations]).toEqual(["limit", 5]);
  });

  test.each(["Minor iterations limit", "New superbasics limit"])("%s", (keyword) => {
    const [free, limited] = [run(climb()), run(climb(), `${keyword} 3`)];
    expect(limited.majors[0].nS).toBeLessThan(free.majors[0].nS / 2);
    expect(limited.status).toBe("optimal");
    expectNear(limited.x, free.x, 1e-4);
  });

  test("Superbasics limit", () => {
    expect(run(climb()).nS).toBe(20);
    expect(run(climb(), "Superbasics limit 4")).toMatchObject({ status: "limit", nS: 4 });
  });
});

describe("major iterations", () => {
  test("Major step limit", () => {
    const firstMove = (...options) => {
      const { points } = run(rosenbrock(), "Verify level -1", ...options);
      return distance(points[1], points[0]) / (1 + maxNorm(points[0]));
    };
    expect(firstMove()).toBeGreaterThan(0.1);
    expect(firstMove("Major step limit 0.01")).toBeCloseTo(0.01, 10);
  });

  test("Linesearch tolerance", () => {
    const effort = (r) => {
      const { counts } = run(rosenbrock(), `Linesearch tolerance ${r}`);
      return counts.evaluations / counts.major;
    };
    expect(effort(0.01)).toBeGreaterThan(1.3 * effort(0.9));
  });

  test("Derivative linesearch and Nonderivative linesearch", () => {
    const gradients = (keyword) => {
      let count = 0;
      const evaluate = (request) => {
        count += request.needG ? 1 : 0;
        rosenbrock().evaluate(request.needG ? request : { ...request, G: [] });
      };
      const { x, counts } = run({ ...rosenbrock(), evaluate }, keyword, "Second look no");
      expectNear(x, [1, 1], 1e-4);
      return count - counts.major;
    };
    expect(gradients("Nonderivative linesearch")).toBeLessThanOrEqual(1);
    expect(gradients("Derivative linesearch")).toBeGreaterThan(1);
  });

  test("Elastic weight", () => {
    // The multiplier is far above the low weight, so breaking the row pays at first.
    const problem = smooth(([x]) => -x, [0], [[-Infinity, ([x]) => 0.01 * (x + x ** 3), 0]]);
    const [low, high] = [0.01, 1e6].map((weight) => run(problem, `Elastic weight ${weight}`));
    const farthest = ({ majors }) => maxNorm(majors.map(({ x }) => x[0]));
    expect(farthest(low)).toBeGreaterThan(0.1);
    expect(farthest(high)).toBeLessThan(1e-6);
    expect([low.status, low.x[0]]).toEqual(["optimal", expect.closeTo(0, 3)]);
  });

  test("Violation limit", () => {
    const problem = smooth(([x]) => -x, [0], [[-Infinity, ([x]) => x ** 4, 0.01]]);
    const worst = (limit) => {
      const { majors, status } = run(problem, `Violation limit ${limit}`);
      expect(status).toBe("optimal");
      return Math.max(...majors.map(({ x }) => x[0] ** 4 - 0.01));
    };
    expect(worst(1e6)).toBeGreaterThan(0.01);
    expect(worst(0.01)).toBeLessThanOrEqual(0.01);
  });

  test.each([
    [1, [0, 2.5]],
    [2, [1, 2]],
  ])("Proximal point method %i", (norm, nearest) => {
    const line = { nF: 2, A: coordinates([[], [1, 2]]), FLow: [0, 5], FUpp: [0, 5] };
    const problem = smooth(squares, [0, 0], [], { ...line, G: { rows: [0, 0], cols: [0, 1] } });
    expectNear(run(problem, `Proximal point method ${norm}`).points[0], nearest, 1e-2);
  });

  test("Hessian full memory, Hessian limited memory and Hessian updates", () => {
    const bowl = (x) => x.reduce((sum, value, j) => sum + 3 ** j * (value - x[0] / 2 - 1) ** 2, 0);
    const majors = (...options) => {
      const { counts, objective } = run(smooth(bowl, Array(8).fill(0)), ...options);
      expect(objective).toBeCloseTo(0, 6);
      return counts.major;
    };
    const forgetful = majors("Hessian limited memory", "Hessian updates 1");
    expect(majors("Hessian limited memory", "Hessian updates 30")).toBeLessThan(forgetful);
    expect(majors("Hessian full memory")).toBeLessThan(forgetful);
  });

  test.each(["Hessian frequency", "Hessian updates"])("%s resets a full Hessian", (keyword) => {
    expect(flagged(run(rosenbrock()), "R")).toBe(0);
    expect(flagged(run(rosenbrock(), `${keyword} 5`), "R")).toBeGreaterThan(2);
  });
});

describe("derivatives", () => {
  const parabola = withoutDerivatives(smooth(([x]) => (x - 1) ** 2, [3]));
  const firstStep = (...options) => run(parabola, ...options).points[1][0] - 3;

  test("Derivative option", () => {
    expect(run(withoutDerivatives(hs74()), "Derivative option 0").status).toBe("optimal");
    expect(run(withoutDerivatives(hs74()), "Derivative option 1").status).toBe(
      "undefined-function",
    );
  });

  test("Difference interval", () => {
    expect(firstStep("Difference interval 1e-3")).toBeCloseTo(1e-3 * (1 + 3), 12);
  });

  test("Central difference interval", () => {
    const { points } = run(parabola, "Central difference interval 0.01");
    for (const side of [0.98, 1.02]) expect(points).toContainEqual([expect.closeTo(side, 4)]);
  });

  test("Function precision", () => {
    const ratio = firstStep("Function precision 1e-6") / firstStep("Function precision 1e-10");
    expect(ratio).toBeCloseTo(100, 3);
  });

  test("Verify level", () => {
    const cost = (level) =>
      run(rosenbrock(6), `Verify level ${level}`, "Major iterations limit 0").counts.evaluations;
    expect([-1, 0, 3].map(cost)).toEqual([1, 2, 7]);
  });
});

describe("the simplex method and its basis", () => {
  /** A bounded LP with 40 equality rows, in columns whose sizes span `orders` powers of ten. */
  function program(orders = 1) {
    const draw = draws(1);
    const sizes = times(80, () => 10 ** draw.real(0, orders));
    const entry = (size) =>
      draw.chance(0.12) ? size * draw.nonzero() * 10 ** draw.real(-1, 0) : 0;
    const inside = sizes.map((size) => draw.real(1, 2) / size);
    const rows = times(40, () => sizes.map(entry));
    return linear(
      sizes.map((size) => size * draw.real(0, 1)),
      rows.map((row) => [dot(row, inside), row, dot(row, inside)]),
      { xLow: times(80, () => 0) },
    );
  }

  /** Observes a run that must reach the same optimum as one with no options. */
  function seen(options, problem = program()) {
    const observed = observe(problem, options);
    expect(observed.reason).toBe("optimal");
    expectNear([observed.objective], [solve(problem).objective], 1e-6);
    return observed;
  }

  const largest = ({ factors }, field) => Math.max(...factors.map((factor) => factor[field]));
  const demands = ({ factors }, why) => factors.filter(({ demand }) => demand === why).length;
  const columnsIn = ({ crash }) => (crash ? crash.unit + crash.double + crash.triangle : 0);

  test("Crash option", () => {
    expect(columnsIn(seen("Crash option 0"))).toBe(0);
    for (const k of [1, 2, 3]) expect(columnsIn(seen(`Crash option ${k}`))).toBeGreaterThan(5);
  });

  test("Crash tolerance", () => {
    expect(seen("Crash tolerance 0.9").crash).not.toEqual(seen("Crash tolerance 0").crash);
  });

  test("Scale option", () => {
    const [none, some, all] = [0, 1, 2].map((k) => seen(`Scale option ${k}`, program(5)));
    expect(new Set(none.scales)).toEqual(new Set([1]));
    expect(largest(none, "largestEntry")).toBeGreaterThan(1e3);
    expect(largest(some, "largestEntry")).toBeLessThan(2);
    expect(largest(all, "largestEntry")).toBeLessThan(2);
    const far = linear([1, 1], [[1e6, [1, 2], 1e6]], { xLow: [0, 0] });
    expect(seen("Scale option 2", far).scales[2]).toBeGreaterThan(1e5);
    expect(seen("Scale option 1", far).scales[2]).toBeLessThan(10);
  });

  test("Scale tolerance", () => {
    const [hasty, patient] = [0.01, 0.999].map((r) => seen(`Scale tolerance ${r}`, program(5)));
    expect(hasty.scales).not.toEqual(patient.scales);
  });

  test("Partial price", () => {
    const firstToEnter = (segments) => {
      const cost = times(400, (j) => (j === 200 ? -9 : -1));
      const problem = linear(cost, [[0, cost.map(() => 1), 1]], { xLow: cost.map(() => 0) });
      const options = [`Partial price ${segments}`, "Crash option 0", "Scale option 0"];
      return seen(options, problem).minors[0].entering;
    };
    expect(firstToEnter(1)).toBe(200);
    expect(firstToEnter(10)).not.toBe(200);
  });

  test("Pivot tolerance", () => {
    const rows = [
      [-Infinity, [1e-4], 1e-4],
      [-Infinity, [1], 1.001],
    ];
    const problem = linear([-1], rows, { xLow: [0] });
    const pivot = (...options) => {
      const { minors } = observe(problem, ["Scale option 0", "Crash option 0", ...options]);
      return Math.abs(minors[0].pivot);
    };
    expect(pivot()).toBe(1e-4);
    expect(pivot("Pivot tolerance 1e-2")).toBe(1);
  });

  test("Expand frequency sets the least step at a degenerate vertex", () => {
    const problem = linear([-1, 0], [[-Infinity, [1, -1], 0]], { xLow: [0, 0], xUpp: [2, 1] });
    const step = (k) => seen([`Expand frequency ${k}`, "Crash option 0"], problem).minors[0].step;
    expect(step(10) / step(1000)).toBeCloseTo(100, 3);
  });

  test("Factorization frequency", () => {
    const [often, seldom] = [2, 100].map((k) => seen(`Factorization frequency ${k}`));
    expect(often.factors.length).toBeGreaterThan(3 * seldom.factors.length);
  });

  /** Unscaled rows with entries near 1e9 and sums of zero, on which rounding is plain to see. */
  function seenUnscaled(option) {
    const draw = draws(1);
    const rows = times(15, () => {
      const row = times(29, () => (draw.chance(0.3) ? 1e9 * draw.nonzero() : 0));
      return [0, [...row, -row.reduce((a, b) => a + b)], 0];
    });
    const bounds = { xLow: times(30, () => 0.5), xUpp: times(30, () => 2) };
    const options = [option, "Scale option 0", "Crash option 0", "Iterations limit 100"];
    return observe(linear(draw.vector(30), rows, bounds), options);
  }

  test("Check frequency", () => {
    const alarms = (k) => demands(seenUnscaled(`Check frequency ${k}`), Demand.Residual);
    expect(alarms(0)).toBe(0);
    expect(alarms(1)).toBeGreaterThan(0);
  });

  const OFTEN = "Factorization frequency 3";

  test("LU factor tolerance", () => {
    // A singleton's pivot changes no other entry, so the tolerance does not bind its multipliers.
    const multiplier = (r) => largest(seen([OFTEN, `LU factor tolerance ${r}`]), "largestL");
    expect(multiplier(100)).toBeGreaterThan(2 * multiplier(1.1));
  });

  test("LU update tolerance", () => {
    // The first update puts 1e8 above a pivot of 1, and the second must eliminate it.
    const rows = [
      [-Infinity, [1e8, 0], 3e8],
      [-Infinity, [1, -1], 1],
    ];
    const problem = linear([-1, 0], rows, { xLow: [0, 0] });
    const refusals = (r) =>
      demands(
        seen([`LU update tolerance ${r}`, "Scale option 0", "Crash option 0"], problem),
        Demand.Unstable,
      );
    expect(refusals(1)).toBeGreaterThan(refusals(100));
  });

  test("LU density tolerance", () => {
    const dense = (r) => largest(seen([OFTEN, `LU density tolerance ${r}`]), "dense");
    expect(dense(0.05)).toBeGreaterThan(dense(1));
  });

  describe("LU singularity tolerance", () => {
    const nearlyParallel = linear(
      [1, 0],
      [
        [2, [1, 1], 2],
        [2.001, [1, 1.001], 2.001],
      ],
    );
    const seenWith = (r) =>
      observe(nearlyParallel, [`LU singularity tolerance ${r}`, "Iterations limit 1000"]);

    test("decides which bases are singular", () => {
      const isSingular = (r) => seenWith(r).factors.some(({ rank }) => rank < 2);
      expect([1e-10, 0.01].map(isSingular)).toEqual([false, true]);
    });

    test("does not make the method return to a singular basis for ever", () => {
      expect(seenWith(0.01).reason).not.toBe("minor-limit");
    });
  });

  test("LU partial, rook and complete pivoting each choose other pivots", () => {
    const lengths = ["partial", "rook", "complete"].map((kind) => {
      const { factors } = seen([OFTEN, `LU ${kind} pivoting`, "LU factor tolerance 2"]);
      expect(factors[0].pivoting).toBe(kind);
      return factors.map(({ lengthL, lengthU }) => [lengthL, lengthU]).join();
    });
    expect(new Set(lengths).size).toBe(3);
  });
});
