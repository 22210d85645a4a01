// MINOS's way of working, on Manne's model of economic growth: the linear data come from an MPS
// file, the nonlinear terms from code, and a cycle of changed problems is solved hot.
// Usage: node examples/manne.js [FILE.mps]
import { readFileSync } from "node:fs";
import { readMps, Solver } from "sparse-sqp";

const YEARS = 10;
const linear = readMps(readFileSync(process.argv[2] ?? new URL("growth.mps", import.meta.url)));

// The file lists capital, consumption and investment, and its first rows are the yearly budgets.
const years = Array.from({ length: YEARS }, (_, t) => t);
const [capital, consumption] = [(t) => t, (t) => YEARS + t];
const productivity = years.map((t) => 3 ** -0.25 * 1.03 ** (0.75 * (t + 1)));
const discount = years.map((t) => 0.95 ** (t + 1) / (t === YEARS - 1 ? 0.05 : 1));

// MINOS files hold dummy entries where the Jacobian goes. Here A and G would add, so drop them.
const isDummy = (i, j) => i < YEARS && j === capital(i);
const real = (list) =>
  Array.from(list).filter((_, k) => !isDummy(linear.A.rows[k], linear.A.cols[k]));

const objRow = linear.nF;
const problem = {
  ...linear,
  nF: objRow + 1,
  objRow,
  maximize: true,
  FNames: [...linear.FNames, "UTILITY"],
  FLow: [...linear.FLow, -Infinity],
  FUpp: [...linear.FUpp, Infinity],
  A: { rows: real(linear.A.rows), cols: real(linear.A.cols), values: real(linear.A.values) },
  G: {
    rows: [...years, ...years.map(() => objRow)],
    cols: [...years.map(capital), ...years.map(consumption)],
  },
  start: undefined,
  evaluate({ x, f, G }) {
    for (const t of years) {
      f[t] = productivity[t] * x[capital(t)] ** 0.25;
      G[t] = (0.25 * f[t]) / x[capital(t)];
      f[objRow] += discount[t] * Math.log(x[consumption(t)]);
      G[YEARS + t] = discount[t] / x[consumption(t)];
    }
  },
};

const solver = new Solver(problem, { options: "Method = MINOS" });
const xUpp = [...problem.xUpp];
for (let cycle = 0; cycle < 4; cycle++) {
  const { status, objective, nS, counts } = solver.solve();
  console.log(
    `${status} ${objective.toFixed(9)}, ${nS} superbasics, ${counts.evaluations} evaluations`,
  );
  // Allow a little more investment in the last three years.
  for (const j of [1, 2, 3]) xUpp[problem.n - j] *= 1.01;
  solver.update({ xUpp });
}
