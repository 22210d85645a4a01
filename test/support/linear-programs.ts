import { coordinates, dot } from "./dense.js";
import { times } from "./random.js";

/** A feasible LP whose objective is its last row. With whole numbers it is degenerate. */
export function randomLp(draw, { n, m, whole = false, free = 0, boxed = 0.5, density = 4 / n }) {
  const number = (low, high) => (whole ? draw.integer(low, high) : draw.real(low, high));
  const point = times(n, () => number(0, 2));
  const rows = times(m, (i) =>
    times(n, (j) => (j === i % n || draw.chance(density) ? number(1, 3) * draw.pick([-1, 1]) : 0)),
  );
  const isFree = times(n, () => draw.chance(free));
  const cost = times(n, () => number(0, 4));
  const kinds = times(m, () => draw.pick(["low", "low", "upp", "upp", "both", "equal"]));
  const limits = (sign, absent) =>
    rows.map((row, i) => {
      const room = kinds[i] === absent ? Infinity : kinds[i] === "equal" ? 0 : number(0, 1);
      return dot(row, point) + sign * room;
    });
  return {
    n,
    nF: m + 1,
    objRow: m,
    A: coordinates([...rows, cost]),
    xLow: isFree.map((is) => (is ? -Infinity : 0)),
    xUpp: isFree.map((is) => (!is && draw.chance(boxed) ? number(2, 4) : Infinity)),
    FLow: [...limits(-1, "upp"), -Infinity],
    FUpp: [...limits(1, "low"), Infinity],
  };
}

/** Moves some rows' limits so far that the LP is likely to be infeasible. */
export function spoilt(draw, lp) {
  const moves = lp.FLow.map(() => (draw.chance(0.3) ? draw.real(-30, 30) : 0));
  const moved = (limits) => limits.map((limit, i) => limit + moves[i]);
  return { ...lp, FLow: moved(lp.FLow), FUpp: moved(lp.FUpp) };
}

export function fromOne({ A, objRow, ...rest }) {
  const [rows, cols] = [A.rows, A.cols].map((indices) => indices.map((k) => k + 1));
  return { ...rest, A: { ...A, rows, cols }, objRow: objRow + 1, indexBase: 1 };
}
