import { coordinates, dot } from "./dense.js";
import { times } from "./random.js";

/** Bounds around a value, and a multiplier that suits them. */
function surround(draw, value, degenerate) {
  const size = degenerate && draw.chance(0.6) ? 0 : draw.integer(1, 4);
  const below = draw.pick([-Infinity, value - draw.integer(1, 5)]);
  const above = draw.pick([Infinity, value + draw.integer(1, 5)]);
  return draw.pick([
    { low: value, upp: above, multiplier: size },
    { low: below, upp: value, multiplier: -size },
    { low: value, upp: above, multiplier: size },
    { low: value, upp: value, multiplier: draw.pick([size, -size]) },
    { low: below, upp: above, multiplier: 0 },
    { low: -Infinity, upp: Infinity, multiplier: 0 },
  ]);
}

/**
 * An LP or a convex QP that is built around a point and its multipliers, so that the optimal value
 * is known. Variables and rows are free, fixed, one-sided or ranges. The data are small integers,
 * which makes ties and dependence exact. `rank` is the most that Q can have, as a part of n.
 */
export function planted(draw, { size = 12, rank = 0, degenerate = false, dependent = false } = {}) {
  const n = draw.integer(Math.ceil(size / 6), size);
  const m = draw.integer(Math.floor(size / 6), size);
  const sparseRow = () => times(n, () => (draw.chance(4 / n) ? draw.integer(-3, 3) : 0));
  const rows = [];
  for (let i = 0; i < m; i++) {
    if (dependent && i > 0 && draw.chance(0.5)) {
      const [first, second, weight] = [draw.pick(rows), draw.pick(rows), draw.integer(-1, 1)];
      rows.push(first.map((value, j) => value + weight * second[j]));
    } else rows.push(sparseRow());
  }
  const Q = times(n, () => times(n, () => 0));
  for (const v of times(Math.ceil(rank * n), sparseRow)) {
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) Q[i][j] += v[i] * v[j];
  }

  const x = times(n, () => draw.integer(-5, 5));
  const ofX = x.map((value) => surround(draw, value, degenerate));
  const ofRows = rows.map((row) => surround(draw, dot(row, x), degenerate));
  const Qx = Q.map((row) => dot(row, x));
  const cost = ofX.map(({ multiplier }, j) =>
    rows.reduce((sum, row, i) => sum + row[j] * ofRows[i].multiplier, multiplier - Qx[j]),
  );
  const problem = {
    n,
    nF: m + 1,
    objRow: m,
    A: coordinates([...rows, cost]),
    Q: rank > 0 ? coordinates(Q) : undefined,
    xLow: ofX.map(({ low }) => low),
    xUpp: ofX.map(({ upp }) => upp),
    FLow: [...ofRows.map(({ low }) => low), -Infinity],
    FUpp: [...ofRows.map(({ upp }) => upp), Infinity],
    x0: draw.chance(0.5) ? times(n, () => draw.real(-9, 9)) : undefined,
  };
  return { problem, x, rows, cost, Q, optimum: dot(cost, x) + dot(x, Qx) / 2 };
}
