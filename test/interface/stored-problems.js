// The problems behind the files in stored/. Those files fit only these, so add and never edit.

/** At its optimum, the variables take every state, and the rows every state but superbasic. */
export const blend = {
  name: "Blend",
  n: 6,
  nF: 4,
  objRow: 1,
  xNames: ["east", "north", "floor", "ceiling", "first share", "share[second,größer]"],
  FNames: ["disc", "cost", "demand", "spare"],
  x0: [3, 1, 2, 1, 4, 4],
  xLow: [-5, -5, 0.5, -5, -5, -5],
  xUpp: [5, 5, 5, 3, 5, 5],
  FLow: [-Infinity, -Infinity, 2, -Infinity],
  FUpp: [2, Infinity, Infinity, 10],
  A: { rows: [2, 2, 3, 3], cols: [4, 5, 0, 3], values: [1, 1, 1, 1] },
  G: { rows: [0, 0, 1, 1, 1, 1, 1, 1], cols: [0, 1, 0, 1, 2, 3, 4, 5] },
  evaluate({ x: [a, b, c, d, p, q], f, G }) {
    f[0] = a * a + b * b;
    f[1] = (a - 1) ** 2 + (b - 2) ** 2 + Math.exp(c) + (d - 5) ** 2 + p * p + 2 * q * q;
    G.set([2 * a, 2 * b, 2 * (a - 1), 2 * (b - 2), Math.exp(c), 2 * (d - 5), 2 * p, 4 * q]);
  },
};

const items = Array.from({ length: 90 }, (_, j) => j);

/** An LP with no names, and more states than one line of a basis map holds. */
export const cargo = {
  n: items.length,
  nF: 3,
  objRow: 0,
  maximize: true,
  xLow: items.map(() => 0),
  xUpp: items.map((j) => 1 + (j % 3)),
  FUpp: [Infinity, 100.5, 120.25],
  A: {
    rows: items.flatMap(() => [0, 1, 2]),
    cols: items.flatMap((j) => [j, j, j]),
    values: items.flatMap((j) => [5 + ((37 * j) % 91) / 9, 1 + (j % 7), 1 + ((3 * j) % 11)]),
  },
};

/** For RBF. It is undefined where x < −1. */
export const crater = {
  n: 2,
  nF: 2,
  objRow: 0,
  x0: [-1.5, 1],
  xLow: [-2, -1],
  xUpp: [3, 2],
  FUpp: [Infinity, 4],
  G: "dense",
  evaluate({ x: [x, y], f }) {
    f[0] = (Math.sqrt(x + 1) - 1.2) ** 2 + Math.cos(3 * y);
    f[1] = x * x + y * y;
  },
};

/** A fit whose last parameter has no effect, so that its errors hold an infinity and NaN. */
export const trend = {
  n: 3,
  nF: 5,
  residualRows: [0, 1, 2, 3, 4],
  xNames: ["offset", "rate", "idle"],
  x0: [1, 0, 2],
  G: "dense",
  evaluate({ x: [offset, rate], f }) {
    [1.1, 1.9, 4.2, 7.9, 16.1].forEach((y, t) => (f[t] = offset * Math.exp(rate * t) - y));
  },
};
