import { describe, expect, test } from "vitest";
import { noiseIn } from "../../src/evaluation/noise.js";
import { fromFunctions, minimize, solve } from "../../src/index.js";
import { diagonalize } from "../../src/linalg/jacobi.js";
import { dot, expectNear } from "../support/dense.js";
import { forEachMethod, traced } from "../support/methods.js";
import { linear, smooth } from "../support/problems.js";
import { draws, forSeeds, times } from "../support/random.js";

const { exp, log, sin } = Math;

test("Jacobi's method gives orthonormal eigenvectors", () => {
  forSeeds(20, (draw) => {
    const n = draw.integer(1, 8);
    const half = times(n, () => draw.vector(n));
    const A = times(n, (i) => times(n, (j) => half[i][j] + half[j][i]));
    const [values, vectors] = [Float64Array.from(A.flat()), new Float64Array(n * n)];
    diagonalize(n, values, vectors);
    for (let k = 0; k < n; k++) {
      const v = [...vectors.subarray(k * n, (k + 1) * n)];
      expect(dot(v, v)).toBeCloseTo(1, 12);
      expectNear(
        A.map((row) => dot(row, v)),
        v.map((value) => values[k * n + k] * value),
        1e-12,
      );
    }
  });
});

test("noise is told from a smooth function, and from steps too short to show either", () => {
  const draw = draws(3);
  const level = noiseIn(times(8, (k) => exp(1e-3 * k) + 1e-7 * draw.real()));
  expect(Math.abs(Math.log10(level / 6e-8))).toBeLessThan(0.7);
  expect(noiseIn(times(8, (k) => exp(0.1 * k)))).toBe(0);
  expect(noiseIn(times(8, () => 1))).toBeNaN();
});

forEachMethod((solve) => {
  const run = (functions, options = []) => solve(fromFunctions(functions), { options });

  test("a saddle among 60 variables is left, unless the second look is off", () => {
    const wells = (x) => x.reduce((sum, v, j) => sum + (j === 17 ? (v * v - 1) ** 2 : v * v), 0);
    const problem = smooth(
      wells,
      times(60, (j) => (j === 17 ? 0 : 1)),
    );
    expect(solve(problem).objective).toBeLessThan(1e-8);
    expect(solve(problem, { options: "Second look no" }).objective).toBeCloseTo(1, 8);
  });

  test("a warm start on a maximum is not taken on trust", () => {
    const start = { x: [0], xState: [2], FState: [3], FMul: [0] };
    expect(
      solve(
        smooth(([x]) => Math.cos(x), [0]),
        { start },
      ).objective,
    ).toBeCloseTo(-1, 8);
  });

  test("a slope too slight for the first-order test is followed to its end", () => {
    const { status, x } = run({
      objective: ([x, y]) => Math.cosh(x / 3e7 - 2) + y * y,
      x0: [0, 1],
    });
    expect([status, x[0] / 6e7]).toEqual(["optimal", expect.closeTo(1, 3)]);
  });

  test("so is such a slope in a violation", () => {
    const constraints = [{ value: ([x]) => Math.tanh(x / 1e9), lower: 0.5 }];
    const { status, x } = run({ objective: ([, y]) => y * y, x0: [0, 1], constraints });
    expect([status, x[0] >= 5.49e8]).toEqual(["optimal", true]);
  });

  test("a variable that has stopped mattering is named", () => {
    const { status, warnings } = run({
      objective: ([x, y]) => (x - 1) ** 2 + Math.max(0, 1 - y) ** 3,
      x0: [0, 500],
    });
    expect([status, ...warnings]).toEqual([
      "optimal",
      expect.stringMatching(/Variable 1 has no effect/),
    ]);
  });

  test("a length is not traded for a row that cannot then hold", () => {
    const constraints = [{ value: ([a, b]) => a * b, equals: 6 }];
    const result = run({
      objective: ([a]) => a,
      x0: [0, 0],
      lower: [-Infinity, 0],
      upper: [Infinity, 2],
      constraints,
    });
    expect([result.status, result.objective]).toEqual(["optimal", expect.closeTo(3, 5)]);
  });

  describe("a huge objective", () => {
    const deep = { objective: ([x]) => 1e17 * ((x - 2) ** 2 - 5), x0: [-1] };

    test("is not unbounded, unless the user says where that begins", () => {
      expect(run(deep)).toMatchObject({ status: "optimal", x: [expect.closeTo(2, 5)] });
      expect(run(deep, "Unbounded objective 1e15").status).toBe("unbounded");
    });

    test.each([
      ["overflows", ([x]) => -exp(x)],
      ["falls ever more slowly", ([x]) => -log(x)],
    ])("is unbounded if it %s", (_, objective) => {
      expect(run({ objective, x0: [1], lower: 0.5 }).status).toBe("unbounded");
    });
  });

  test("a rounded row beside a smooth objective is not taken for flat", () => {
    const constraints = [{ value: ([x, y]) => +(x + y).toFixed(4), lower: 2 }];
    const { x, warnings } = run({ objective: ([x, y]) => x * x + y * y, x0: [0, 0], constraints });
    expectNear(x, [1, 1], 3e-2);
    expect(warnings).toEqual([expect.stringMatching(/long difference steps/)]);
  });

  test("noise that was not declared is measured, and differenced over", () => {
    const objective = ([x, y]) => (x - 1) ** 2 + (y + x) ** 2 + 1e-7 * sin(1e9 * (x + 2 * y));
    expectNear(run({ objective, x0: [4, 2] }).x, [1, -1], 1e-2);
  });
});

test("differences shrink with a variable whose answer is tiny", () => {
  const { status, x } = minimize({ objective: ([x]) => x / 3e-8 - log(x), x0: [1] });
  expect([status, x[0] / 3e-8]).toEqual(["optimal", expect.closeTo(1, 3)]);
});

test("tiny starts that only balance each other do not shrink their variables", () => {
  const constraints = [
    { coefficients: [1, -1, 0], equals: 0 },
    { coefficients: [0, 1, 1], equals: 5 },
  ];
  const objective = ([a, b, c]) => a * a + b * b + 3 * c * c;
  const settings = { options: "Second look no" };
  expectNear(
    minimize({ objective, x0: [1e-14, 1e-14, 5], constraints }, settings).x,
    [3, 3, 2],
    1e-5,
  );
});

describe("a linear program", () => {
  test("is infeasible however large another variable is", () => {
    const rows = [
      [1, [1e7, 1e7, 0], Infinity],
      [-Infinity, [1e7, 1e7, 0], 0.9],
    ];
    expect(solve(linear([1, 0, 1], rows, { xLow: [0, 0, 1e10] })).status).toBe("infeasible");
  });

  test("follows a slight cost over a long way", () => {
    const problem = linear([1, -1e-10], [], { xLow: [0, 0], xUpp: [1, 1e10] });
    expect(solve(problem).objective).toBeCloseTo(-1, 9);
  });
});

test.each([
  ["Partial price 2", "Method MINOS", smooth(([x]) => x * x, [1])],
  ["Partial price 2", "Method GRG", smooth(([x]) => x * x, [1])],
  ["Optimality tolerance 1e-3", "Minimize", linear([1], [], { xLow: [0] })],
])("%s warns that it has no effect under %s", (option, other, problem) => {
  expect(solve(problem, { options: [option, other] }).warnings).toEqual([
    expect.stringMatching(/no effect/),
  ]);
});

test.each(["SQP", "GRG"])("%s follows a slope that a tiny start has scaled away", (method) => {
  const problem = fromFunctions({
    objective: ([x, y]) => (x - 1) ** 2 + (y - 2) ** 2,
    gradient: ([x, y]) => [2 * (x - 1), 2 * (y - 2)],
    x0: [1e-20, 1],
  });
  const result = traced(problem, { options: `Method ${method}` });
  expect(result).toMatchObject({ status: "optimal", methods: [method] });
  expectNear(result.x, [1, 2], 1e-5);
});

test("the rounding of huge values is not taken for noise", () => {
  const parabola = (from) => Array.from({ length: 8 }, (_, k) => 0.7 * (from + k * 1.1e6) ** 2);
  for (const from of [1.3e12, 2.9e14, 7.7e15]) expect(noiseIn(parabola(from))).toBe(0);
});
