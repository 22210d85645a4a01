// The equilibrium of a power market. A plant runs only if the price covers its marginal cost, and earns
// a rent only at full capacity. There is no objective: those conditions settle the price.
// Usage: node examples/market.js
import { expr, Model, Solver } from "sparse-sqp";

// The marginal cost of a plant is base + slope × output.
const PLANTS = [
  { name: "hydro", base: 5, slope: 0.1, capacity: 40 },
  { name: "gas", base: 30, slope: 0.2, capacity: 60 },
  { name: "oil", base: 70, slope: 0.5, capacity: 30 },
];

const model = new Model();
const price = model.variable("price", { lower: 1, start: 20 });
const level = model.parameter("level", 100); // the demand at a price of 1

const outputs = PLANTS.map(({ name, base, slope, capacity }) => {
  const output = model.variable(`${name} output`);
  const rent = model.variable(`${name} rent`);
  const cost = expr`${base} + ${slope} * ${output} + ${rent}`;
  model.complementary(`${name} runs`, expr`${output} >= 0`, expr`${cost} >= ${price}`);
  model.complementary(`${name} is full`, expr`${rent} >= 0`, expr`${output} <= ${capacity}`);
  return output;
});
model.constraint("balance", expr`sum(${outputs}) == ${level} / sqrt(${price})`);

const print = (cells) => console.log(cells.map((cell) => cell.padStart(10)).join(" "));
print(["level", "price", ...PLANTS.map(({ name }) => name)]);

const solver = new Solver(model.toProblem());
for (const demand of [50, 200, 400, 750, 1000, 1500]) {
  solver.update({ parameters: { level: demand } });
  const { success, message, x } = solver.solve();
  if (!success) throw new Error(`No equilibrium at the level ${demand}: ${message}`);
  print([String(demand), ...[price, ...outputs].map(({ index }) => x[index].toFixed(4))]);
}
