// Small problems with known ends, and changes of origin and units that must not alter those ends.
import { dot } from "./dense.js";
import { times } from "./random.js";

const { exp, log, sqrt } = Math;
const inf = Infinity;

/** A function that returns its value and then its gradient, between bounds. A linear one is just its coefficients. */
const row = (lower, compute, upper) => ({ lower, compute, upper });
const ball = (centre) => (x) => [
  centre.reduce((sum, c, j) => sum + (x[j] - c) ** 2, 0),
  ...centre.map((c, j) => 2 * (x[j] - c)),
];
const plane = (cost) => (x) => [dot(cost, x), ...cost];

/** Each has one locally least value `best`, or else is infeasible or unbounded. */
export const KINDS = {
  valley: (draw) => ({
    objective: ([x, y]) => [
      100 * (y - x * x) ** 2 + (1 - x) ** 2,
      -400 * x * (y - x * x) - 2 * (1 - x),
      200 * (y - x * x),
    ],
    x0: [draw.real(-2, 0), draw.real(0, 2)],
    best: 0,
  }),
  bowl(draw) {
    const centre = times(3, () => draw.real(1, 3));
    const objective = (x) => [
      x.reduce((sum, v, j) => sum + exp(v - centre[j]) - v + centre[j], 0),
      ...Array.from(x, (v, j) => exp(v - centre[j]) - 1),
    ];
    return { objective, x0: [0, 0, 0], best: 3 };
  },
  "a cost over a ball"(draw) {
    const [cost, centre] = [times(3, draw.nonzero), draw.vector(3)];
    const best = dot(cost, centre) - sqrt(dot(cost, cost));
    return { objective: plane(cost), rows: [row(-inf, ball(centre), 1)], x0: draw.vector(3), best };
  },
  "a budget"(draw) {
    const total = draw.real(3, 9);
    return {
      objective: ([x, y]) => [-log(x) - 2 * log(y), -1 / x, -2 / y],
      rows: [row(-inf, [1, 1], total)],
      x0: [1, 1],
      lower: [0.01, 0.01],
      best: -log(total / 3) - 2 * log((2 * total) / 3),
    };
  },
  "a hyperbola"(draw) {
    const area = draw.real(1, 9);
    const product = ([x, y]) => [x * y, y, x];
    const rows = [row(area, product, area)];
    return { objective: plane([1, 1]), rows, x0: [1, 4], lower: [0, 0], best: 2 * sqrt(area) };
  },
  "two discs apart"(draw) {
    const rows = [row(-inf, ball([0, 0]), 1), row(-inf, ball([draw.real(2.5, 4), 0]), 1)];
    return { objective: plane([0, 1]), rows, x0: draw.vector(2), best: "infeasible" };
  },
  "two planes apart, with a cost that falls between them": (draw) => ({
    objective: plane([-1, 0]),
    rows: [row(1, plane([1, -1]), inf), row(-inf, plane([1, -1]), 0)],
    x0: draw.vector(2),
    best: "infeasible",
  }),
  "linear rows apart": (draw) => ({
    objective: ball([0, 0]),
    rows: [row(1, [1, 1], inf), row(-inf, [1, 1], 0)],
    x0: draw.vector(2),
    best: "infeasible",
  }),
  "a trough": (draw) => ({
    objective: ([x, y]) => [y * y - x, -1, 2 * y],
    x0: draw.vector(2),
    best: "unbounded",
  }),
  "outside a disc": (draw) => ({
    objective: plane([-1, -1]),
    rows: [row(1, ball([0, 0]), inf)],
    x0: [draw.real(1, 2), draw.real(1, 2)],
    best: "unbounded",
  }),
};

/** Starts at which the first-order conditions hold, but which are no minima. */
export const SADDLES = {
  "a pass between wells"(draw) {
    const n = draw.integer(2, 12);
    const k = draw.integer(0, n - 1);
    const term = (v, j) => (j === k ? (v * v - 1) ** 2 : (1 + j) * v * v);
    const slope = (v, j) => (j === k ? 4 * v * (v * v - 1) : 2 * (1 + j) * v);
    const objective = (x) => [x.reduce((sum, v, j) => sum + term(v, j), 0), ...x.map(slope)];
    return {
      objective,
      x0: times(n, (j) => (j === k || draw.chance(0.5) ? 0 : draw.real())),
      best: 0,
    };
  },
  "the top of a sphere"(draw) {
    const cost = times(3, draw.nonzero);
    const norm = sqrt(dot(cost, cost));
    const rows = [row(1, ball([0, 0, 0]), 1)];
    return { objective: plane(cost), rows, x0: cost.map((c) => c / norm), best: -norm };
  },
  "a corner with no multipliers"(draw) {
    const side = draw.real(1, 3);
    const objective = ([x, y, z]) => [-x * y * z, -y * z, -x * z, -x * y];
    return { objective, x0: [0, 0, 0], lower: [0, 0, 0], upper: [side, 1, 1], best: -side };
  },
  "a degenerate vertex": () => ({
    objective: ([x, y]) => [-x * y, -y, -x],
    rows: [row(0, [2, -1], inf), row(0, [-1, 2], inf), row(-inf, [1, 1], 2)],
    x0: [0, 0],
    lower: [0, 0],
    best: -1,
  }),
  "an inflection": (draw) => ({
    objective: ([x, y]) => [x ** 3 + y * y, 3 * x * x, 2 * y],
    x0: [draw.pick([0, 0.5]), draw.real()],
    lower: [-1, -inf],
    best: -1,
  }),
};

const power = (draw) => 10 ** draw.real(-8, 8);

export const DISGUISES = {
  "as it is": () => ({}),
  "a far origin": (draw, n) => ({ origin: times(n, () => draw.nonzero() * 10 ** draw.real(3, 7)) }),
  "other units for the variables": (draw, n) => ({ units: times(n, () => power(draw)) }),
  // In tiny units, rows that conflict would hold within the tolerance after all.
  "other units for the rows": (draw, _, best) => ({
    rowUnits: times(3, () => 10 ** draw.real(best === "infeasible" ? -4 : -8, 8)),
  }),
  "other units for the objective": (draw) => ({ factor: power(draw) }),
  "a constant": (draw) => ({ constant: draw.nonzero() * 10 ** draw.real(3, 8) }),
};

/** The problem in the variables origin + units · x, with the objective as its last row. */
export function disguised({ objective, rows = [], x0, lower, upper }, disguise) {
  const n = x0.length;
  const { origin = times(n, () => 0), units = times(n, () => 1), rowUnits = [1, 1, 1] } = disguise;
  const { factor = 1, constant = 0 } = disguise;
  const outward = (x) => x?.map((v, j) => origin[j] + units[j] * v);
  const inward = (x) => Array.from(x, (v, j) => (v - origin[j]) / units[j]);
  const all = [...rows, row(-inf, objective, inf)].map((each, i) => {
    const unit = i < rows.length ? rowUnits[i] : factor;
    const slopes = Array.isArray(each.compute) && each.compute.map((a, j) => (unit * a) / units[j]);
    return { ...each, i, unit, slopes, offset: slopes ? dot(slopes, origin) : 0 };
  });
  const patternOf = (some) => ({
    rows: some.flatMap(({ i }) => times(n, () => i)),
    cols: some.flatMap(() => times(n, (j) => j)),
  });
  const [linear, nonlinear] = [all.filter((r) => r.slopes), all.filter((r) => !r.slopes)];
  const problem = {
    n,
    nF: all.length,
    objRow: rows.length,
    x0: outward(x0),
    xLow: outward(lower),
    xUpp: outward(upper),
    FLow: all.map((each) => each.unit * each.lower + each.offset),
    FUpp: all.map((each) => each.unit * each.upper + each.offset),
    A: { ...patternOf(linear), values: linear.flatMap(({ slopes }) => slopes) },
    G: patternOf(nonlinear),
    evaluate({ x, f, G }) {
      nonlinear.forEach(({ i, unit, compute }, k) => {
        const [value, ...gradient] = compute(inward(x));
        f[i] = unit * value + (i === rows.length ? constant : 0);
        gradient.forEach((slope, j) => (G[k * n + j] = (unit * slope) / units[j]));
      });
    },
  };
  return { problem, plainObjective: (x) => objective(inward(x))[0] };
}
