// Decides which power plants run in each period of a day, and at what output. A plant that runs has a
// least output and a standing cost, and each start costs more. The model is linear, with binary variables.
// Usage: node examples/commitment.js
import { expr, Model, solve } from "sparse-sqp";

const PLANTS = [
  { name: "coal", least: 150, most: 400, price: 20, standing: 1000, start: 6000 },
  { name: "gas", least: 80, most: 250, price: 35, standing: 600, start: 2500 },
  { name: "diesel", least: 10, most: 120, price: 70, standing: 100, start: 200 },
];
const DEMANDS = [200, 420, 610, 390, 720, 300];

const model = new Model();
const costs = [];
const outputs = PLANTS.map(({ name, least, most, price, standing, start }) => {
  const runs = model.variables(`${name} runs`, DEMANDS.length, {
    lower: 0,
    upper: 1,
    integer: true,
  });
  const starts = model.variables(`${name} starts`, DEMANDS.length, { lower: 0 });
  const output = model.variables(name, DEMANDS.length, { lower: 0 });
  runs.forEach((on, t) => {
    model.constraint(expr`${output[t]} >= ${least} * ${on}`);
    model.constraint(expr`${output[t]} <= ${most} * ${on}`);
    // Every plant is off before the day begins.
    model.constraint(expr`${starts[t]} >= ${on} - ${runs[t - 1] ?? 0}`);
  });
  costs.push(
    expr`${price} * sum(${output}) + ${standing} * sum(${runs}) + ${start} * sum(${starts})`,
  );
  return output;
});
const balances = DEMANDS.map((demand, t) =>
  model.constraint(expr`sum(${outputs.map((output) => output[t])}) == ${demand}`),
);
model.minimize(expr`sum(${costs})`);

const { status, message, x, FMul } = solve(model.toProblem());
if (status !== "optimal") throw new Error(message);

// The multipliers are those with the schedule fixed: the price of one more unit from the plants that run.
const print = (cells) => console.log(cells.map((cell) => cell.padStart(8)).join(" "));
print(["demand", "price", ...PLANTS.map(({ name }) => name)]);
DEMANDS.forEach((demand, t) => {
  const row = [demand, FMul[balances[t].index], ...outputs.map((output) => x[output[t].index])];
  print(row.map((value) => value.toFixed(1)));
});
