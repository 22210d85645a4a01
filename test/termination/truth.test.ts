// Every status is held to a check of its own, whatever the origin, the units and the constant.
import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { coordinates } from "../support/dense.js";
import { DISGUISES, disguised, KINDS, SADDLES } from "../support/disguises.js";
import { recompute, worstViolation } from "../support/first-order.js";
import { forEachMethod } from "../support/methods.js";
import { withoutDerivatives } from "../support/problems.js";
import { planted } from "../support/planted.js";
import { draws, times } from "../support/random.js";

const SEEDS = 4;
/** The share of runs that may end without the right verdict, so long as they claim no wrong one. */
const MOST_IN_DOUBT = 0.05;

/** "right", "in doubt", or what is false about the result. */
function grade({ best }, { problem, plainObjective }, { constant = 0 }, result) {
  const { status, success, x, nInf } = result;
  const isFeasible = worstViolation(problem, x) <= 1e-6;
  if (status === "infeasible") return best === status ? "right" : "falsely infeasible";
  if (status === "unbounded") return best === status && isFeasible ? "right" : "falsely unbounded";
  if (status === "inaccurate" && !isFeasible) return "inaccurate, but off the rows";
  if (!success) return "in doubt";
  if (!isFeasible || nInf > 0) return "a success off the rows";
  if (typeof best === "string") return "falsely solved";
  const allowed = 1e-5 * (1 + Math.abs(best)) + 1e-12 * Math.abs(constant);
  return plainObjective(x) <= best + allowed ? "right" : `a false optimum at ${plainObjective(x)}`;
}

forEachMethod((solve) => {
  function expectTruth(kinds, disguise, prepare) {
    const grades = Object.entries(kinds).flatMap(([name, make], k) =>
      Array.from({ length: SEEDS }, (_, seed) => {
        const draw = draws(1000 * k + seed);
        const kind = make(draw);
        const change = disguise(draw, kind.x0.length, kind.best);
        const posed = disguised(kind, change);
        const result = solve(prepare(posed.problem), { options: "Major iterations limit 500" });
        return {
          run: `${name}, seed ${seed}: ${result.status}`,
          grade: grade(kind, posed, change, result),
        };
      }),
    );
    const inDoubt = grades.filter(({ grade }) => grade === "in doubt").map(({ run }) => run);
    const untrue = grades.filter(({ grade }) => grade !== "right" && grade !== "in doubt");
    expect(untrue).toEqual([]);
    expect(inDoubt.length, inDoubt.join("; ")).toBeLessThanOrEqual(MOST_IN_DOUBT * grades.length);
  }

  describe.each([
    ["with gradients", (problem) => problem],
    ["with values only", withoutDerivatives],
  ])("%s", (_, prepare) => {
    test.each(Object.keys(DISGUISES))("%s", (name) => expectTruth(KINDS, DISGUISES[name], prepare));
    test("from a saddle", () => expectTruth(SADDLES, DISGUISES["as it is"], prepare));
  });
});

/** An LP or a QP in the variables origin + units · x, with its rows and its objective in other units. */
function disguisedProgram(problem, { origin, units, rowUnits, factor = 1, constant = 0 }) {
  const { n, nF, objRow, A, Q } = problem;
  const [shift, size] = [origin ?? times(n, () => 0), units ?? times(n, () => 1)];
  const unitOf = (i) => (i === objRow ? factor : (rowUnits?.[i % 3] ?? 1));
  const inward = (x) => x.map((value, j) => (value - shift[j]) / size[j]);
  // The rows at the new zero, and their slopes there, are the new constants and linear part.
  const { F, jacobian } = recompute(problem, inward(times(n, () => 0)));
  const dense = times(nF, () => times(n, () => 0));
  for (const [i, j, value] of jacobian) dense[i][j] += (unitOf(i) * value) / size[j];
  const outward = (x) => Array.from(x, (value, j) => shift[j] + size[j] * value);
  const rowBounds = (bounds) => Array.from(bounds, (bound, i) => unitOf(i) * (bound - F[i]));
  const curvatures = Q?.values.map(
    (value, k) => (factor * value) / (size[Q.rows[k]] * size[Q.cols[k]]),
  );
  return {
    problem: {
      ...problem,
      A: A && coordinates(dense),
      Q: Q && { ...Q, values: curvatures },
      objAdd: factor * F[objRow] + constant,
      xLow: outward(problem.xLow),
      xUpp: outward(problem.xUpp),
      FLow: rowBounds(problem.FLow),
      FUpp: rowBounds(problem.FUpp),
    },
    plainObjective: (x) => recompute(problem, inward(x)).F[objRow],
  };
}

describe.each([
  ["LPs", 0],
  ["QPs", 0.5],
])("%s", (_, rank) => {
  test.each(Object.keys(DISGUISES))("%s", (name) => {
    const grades = times(100, (seed) => {
      const draw = draws(seed);
      const { problem, optimum } = planted(draw, { rank, degenerate: true });
      const change = DISGUISES[name](draw, problem.n);
      const posed = disguisedProgram(problem, change);
      return grade({ best: optimum }, posed, change, solve(posed.problem));
    });
    expect(grades.filter((grade) => grade !== "right" && grade !== "in doubt")).toEqual([]);
    expect(grades.filter((grade) => grade === "in doubt").length).toBeLessThanOrEqual(
      MOST_IN_DOUBT * 100,
    );
  });
});
