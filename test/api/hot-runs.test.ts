// Every model here is convex, so a hot run and a cold one must agree on the least value.
import { describe, expect, test } from "vitest";
import { solve, Solver } from "../../src/index.js";
import { coordinates, dot } from "../support/dense.js";
import { forSeeds, times } from "../support/random.js";

const N = 4;
const SEEDS = 2;
const UPDATES = 15;
const indices = times(N, (j) => j);
const filled = (value) => times(N, () => value);

/** Row 0 is the objective. Row 1 is a budget, and row 2 a balance. */
function program() {
  return {
    n: N,
    nF: 3,
    objRow: 0,
    A: coordinates([[-1, -2, 1, -3], filled(1), [1, -1, 2, -0.5]]),
    xLow: filled(-2),
    xUpp: filled(2),
    FLow: [-Infinity, -Infinity, 0.5],
    FUpp: [Infinity, 1, 0.5],
    x0: filled(0.3),
  };
}

const parameters = () => ({ unit: 1, weights: [1, 2, 0, 1], goals: [1, -1, 0.5, 3] });

/** A weighted sum of hyperbolas, in a ball that is row 3. */
function curved(rest) {
  const base = program();
  return {
    ...base,
    nF: 4,
    A: coordinates([filled(0), filled(1), [1, -1, 2, -0.5]]),
    FLow: [...base.FLow, -Infinity],
    FUpp: [...base.FUpp, 6],
    G: { rows: [...filled(0), ...filled(3)], cols: [...indices, ...indices] },
    parameters: parameters(),
    evaluate({ x, f, G, hessian, parameters: { unit, weights, goals } }) {
      f[3] = dot(x, x);
      for (const j of indices) {
        const [w, root] = [unit * weights[j], Math.hypot(1, x[j] - goals[j])];
        f[0] += w * root;
        if (G.length > 0) [G[j], G[N + j]] = [(w * (x[j] - goals[j])) / root, 2 * x[j]];
        if (hessian)
          hessian.values[j] = (hessian.weights[0] * w) / root ** 3 + 2 * hessian.weights[3];
      }
    },
    ...rest,
  };
}

/** Each residual is positive and convex, and so its square is convex. */
function fit() {
  const base = program();
  return {
    ...base,
    nF: 3 + N,
    objRow: undefined,
    residualRows: indices.map((j) => 3 + j),
    A: coordinates([filled(0), filled(1), [1, -1, 2, -0.5]]),
    FLow: [...base.FLow, ...filled(-Infinity)],
    FUpp: [...base.FUpp, ...filled(Infinity)],
    G: { rows: indices.map((j) => 3 + j), cols: indices },
    parameters: parameters(),
    evaluate({ x, f, G, parameters: { unit, weights, goals } }) {
      for (const j of indices) {
        const [w, root] = [Math.sqrt(unit * weights[j]), Math.hypot(1, x[j] - goals[j])];
        [f[3 + j], G[j]] = [w * root, (w * (x[j] - goals[j])) / root];
      }
    },
  };
}

const H = { rows: indices, cols: indices };
const KINDS = {
  "an LP": [program],
  "a QP": [() => ({ ...program(), Q: { ...H, values: [2, 1, 3, 1] } })],
  "an exact Hessian": [() => curved({ H })],
  "the interior method": [() => curved({ H }), "Method Interior"],
  BFGS: [curved],
  "limited memory": [curved, "Hessian limited memory"],
  "a detected pattern": [() => curved({ G: "detect" })],
  "a fit": [fit],
  MINOS: [curved, "Method MINOS"],
  GRG: [curved, "Method GRG"],
};

/** Each edits the arrays of `data` in place, and returns the name of each field that it has changed. */
const EDITS = {
  nudge(data, { real }) {
    const size = 10 ** real(-9, 0);
    const values = data.parameters?.goals ?? data.A.values;
    values.forEach((value, k) => (values[k] = value + size * real()));
    return [data.parameters ? "parameters" : "A"];
  },
  units(data, { real }) {
    const unit = 10 ** real(-9, 9);
    if (data.parameters) {
      data.parameters.unit = unit;
      return ["parameters"];
    }
    for (const j of indices) data.A.values[j] = unit * real();
    if (data.Q) for (const j of indices) data.Q.values[j] = unit * real(0.1, 2);
    return data.Q ? ["A", "Q"] : ["A"];
  },
  terms(data, { real, chance }) {
    if (!data.parameters) return [];
    for (const j of indices) data.parameters.weights[j] = j > 0 && chance(0.4) ? 0 : real(0.1, 3);
    return ["parameters"];
  },
  balance(data, { real, nonzero }) {
    const unit = 10 ** real(-2, 6);
    data.A.rows.forEach((i, k) => i === 2 && (data.A.values[k] = unit * nonzero()));
    data.FLow[2] = data.FUpp[2] = unit * real(-0.3, 0.3);
    return ["A", "FLow", "FUpp"];
  },
  budget(data, { real }) {
    data.FUpp[1] = 10 ** real(-9, 9);
    return ["FUpp"];
  },
  fix(data, { integer, real }) {
    const j = integer(0, N - 1);
    data.xLow[j] = data.xUpp[j] = real(-0.5, 0.5);
    return ["xLow", "xUpp"];
  },
  free(data, { real }) {
    // Only the ball holds an answer in so wide a box.
    const reach = data.nF === 4 ? 10 ** real(0, 9) : real(1, 5);
    data.xLow.fill(-reach);
    data.xUpp.fill(reach);
    return ["xLow", "xUpp"];
  },
  start(data, { real }) {
    for (const j of indices) data.x0[j] = real(-3, 3);
    return ["x0"];
  },
  constant(data, { real }) {
    data.objAdd = real() * 10 ** real(-9, 9);
    return ["objAdd"];
  },
};

const sizeOf = ({ parameters, A }) =>
  parameters?.unit ?? Math.max(...A.values.slice(0, N).map(Math.abs));

describe.each(Object.entries(KINDS))("with %s", (_, [make, options]) => {
  test("a hot run gives the answer of a cold one", () => {
    const seen = new Set();
    forSeeds(SEEDS, (draw) => {
      const { evaluate, ...data } = make();
      const solver = new Solver({ ...data, evaluate }, { options });
      solver.solve();
      const story = [];
      for (let k = 0; k < UPDATES; k++) {
        const edit = draw.pick(Object.keys(EDITS));
        story.push(edit);
        const changes = Object.fromEntries(EDITS[edit](data, draw).map((key) => [key, data[key]]));
        solver.update(draw.chance(0.5) ? changes : structuredClone(changes));
        if (draw.chance(0.15)) {
          // A budget that the bounds do not allow, or a ball with nothing in it.
          story.push("infeasible");
          solver.update({
            FUpp: Object.assign([...data.FUpp], data.nF === 4 ? { 3: -1 } : { 1: -100 }),
          });
          const { status, success } = solve(solver.problem, { options });
          expect([solver.solve().status, success], String(story)).toEqual([status, false]);
          solver.update({ FUpp: data.FUpp });
        }
        const hot = solver.solve();
        const cold = solve({ ...structuredClone(data), evaluate }, { options });
        seen.add(cold.status);
        expect(hot.status, String(story)).toBe(cold.status);
        if (!cold.success) continue;
        const allowed = 1e-4 * sizeOf(data) + 1e-14 * Math.abs(cold.objective);
        expect(Math.abs(hot.objective - cold.objective), String(story)).toBeLessThan(allowed);
      }
    });
    expect([...seen].filter((status) => status !== "infeasible")).toEqual(["optimal"]);
  });
});
