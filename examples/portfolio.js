// Rebalances a portfolio for the best mean return after trading costs, under a limit on its expected
// shortfall: the mean loss in the worst tenth of the scenarios. The kinks of abs and max are written as
// they are, and the model is solved as a linear program.
// Usage: node examples/portfolio.js
import { expr, Model, Solver } from "sparse-sqp";

// Returns and costs are in percent.
const ASSETS = [
  { name: "bills", mean: 1, market: 0, own: 0.2, held: 0.25 },
  { name: "bonds", mean: 2, market: -1, own: 3, held: 0.25 },
  { name: "property", mean: 3.5, market: 6, own: 6, held: 0.25 },
  { name: "shares", mean: 5, market: 14, own: 5, held: 0.25 },
];
const TRADING_COST = 0.5;
const SCENARIOS = 200;
const TAIL = 20;

// Waves of different frequencies stand in for a history of returns.
const wave = (frequency, s) => Math.sin((2 * Math.PI * frequency * s) / SCENARIOS + frequency);
const returns = ASSETS.map(({ mean, market, own }, k) =>
  Array.from(
    { length: SCENARIOS },
    (_, s) => mean + market * wave(3, s) + own * wave(7 + 6 * k, s),
  ),
);

const model = new Model();
const weights = model.variables("weight", ASSETS.length, { lower: 0 });
const limit = model.parameter("limit", 0);
model.constraint("budget", expr`sum(${weights}) == 1`);

// After Rockafellar and Uryasev, the shortfall is the least value of this formula over all thresholds.
const threshold = model.variable("threshold");
const loss = expr`-dot(${returns.map((values) => model.column(values))}, ${weights})`;
const shortfall = expr`${threshold} + total(max(${loss} - ${threshold}, 0)) / ${TAIL}`;
model.constraint("risk", expr`${shortfall} <= ${limit}`);

const trades = weights.map((weight, k) => expr`abs(${weight} - ${ASSETS[k].held})`);
const means = ASSETS.map(({ mean }) => mean);
model.maximize(expr`dot(${means}, ${weights}) - ${TRADING_COST} * sum(${trades})`);

/** The same shortfall, found by sorting the scenarios. */
function shortfallOf(shares) {
  const losses = returns[0].map((_, s) => shares.reduce((sum, w, k) => sum - w * returns[k][s], 0));
  const worst = losses.sort((a, b) => b - a).slice(0, TAIL);
  return worst.reduce((sum, value) => sum + value) / TAIL;
}

const print = (cells) => console.log(cells.map((cell) => cell.padStart(10)).join(" "));
print(["limit", "shortfall", "return", ...ASSETS.map(({ name }) => name)]);

const solver = new Solver(model.toProblem());
for (const most of [0.5, 2, 4, 8, 16]) {
  solver.update({ parameters: { limit: most } });
  const { success, message, objective, x } = solver.solve();
  if (!success) throw new Error(`No portfolio within the limit ${most}: ${message}`);
  const shares = weights.map(({ index }) => x[index]);
  print([most, shortfallOf(shares), objective, ...shares].map((value) => value.toFixed(4)));
}
