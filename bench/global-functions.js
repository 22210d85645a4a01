// Dixon and Szegő's test functions. `direct` is the count of SciPy's DIRECT on the standard box.
const { cos, exp, PI } = Math;
const squares = (x, centre, weights) =>
  centre.reduce((sum, c, j) => sum + (weights?.[j] ?? 1) * (x[j] - c) ** 2, 0);
const cube = (dimension, side) => Array.from({ length: dimension }, () => [0, side]);
const table = (text, unit = 1) =>
  text.split(",").map((row) =>
    row
      .trim()
      .split(" ")
      .map((entry) => entry * unit),
  );

function hartman(widths, centres) {
  return (x) =>
    -[1, 1.2, 3, 3.2].reduce(
      (sum, depth, i) => sum + depth * exp(-squares(x, centres[i], widths[i])),
      0,
    );
}

function shekel(wells, minimum) {
  const centres = table(
    "4 4 4 4, 1 1 1 1, 8 8 8 8, 6 6 6 6, 3 7 3 7, 2 9 2 9, 5 5 3 3, 8 1 8 1, 6 2 6 2, 7 3.6 7 3.6",
  );
  const widths = [0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5].slice(0, wells);
  const f = (x) => -widths.reduce((sum, width, i) => sum + 1 / (width + squares(x, centres[i])), 0);
  return { f, box: cube(4, 10), minimum };
}

export const FUNCTIONS = {
  Branin: {
    f: ([x, y]) =>
      (y - (5.1 * x * x) / (4 * PI * PI) + (5 * x) / PI - 6) ** 2 +
      10 * (1 - 1 / (8 * PI)) * cos(x) +
      10,
    box: table("-5 10, 0 15"),
    minimum: 0.397887,
    direct: 70,
  },
  "Six-hump camel": {
    f: ([x, y]) => (4 - 2.1 * x * x + x ** 4 / 3) * x * x + x * y + 4 * (y * y - 1) * y * y,
    box: table("-3 3, -2 2"),
    minimum: -1.031628,
    direct: 111,
  },
  "Goldstein–Price": {
    f: ([x, y]) =>
      (1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x * x - 14 * y + 6 * x * y + 3 * y * y)) *
      (30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x * x + 48 * y - 36 * x * y + 27 * y * y)),
    box: table("-2 2, -2 2"),
    minimum: 3,
    direct: 105,
  },
  "Hartman 3": {
    f: hartman(
      table("3 10 30, 0.1 10 35, 3 10 30, 0.1 10 35"),
      table("3689 1170 2673, 4699 4387 7470, 1091 8732 5547, 381 5743 8828", 1e-4),
    ),
    box: cube(3, 1),
    minimum: -3.86278,
    direct: 122,
  },
  "Hartman 6": {
    f: hartman(
      table("10 3 17 3.5 1.7 8, 0.05 10 17 0.1 8 14, 3 3.5 1.7 10 17 8, 17 8 0.05 10 0.1 14"),
      table(
        `1312 1696 5569 124 8283 5886, 2329 4135 8307 3736 1004 9991,
        2348 1451 3522 2883 3047 6650, 4047 8828 8732 5743 1091 381`,
        1e-4,
      ),
    ),
    box: cube(6, 1),
    minimum: -3.32237,
    direct: 288,
  },
  "Shekel 5": shekel(5, -10.1532),
  "Shekel 7": shekel(7, -10.4029),
  "Shekel 10": shekel(10, -10.5364),
};

export function boxProblem(f, box) {
  const [xLow, xUpp] = [0, 1].map((side) => box.map((bounds) => bounds[side]));
  return {
    n: box.length,
    nF: 1,
    objRow: 0,
    xLow,
    xUpp,
    evaluate: (request) => (request.f[0] = f(request.x)),
  };
}
