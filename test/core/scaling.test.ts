import { afterEach, describe, expect, test, vi } from "vitest";
import { staleRowFactors } from "../../src/core/scaling/scaling.js";
import { StandardForm } from "../../src/core/standard-form.js";
import { expr, readNl, solve } from "../../src/index.js";
import { NonlinearPresolve } from "../../src/transform/presolve/presolve.js";
import { expectNear } from "../support/dense.js";
import { modelled } from "../support/models.js";
import { started } from "../support/parts.js";
import { times } from "../support/random.js";

afterEach(() => vi.restoreAllMocks());

/** Solves, and gives the factors of each change of scales, for the variables and then the rows. */
function rescalings(problem, options = []) {
  const changes = [];
  const { rescale } = StandardForm.prototype;
  const spy = vi.spyOn(StandardForm.prototype, "rescale");
  spy.mockImplementation(function (factors, objective) {
    changes.push([...factors.subarray(0, this.n + this.m)]);
    return rescale.call(this, factors, objective);
  });
  const result = solve(problem, { options });
  spy.mockRestore();
  return { result, changes };
}

describe("the suffix scaling_factor", () => {
  /** Minimizes Σ (xⱼ − j − 1)², with the first `fixed` variables fixed at their optimum. */
  function model(n, suffix, fixed = 0) {
    const header = ["g3 1 1 0", `${n} 0 1 0 0`, "0 1", "0 0", `0 ${n} 0`, "0 0 0 1", "0 0 0 0 0"];
    const lines = [
      [...header, `0 ${n}`, "0 0", "0 0 0 0 0"],
      suffix,
      ["O0 0", "o54", n, ...times(n, (j) => `o5\no0\nv${j}\nn${-j - 1}\nn2`)],
      ["b", ...times(n, (j) => (j < fixed ? `4 ${j + 1}` : "3"))],
      [`k${n - 1}`, ...times(n - 1, () => 0)],
      [`G0 ${n}`, ...times(n, (j) => `${j} 0`)],
    ];
    return readNl(`${lines.flat().join("\n")}\n`);
  }

  function scalesOf(problem, options) {
    const { result, changes } = rescalings(problem, options);
    expect(result.status).toBe("optimal");
    expectNear(
      result.x,
      times(problem.n, (j) => j + 1),
      1e-6,
    );
    return changes[0];
  }

  test.each([
    ["real", ["S4 2 scaling_factor", "0 0.125", "2 30"], [8, 1, 1 / 32]],
    ["integer", ["S0 1 scaling_factor", "1 4"], [1, 1 / 4, 1]],
  ])("with %s values, scales by the power of two nearest to each inverse", (_, suffix, scales) => {
    expect(scalesOf(model(3, suffix))).toEqual(scales);
  });

  test.each([
    ["another name", ["S4 1 priority", "0 0.125"], []],
    ["values that are no size", ["S4 3 scaling_factor", "0 0", "1 -4", "2 1e30"], []],
    ["the objective's", ["S6 1 scaling_factor", "0 0.125"], []],
    ["a Scale option", ["S4 1 scaling_factor", "0 0.125"], ["Scale option 0"]],
  ])("scales nothing for %s", (_, suffix, options) => {
    expect(scalesOf(model(3, suffix), options)).toBeUndefined();
  });

  test("follows its variable through presolve, and through a copy of the problem", () => {
    const attempts = vi.spyOn(NonlinearPresolve, "attempt");
    const scales = scalesOf({ ...model(50, ["S4 1 scaling_factor", "12 0.125"], 10) });
    expect(attempts.mock.results[0].value.problem.n).toBe(40);
    expect(scales).toEqual(times(40, (j) => (j === 2 ? 8 : 1)));
  });
});

describe("stale row scales", () => {
  /** The row eˣ = 2 is steep at the start, and flat at the answer. */
  const problem = {
    n: 2,
    nF: 2,
    objRow: 0,
    G: "dense",
    x0: [30, 0],
    FLow: [-Infinity, 2],
    FUpp: [Infinity, 2],
    evaluate({ x: [x, y], f, G }) {
      f.set([(y - x) ** 2, Math.exp(x)]);
      G.set([2 * (x - y), 2 * (y - x), Math.exp(x), 0]);
    },
  };

  function factorsAt(x, scale) {
    const { form, pointAt } = started(problem);
    form.rescale(Float64Array.of(1, 1, scale), 1);
    const terms = Float64Array.of(Math.exp(x) / scale);
    const factors = staleRowFactors(form, pointAt([x, 0]), terms, 1e-6);
    return factors && [...factors];
  }

  test("a row that has flattened gets back what it no longer needs", () => {
    expect(factorsAt(Math.log(16), 2 ** 40)).toEqual([1, 1, 2 ** -36]);
  });

  test("a row gets back no more than was taken from it", () => {
    expect(factorsAt(-10, 2 ** 40)).toEqual([1, 1, 2 ** -40]);
  });

  test.each([
    ["is still steep", 27, 2 ** 40],
    ["holds", Math.LN2, 2 ** 40],
    ["was hardly scaled", -10, 2 ** 10],
  ])("a row that %s keeps its scale", (_, x, scale) => {
    expect(factorsAt(x, scale)).toBeUndefined();
  });

  test.each(["SQP", "Interior"])("are renewed in a run of %s", (method) => {
    const { result, changes } = rescalings(problem, [`Method ${method}`]);
    const [first, ...later] = changes.map(([, , row]) => row);
    expect(first).toBeGreaterThan(1e10);
    expect(Math.min(...later)).toBeLessThan(1e-4);
    expect(result.status).toBe("optimal");
    expectNear(result.x, [Math.LN2, Math.LN2], 1e-5);
  });
});

describe("a wide box around a zero start", () => {
  /** The scale that the first variable ends with. */
  function finalScale(build, optimum) {
    const { result, changes } = rescalings(modelled(build));
    expect(result.status).toBe("optimal");
    expect(result.x[0] / optimum).toBeCloseTo(1, 5);
    return changes.reduce((scale, [factor]) => scale * factor, 1);
  }
  const box = (reach) => ({ lower: -reach, upper: reach });

  test.each([
    [1e9, "linear", (x, y) => expr`${x} + ${y} <= 2`],
    [1e9, "nonlinear", (x, y) => expr`exp(${x} - 1) + exp(${y} - 1) <= 2`],
    [1e16, "flat", (x, y) => expr`${x}^2 + ${y}^2 <= 2`],
  ])("of ±%d does not scale a variable in a %s row", (reach, _, row) => {
    const build = (model) => {
      const [x, y] = model.variables("x", 2, box(reach));
      model.minimize(expr`(${x} - 3)^2 + (${y} - 3)^2`);
      model.constraint(row(x, y));
    };
    expect(finalScale(build, 1)).toBe(1);
  });

  test("scales a variable that only moves its row over such a length", () => {
    const build = (model) => {
      const x = model.variable("x", box(1e9));
      model.minimize(expr`(${x} / 1e8 - 3)^2`);
      model.constraint(expr`exp(${x} / 1e8 - 1) <= 1`);
    };
    expect(finalScale(build, 1e8)).toBe(2 ** 30);
  });
});
