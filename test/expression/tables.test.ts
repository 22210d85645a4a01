import { describe, expect, test } from "vitest";
import { Graph } from "../../src/expression/graph.js";
import { Op } from "../../src/expression/op.js";
import { readGrid } from "../../src/expression/tables/grid.js";
import { Hinges } from "../../src/expression/tables/hinges.js";
import { expr, InputError, Model, parseFormula, solve, Solver } from "../../src/index.js";
import { modelled } from "../support/models.js";
import { forSeeds, times } from "../support/random.js";
import {
  expectDerivativesToMatchDifferences,
  expectHessianToMatchDifferences,
  rowsAt,
} from "./rows.js";

const sample = ([axis, ...rest], f, point = []) =>
  axis ? axis.map((t) => sample(rest, f, [...point, t])) : f(...point);
const randomAxis = (draw, length) => times(length, (k) => k + draw.real(-0.3, 0.3));

/** The table as a function of numbers, once through a tape and once folded. */
function lookUp(axes, values, kind) {
  const table = new Model().table(axes, values, kind);
  const problem = modelled((model) => model.minimize(table(...model.variables("x", axes.length))));
  return (...point) => {
    const value = rowsAt(problem, point).F[0] + problem.objAdd;
    const folded = modelled((model) =>
      model.minimize(expr`${model.variable("x")} + ${table(...point)}`),
    );
    expect(folded.objAdd).toBeCloseTo(value, 9);
    return value;
  };
}

describe("a spline", () => {
  test("reproduces a polynomial of the degree that its points allow, up to 3", () =>
    forSeeds(30, (draw) => {
      const axes = times(draw.integer(1, 3), () => randomAxis(draw, draw.integer(2, 7)));
      const roots = axes.map((axis) => draw.vector(Math.min(3, axis.length - 1)));
      const f = (...point) =>
        point.reduce((y, t, a) => roots[a].reduce((p, root) => p * (t / 3 - root), y), 1) +
        point[0];
      const point = axes.map((axis) => draw.real(axis[0], axis.at(-1)));
      expect(lookUp(axes, sample(axes, f))(...point)).toBeCloseTo(f(...point), 9);
    }));

  test("follows its tangent beyond each end", () => {
    const cube = lookUp([[-1, 0, 1.5, 2]], [-1, 0, 3.375, 8]);
    expect([cube(-3), cube(5)]).toEqual([expect.closeTo(-7, 10), expect.closeTo(44, 10)]);
  });

  test("has a continuous slope at its knots", () =>
    forSeeds(5, (draw) => {
      const axis = randomAxis(draw, 8);
      const problem = modelled((model) =>
        model.minimize(model.table(axis, draw.vector(8))(model.variable("x"))),
      );
      for (const t of axis)
        expect(rowsAt(problem, [t - 1e-9]).J[0][0]).toBeCloseTo(
          rowsAt(problem, [t + 1e-9]).J[0][0],
          6,
        );
    }));
});

describe("straight pieces", () => {
  test("join the points, and go on beyond the ends", () => {
    const table = lookUp([[0, 1, 3]], [4, 1, 2], "linear");
    expect([-1, 0.5, 2, 5].map((t) => table(t))).toEqual([7, 2.5, 1.5, 3]);
  });

  test("have the mean of its corners at the middle of a cell", () => {
    const table = lookUp(
      [
        [0, 1, 3],
        [0, 2, 4],
      ],
      [
        [5, 1, 0],
        [2, 7, 3],
        [9, 4, 6],
      ],
      "linear",
    );
    expect(table(2, 3)).toBeCloseTo((7 + 3 + 4 + 6) / 4, 12);
  });

  test.each([
    ["share each hinge", (u, v) => Math.exp(u * v), 4],
    ["have no hinge where only rounding bends them", (u, v) => 0.7 + 3 * u + 0.3 * v, 0],
  ])("%s", (_, f, count) => {
    const axes = times(2, () => [0.1, 0.2, 0.3, 0.7]);
    const graph = new Graph();
    new Hinges(readGrid(axes, sample(axes, f), "linear", 16)).build(graph, [
      graph.variable(0),
      graph.variable(1),
    ]);
    expect(graph.ops.filter((op) => op === Op.Max)).toHaveLength(count);
  });

  test("keep the rows of a column even where they are flat", () => {
    const problem = modelled((model) => {
      const flat = model.table([0, 1], [2, 2], "linear");
      model.minimize(expr`total(${model.variable("x")} * ${flat(model.column([1, 2, 3]))})`);
    });
    expect(rowsAt(problem, [1]).F[0]).toBe(6);
  });
});

describe.each(["cubic", "linear"])("a %s table", (kind) => {
  const randomTable = (draw, count) => {
    const axes = times(count, () => randomAxis(draw, draw.integer(3, 5)));
    return { axes, values: sample(axes, () => draw.real()) };
  };

  test("passes through its data", () =>
    forSeeds(15, (draw) => {
      const { axes, values } = randomTable(draw, draw.integer(1, 3));
      const indices = axes.map((axis) => draw.integer(0, axis.length - 1));
      const expected = indices.reduce((part, k) => part[k], values);
      expect(lookUp(axes, values, kind)(...indices.map((k, a) => axes[a][k]))).toBeCloseTo(
        expected,
        10,
      );
    }));

  test("has exact derivatives, inside and outside", () =>
    forSeeds(30, (draw) => {
      const { axes, values } = randomTable(draw, draw.integer(1, 3));
      const problem = modelled((model) => {
        const [a, b] = model.variables("x", 2);
        const point = [expr`${a} * ${b} / 3`, b, b].slice(0, axes.length);
        model.minimize(expr`${a} * ${model.table(axes, values, kind)(...point)}`);
      });
      const x = times(2, () => draw.real(-1, 4));
      expectDerivativesToMatchDifferences(problem, x);
      expectHessianToMatchDifferences(problem, x);
    }));

  test.each(["total", "residuals"])("works over columns, in %s", (form) =>
    forSeeds(5, (draw) => {
      const { axes, values } = randomTable(draw, 3);
      const data = times(form === "total" ? 300 : 5, () => draw.real(0, 2));
      const [byColumn, byRow] = [true, false].map((isColumn) =>
        modelled((model) => {
          const [a, b] = model.variables("x", 2);
          const table = model.table(axes, values, kind);
          const term = (t) => table(expr`${a} + ${t}`, t, b);
          const terms = isColumn ? term(model.column(data)) : data.map(term);
          if (form === "residuals") model.minimizeSquares(terms);
          else model.minimize(isColumn ? expr`total(${terms})` : expr`sum(${terms})`);
        }),
      );
      const x = draw.vector(2);
      const rows = (problem) => rowsAt(problem, x).F.map((value) => value + (problem.objAdd ?? 0));
      expect(rows(byColumn)).toEqual(rows(byRow).map((value) => expect.closeTo(value, 8)));
      expectDerivativesToMatchDifferences(byColumn, x);
      expectHessianToMatchDifferences(byColumn, x);
    }),
  );

  test("follows a parameter, in a bound too", () => {
    const model = new Model();
    const cap = model.table([0, 1, 2, 3], [1, 5, 2, 8], kind)(model.parameter("hour", 1));
    model.maximize(expr`${cap} * ${model.variable("x", { upper: cap })}`);
    const solver = new Solver(model.toProblem());
    expect(solver.solve().objective).toBeCloseTo(25, 9);
    solver.update({ parameters: { hour: 2 } });
    expect(solver.solve().objective).toBeCloseTo(4, 9);
  });
});

describe("typed text", () => {
  const bowl = new Model().table([0, 1, 2], [3, 2, 3]);

  test.each(["bowl(x)", "exp(x)", "pi(x)", "curves[0](x)"])("calls a table as %s", (text) => {
    const problem = modelled((model) => {
      const names = { bowl, exp: bowl, pi: bowl, curves: [bowl], x: model.variable("x") };
      model.minimize(parseFormula(text, names));
    });
    expect(solve(problem).objective).toBeCloseTo(2, 9);
  });

  test.each([
    ["bowl(1, 2)", /bowl takes 1 argument, not 2/],
    ["bowl()", /bowl takes 1 argument, not 0/],
    ["bowl + 1", /Expected "\(" after bowl/],
    ["other(1)", /other is a function, but text can call only/],
  ])("refuses %s", (text, message) => {
    expect(() => parseFormula(text, { bowl, other: () => 1 })).toThrow(message);
  });
});

test.each([
  [/first argument is 3/, [3, [1]]],
  [/points.length is 1, but must be at least 2/, [[0], [1]]],
  [
    /points must increase, but 1 at index 2 follows 1/,
    [
      [0, 1, 1],
      [1, 2, 3],
    ],
  ],
  [
    /points\[1\] is Infinity/,
    [
      [0, Infinity],
      [1, 2],
    ],
  ],
  [
    /values.length is 3, but must be 2/,
    [
      [0, 1],
      [1, 2, 3],
    ],
  ],
  [
    /values\[1\]\[0\] is NaN/,
    [
      times(2, () => [0, 1]),
      [
        [1, 2],
        [NaN, 4],
      ],
    ],
  ],
  [/values\[0\] is 1, but must be an array of 2/, [times(2, () => [0, 1]), [1, 2]]],
  [/at most 3 axes, not 4/, [times(4, () => [0, 1]), []]],
  [/kind is "spline"/, [[0, 1], [1, 2], "spline"]],
  [/cubic table has at most 1000000 values/, [{ length: 1e9 }, []]],
  [
    /linear table has at most 10000 values, not 10201/,
    [times(2, () => times(101, (k) => k)), [], "linear"],
  ],
])("a bad table is refused: %s", (message, given) => {
  const make = () => new Model().table(...given);
  expect(make).toThrow(InputError);
  expect(make).toThrow(message);
});

test("a call of a table is checked like a formula", () => {
  const table = new Model().table([0, 1], [1, 2]);
  expect(() => table(1, 2)).toThrow(/table takes 1 argument, not 2/);
  expect(() => table()).toThrow(/table takes 1 argument, not 0/);
  expect(() => table("1")).toThrow(/"1", but must be a number/);
});
