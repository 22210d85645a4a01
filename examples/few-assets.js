// Finds the portfolio of least variance that earns a given mean return with at most k assets. A binary
// variable for each asset allows it to be held, and the convex objective lets the search prove its answer.
// Usage: node examples/few-assets.js
import { expr, Model, Solver } from "sparse-sqp";

// Returns are in percent. Each moves with the market, and by a deviation of its own.
const ASSETS = [
  { name: "bonds", mean: 2, market: -1, own: 3 },
  { name: "gold", mean: 2.5, market: -3, own: 9 },
  { name: "utility", mean: 3.5, market: 4, own: 5 },
  { name: "property", mean: 4, market: 6, own: 6 },
  { name: "industry", mean: 5, market: 10, own: 5 },
  { name: "software", mean: 7, market: 14, own: 10 },
];
const LEAST_RETURN = 4;

const model = new Model();
const weights = model.variables("weight", ASSETS.length, { lower: 0 });
const held = model.variables("held", ASSETS.length, { lower: 0, upper: 1, integer: true });
const most = model.parameter("most", 1);
const average = (field) => expr`dot(${ASSETS.map((asset) => asset[field])}, ${weights})`;

model.constraint("budget", expr`sum(${weights}) == 1`);
model.constraint("return", expr`${average("mean")} >= ${LEAST_RETURN}`);
model.constraint("count", expr`sum(${held}) <= ${most}`);
weights.forEach((weight, k) => model.constraint(expr`${weight} <= ${held[k]}`));

const ownVariances = weights.map((weight, k) => expr`(${ASSETS[k].own} * ${weight})^2`);
model.minimize(expr`${average("market")}^2 + sum(${ownVariances})`);

const print = (cells) => console.log(cells.map((cell) => cell.padStart(9)).join(" "));
print(["k", "variance", ...ASSETS.map(({ name }) => name)]);

const solver = new Solver(model.toProblem());
for (const k of [1, 2, 3, 4, 6]) {
  solver.update({ parameters: { most: k } });
  const { status, message, objective, x } = solver.solve();
  if (status !== "optimal") throw new Error(`No proof for ${k} assets: ${message}`);
  const shares = weights.map(({ index }) => x[index]);
  print([String(k), ...[objective, ...shares].map((value) => value.toFixed(4))]);
}
