// Problem 74 of Hock and Schittkowski, "Test Examples for Nonlinear Programming Codes" (1981).
//
//   minimize    3 p + 1e-6 p³ + 2 q + (2e-6 / 3) q³
//   subject to  1000 sin(-u - ¼) + 1000 sin(-v - ¼)    - p =  -894.8
//               1000 sin( u - ¼) + 1000 sin(u - v - ¼) - q =  -894.8
//               1000 sin( v - ¼) + 1000 sin(v - u - ¼)     = -1294.8
//               |u - v| ≤ 0.55,  |u| ≤ 0.55,  |v| ≤ 0.55,  0 ≤ p ≤ 1200,  0 ≤ q ≤ 1200
import { solve } from "sparse-sqp";

const { sin, cos } = Math;

/** @type {import("sparse-sqp").Problem} */
const problem = {
  name: "HS74",
  n: 4,
  nF: 5,
  objRow: 4,
  xNames: ["u", "v", "p", "q"],
  xLow: [-0.55, -0.55, 0, 0],
  xUpp: [0.55, 0.55, 1200, 1200],
  FNames: ["balance 1", "balance 2", "balance 3", "u - v", "cost"],
  FLow: [-894.8, -894.8, -1294.8, -0.55, -Infinity],
  FUpp: [-894.8, -894.8, -1294.8, 0.55, Infinity],

  // F(x) = f(x) + A x. The linear terms go in A, and G says where f has derivatives.
  A: { rows: [0, 1, 3, 3, 4, 4], cols: [2, 3, 0, 1, 2, 3], values: [-1, -1, 1, -1, 3, 2] },
  G: { rows: [0, 0, 1, 1, 2, 2, 4, 4], cols: [0, 1, 0, 1, 0, 1, 2, 3] },

  evaluate({ x: [u, v, p, q], f, G }) {
    f[0] = 1000 * (sin(-u - 0.25) + sin(-v - 0.25));
    G[0] = -1000 * cos(-u - 0.25);
    G[1] = -1000 * cos(-v - 0.25);

    f[1] = 1000 * (sin(u - 0.25) + sin(u - v - 0.25));
    G[2] = 1000 * (cos(u - 0.25) + cos(u - v - 0.25));
    G[3] = -1000 * cos(u - v - 0.25);

    f[2] = 1000 * (sin(v - 0.25) + sin(v - u - 0.25));
    G[4] = -1000 * cos(v - u - 0.25);
    G[5] = 1000 * (cos(v - 0.25) + cos(v - u - 0.25));

    f[4] = 1e-6 * p ** 3 + (2e-6 / 3) * q ** 3;
    G[6] = 3e-6 * p ** 2;
    G[7] = 2e-6 * q ** 2;
  },
};

function printRow(...cells) {
  console.log(cells.map((cell) => String(cell).padStart(13)).join(""));
}

function printIteration(step) {
  if (step.kind !== "major") return;
  const measures = [step.step, step.feasibility, step.optimality].map((v) => v.toExponential(1));
  printRow(step.major, step.minors, ...measures, step.merit.toPrecision(9));
}

function printValues(heading, names, values, multipliers) {
  console.log();
  printRow(heading, "Value", "Multiplier");
  names.forEach((name, i) => printRow(name, values[i].toFixed(5), multipliers[i].toFixed(5)));
}

console.log("Hock–Schittkowski 74\n");
printRow("Major", "Minors", "Step", "Feasible", "Optimal", "Merit");
const result = solve(problem, { onIteration: printIteration });

console.log(`\n${result.status}: ${result.message}`);
printValues("Variable", problem.xNames, result.x, result.xMul);
printValues("Row", problem.FNames, result.F, result.FMul);
if (!result.success) process.exitCode = 1;
