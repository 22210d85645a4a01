// Ways to write one problem, which the standard form must bring to the same answer.
import { describe, expect, test } from "vitest";
import { InputError, solve } from "../../src/index.js";
import { coordinates, expectNear } from "../support/dense.js";
import { expectOptimal } from "../support/first-order.js";
import { planted } from "../support/planted.js";
import { hs74, linear, smooth } from "../support/problems.js";
import { forSeeds } from "../support/random.js";

const negated = (values) => values.map((value) => -value);
const picked = (matrix, order) =>
  Object.fromEntries(Object.entries(matrix).map(([key, part]) => [key, order.map((k) => part[k])]));

/** HS74 with the entries of A and G in the given orders, which may repeat some. */
function rearranged(ofA, ofG) {
  const { A, G, evaluate } = hs74();
  return {
    ...hs74(),
    A: picked(A, ofA),
    G: picked(G, ofG),
    evaluate(request) {
      const values = [];
      evaluate({ ...request, G: values });
      request.G.set(ofG.map((k) => values[k]));
    },
  };
}

describe("indexBase 1", () => {
  const shifted = (matrix) =>
    matrix && {
      ...matrix,
      rows: matrix.rows.map((i) => i + 1),
      cols: matrix.cols.map((j) => j + 1),
    };
  const fromOne = ({ A, G, Q, objRow = -1, ...rest }) => ({
    ...rest,
    indexBase: 1,
    objRow: objRow + 1,
    A: shifted(A),
    G: G === "dense" ? G : shifted(G),
    Q: shifted(Q),
  });

  test.each([
    ["sparse G", hs74()],
    ["dense G", smooth(([x, y]) => x + y, [1, 0], [[1, ([x, y]) => x * x + y * y, 1]])],
    ["Q", linear([1, -1], [[1, [1, 1], 2]], { Q: coordinates([[2], [1, 3]]) })],
    ["objRow 0 for no objective", { ...hs74(), objRow: undefined }],
  ])("changes nothing, with %s", (_, problem) => {
    const result = solve(fromOne(problem));
    expect(result.success).toBe(true);
    expect(result).toStrictEqual(solve(problem));
  });
});

test("entries may come in any order", () => {
  forSeeds(10, (draw) => {
    const problem = rearranged(...[6, 8].map((length) => draw.shuffled([...Array(length).keys()])));
    const result = solve(problem);
    expectOptimal(hs74(), result);
    expect(result.objective).toBeCloseTo(5126.4981, 3);
  });
});

describe("a repeated entry", () => {
  const [ofA, ofG] = [6, 8].map((length) => [...Array(length).keys()]);
  const withQ = (rows, cols, values) => linear([1, 1], [], { Q: { rows, cols, values } });

  test.each([
    ["A", rearranged([...ofA, 0, 5], ofG), hs74()],
    ["G", rearranged(ofA, [...ofG, 2, 7]), hs74()],
    ["Q", withQ([0, 1, 0], [0, 1, 0], [2, 4, 2]), withQ([0, 1], [0, 1], [2, 4])],
  ])("of %s is ignored with a warning", (name, problem, clean) => {
    const warnings = [expect.stringMatching(`\\b${name}\\b`)];
    expect(solve(problem)).toEqual({ ...solve(clean), status: "optimal", warnings });
  });

  test.each([
    ["A", linear([1], [], { A: { rows: [0, 0], cols: [0, 0], values: [1, 2] } })],
    ["Q", withQ([0, 0], [0, 0], [1, 2])],
    ["Q, across the diagonal,", withQ([0, 1], [1, 0], [1, 2])],
  ])("of %s with another value is refused", (_, problem) => {
    expect(() => solve(problem)).toThrow(InputError);
  });
});

test("A, G and Q add where they share a position", () => {
  const rest = { A: coordinates([[-12]]), Q: coordinates([[4]]), objAdd: 100 };
  const problem = smooth(([x]) => x * x, [0], [], rest);
  const result = solve(problem);
  expectOptimal(problem, result);
  expectNear([...result.x, ...result.F, result.objective], [2, -12, 88], 1e-7);
});

test("the objective row's bounds are ignored, and 1e20 is infinite", () => {
  const { FLow, FUpp } = hs74();
  expect(solve({ ...hs74(), FLow: FLow.with(4, 0), FUpp: FUpp.with(4, 1) })).toEqual(solve(hs74()));
  expect(solve(linear([1], [], { xLow: [-1e20] })).status).toBe("unbounded");
});

describe("maximizing", () => {
  const disc = smooth(([x, y]) => x + y, [0.3, 0], [[-Infinity, ([x, y]) => x * x + y * y, 2]], {
    objAdd: 5,
  });

  test.each([
    [{ maximize: true }, [], 1],
    [{}, ["Maximize"], 1],
    [{ maximize: true }, ["Minimize"], -1],
  ])("with %j and the options %j", (field, options, sign) => {
    const result = solve({ ...disc, ...field }, { options });
    expectOptimal({ ...disc, maximize: sign > 0 }, result);
    expectNear([result.objective, result.FMul[1]], [5 + 2 * sign, sign / 2], 1e-6);
  });

  test("the negated objective negates the optimum and the multipliers", () => {
    forSeeds(20, (draw) => {
      const { problem, rows, cost, Q } = planted(draw, { rank: 1 });
      const [A, negatedQ] = [[...rows, negated(cost)], Q.map(negated)].map(coordinates);
      const mirrored = { ...problem, A, Q: negatedQ, maximize: true };
      const [least, most] = [solve(problem), solve(mirrored)];
      expectOptimal(mirrored, most);
      const signed = ({ objective, xMul, FMul }) => [objective, ...xMul, ...FMul];
      expectNear(signed(most), negated(signed(least)), 1e-12);
    });
  });
});
